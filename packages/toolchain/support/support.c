/* The routines that compilers call for what the processor cannot do in a few instructions. */

/* A program's own definition wins, and a shared library does not export them. */
#define ROUTINE __attribute__((weak, visibility("hidden")))

typedef unsigned long word;
#define WORD_BITS (8 * (int)sizeof(word))

/* A pair is an integer of two words. Its routines are named after GCC's machine modes: DI or TI. */
#ifdef __64BIT__
typedef __int128 pair;
typedef unsigned __int128 upair;
#define NAMED(before, after) __##before##ti##after
#else
typedef long long pair;
typedef unsigned long long upair;
#define NAMED(before, after) __##before##di##after
#endif

static inline word high(upair x) { return x >> WORD_BITS; }
static inline upair join(word upper, word lower) { return (upair)upper << WORD_BITS | lower; }

#include "atomics.h"
#include "complex-arithmetic.h"
#include "conversions.h"
#include "integers.h"
#include "protection.h"
