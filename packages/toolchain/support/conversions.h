/* Conversions between pairs of words and floating point. */

#define TWO_TO_WORD ((double)((word)1 << (WORD_BITS - 1)) * 2)

/* Drops bits until a word holds the rest. If any of them was set, the last bit that is kept is set too, so that
   the processor's conversion rounds as it would have rounded the whole. */
#define FROM_PAIR(name, real, whole, part)     \
  ROUTINE real name(whole x) {                 \
    real scale = 1;                            \
    for (; x != (part)x; scale *= 16)          \
      x = x >> 4 | ((x & 15) != 0);            \
    return (real)(part)x * scale;              \
  }

FROM_PAIR(NAMED(float, sf), float, pair, long)
FROM_PAIR(NAMED(floatun, sf), float, upair, word)
#ifdef __64BIT__
FROM_PAIR(NAMED(float, df), double, pair, long)
FROM_PAIR(NAMED(floatun, df), double, upair, word)
#else
/* A double holds each word exactly, so only the sum rounds. */
ROUTINE double __floatdidf(pair x) { return (long)high(x) * TWO_TO_WORD + (word)x; }
ROUTINE double __floatundidf(upair x) { return high(x) * TWO_TO_WORD + (word)x; }
#endif

static upair to_unsigned(double x) {
  if (!(x > 0)) return 0;
  if (x >= TWO_TO_WORD * TWO_TO_WORD) return -1;
  word upper = x / TWO_TO_WORD;
  return join(upper, x - upper * TWO_TO_WORD);
}

/* What is out of range gives the nearest limit, as the processor's own conversions do. */
static pair to_signed(double x) {
  upair limit = ((upair)-1 >> 1) + (x < 0);
  upair size = to_unsigned(x < 0 ? -x : x);
  if (size > limit) size = limit;
  return x < 0 ? -size : size;
}

ROUTINE upair NAMED(fixunsdf, )(double x) { return to_unsigned(x); }
ROUTINE upair NAMED(fixunssf, )(float x) { return to_unsigned(x); }
ROUTINE pair NAMED(fixdf, )(double x) { return to_signed(x); }
ROUTINE pair NAMED(fixsf, )(float x) { return to_signed(x); }

#define POWER(name, real)                                                             \
  ROUTINE real name(real base, int exponent) {                                        \
    real result = 1;                                                                  \
    for (unsigned n = exponent < 0 ? -(unsigned)exponent : exponent; n; n >>= 1) {    \
      if (n & 1) result *= base;                                                      \
      if (n > 1) base *= base;                                                        \
    }                                                                                 \
    return exponent < 0 ? 1 / result : result;                                        \
  }

POWER(__powidf2, double)
POWER(__powisf2, float)
