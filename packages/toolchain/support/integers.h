/* Arithmetic on pairs of words. */

#define HALF_BITS (WORD_BITS / 2)
#define HALF_MASK (((word)1 << HALF_BITS) - 1)

/* One step of Knuth's algorithm D, in half-word digits. The divisor's top bit is set, and *rest is less than it. */
static inline word divide_digit(word *rest, word digit, word divisor) {
  upair dividend = (upair)*rest << HALF_BITS | digit;
  word guess = *rest / (divisor >> HALF_BITS);
  if (guess > HALF_MASK) guess = HALF_MASK;
  while ((upair)guess * divisor > dividend) guess--;
  *rest = (word)dividend - guess * divisor;
  return guess;
}

/* The quotient must fit in a word. */
static inline word divide_by_word(upair dividend, word divisor) {
  int shift = __builtin_clzl(divisor);
  dividend <<= shift;
  divisor <<= shift;
  word rest = high(dividend);
  word upper = divide_digit(&rest, (word)dividend >> HALF_BITS, divisor);
  return upper << HALF_BITS | divide_digit(&rest, dividend & HALF_MASK, divisor);
}

static upair divide(upair dividend, upair divisor) {
  if (high(divisor) == 0) {
    word by = divisor;
    /* Division by zero does not trap on PowerPC, and its result is undefined. */
    if (by == 0) return 0;
    if (high(dividend) == 0) return (word)dividend / by;
    return join(high(dividend) / by, divide_by_word(join(high(dividend) % by, dividend), by));
  }
  /* Dividing by the divisor's leading word gives the quotient or one more. */
  int shift = __builtin_clzl(high(divisor));
  word quotient = divide_by_word(dividend >> 1, high(divisor << shift)) >> (WORD_BITS - 1 - shift);
  if (quotient != 0) quotient--;
  return quotient + (dividend - quotient * divisor >= divisor);
}

static inline upair magnitude(pair x) { return x < 0 ? -(upair)x : (upair)x; }

static inline upair divide_signed(pair dividend, pair divisor) {
  upair quotient = divide(magnitude(dividend), magnitude(divisor));
  return (dividend < 0) != (divisor < 0) ? -quotient : quotient;
}

ROUTINE upair NAMED(udiv, 3)(upair a, upair b) { return divide(a, b); }
ROUTINE upair NAMED(umod, 3)(upair a, upair b) { return a - divide(a, b) * b; }
ROUTINE pair NAMED(div, 3)(pair a, pair b) { return divide_signed(a, b); }
ROUTINE pair NAMED(mod, 3)(pair a, pair b) { return a - divide_signed(a, b) * b; }

/* These are called when optimising for size. Here the compiler writes them out. */
ROUTINE upair NAMED(mul, 3)(upair a, upair b) { return a * b; }
ROUTINE upair NAMED(ashl, 3)(upair a, int count) { return a << count; }
ROUTINE upair NAMED(lshr, 3)(upair a, int count) { return a >> count; }
ROUTINE pair NAMED(ashr, 3)(pair a, int count) { return a >> count; }

ROUTINE pair NAMED(mulo, 4)(pair a, pair b, int *overflow) {
  upair limit = ((upair)-1 >> 1) + ((a < 0) != (b < 0));
  *overflow = a != 0 && magnitude(b) > divide(limit, magnitude(a));
  return (upair)a * (upair)b;
}
