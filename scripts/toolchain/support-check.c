/* Prints checksums of operations for which a compiler calls its support routines. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#if WORD_BITS == 32
typedef int64_t pair;
typedef uint64_t upair;
#else
typedef __int128 pair;
typedef unsigned __int128 upair;
#endif

static uint32_t next(void) {
  static uint32_t state = 1;
  state ^= state << 13, state ^= state >> 17, state ^= state << 5;
  return state;
}

/* Runs of zeros and ones find the corrections in long division, and the ties in rounding. */
static upair operand(void) {
  upair value = 0;
  for (unsigned i = 0; i < sizeof value / 2; i++) {
    uint32_t kind = next() % 5;
    value = value << 16 | (kind == 0 ? 0 : kind == 1 ? 0xffff : kind == 2 ? 0x8000 : next() & 0xffff);
  }
  return value >> next() % (2 * WORD_BITS);
}

static upair bits(double x) {
  uint64_t result;
  memcpy(&result, &x, sizeof x);
  return x != x ? 1 : result;
}

#define CHECK(expression)                                                       \
  do {                                                                          \
    uint32_t sum = 0;                                                           \
    for (int round = 0; round < 3000; round++) {                                \
      upair a = operand(), b = operand() | 2;                                   \
      pair c = next() & 1 ? a >> 1 : -(a >> 1), d = next() & 1 ? b : -b, spare; \
      for (upair value = (expression); value; value >>= 32) sum = sum * 31 + (uint32_t)value; \
    }                                                                           \
    printf("%08x %s\n", sum, #expression);                                      \
  } while (0)

static void print_part(double x) { x != x ? printf(" nan") : printf(" %.12g", x == 0 ? 0 : x); }

static void print_complex(double _Complex z) {
  if (__builtin_isinf(__real__ z) || __builtin_isinf(__imag__ z)) printf(" infinite");
  else print_part(__real__ z), print_part(__imag__ z);
}

int main(void) {
  CHECK(a / b);
  CHECK(a % b);
  CHECK(c / d);
  CHECK(c % d);
  CHECK((a << b % (2 * WORD_BITS)) ^ (b >> a % (2 * WORD_BITS)) ^ (c >> b % WORD_BITS));
  CHECK(__builtin_mul_overflow(c, d, &spare));
  CHECK(bits((double)a) + 3 * bits((double)c));
  CHECK(bits((float)(a >> 1)) + 3 * bits((float)c));
  CHECK((upair)((double)a / 3) + 3 * (pair)((double)c / 3));
  CHECK((upair)((float)(a >> 1) / 3) + 3 * (pair)((float)c / 3));
  CHECK(bits(__builtin_powi(2, (int)(a % 200) - 100)));

  static volatile double parts[] = {0, 3, -0.5, 1e150, __builtin_inf(), __builtin_nan("")};
  for (int n = 0; n < 6 * 6 * 6 * 6; n++) {
    double _Complex x = __builtin_complex(parts[n % 6], parts[n / 6 % 6]);
    double _Complex y = __builtin_complex(parts[n / 36 % 6], parts[n / 216]);
    print_complex(x * y), print_complex(x / y), putchar('\n');
  }

  /* One part of the quotient is far smaller than the other. */
  static volatile double large = 0x1p600, small = 0x1p-500;
  print_complex(__builtin_complex(large, small) / __builtin_complex(3.0, 0.0)), putchar('\n');

  static _Atomic upair total = 5;
  static _Atomic struct text { char letters[24]; } text;
  struct text expected = {""}, replacement = {"replaced"};
  total += (upair)1 << WORD_BITS;
  total ^= 1;
  int swapped = __c11_atomic_compare_exchange_strong(&text, &expected, replacement, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
  expected = text;
  printf("%d %d %d %s\n", (int)(total >> WORD_BITS), (int)total, swapped, expected.letters);
}
