/* Complex multiplication and division, with the infinities that Annex G of the C standard asks for. */

#define IS_INFINITE(re, im) (__builtin_isinf(re) || __builtin_isinf(im))
#define IS_FINITE(re, im) (__builtin_isfinite(re) && __builtin_isfinite(im))

static inline double unit_if_infinite(double x) { return __builtin_copysign(__builtin_isinf(x) ? 1 : 0, x); }
static inline double zero_if_nan(double x) { return __builtin_isnan(x) ? __builtin_copysign(0, x) : x; }

/* (a + bi)(c + di) */
ROUTINE double _Complex __muldc3(double a, double b, double c, double d) {
  double re = a * c - b * d, im = a * d + b * c;
  if (!__builtin_isnan(re) || !__builtin_isnan(im)) return __builtin_complex(re, im);

  int first = IS_INFINITE(a, b), second = IS_INFINITE(c, d);
  if (!first && !second && !IS_INFINITE(a * c, b * d) && !IS_INFINITE(a * d, b * c)) return __builtin_complex(re, im);
  /* The product is infinite, and only its direction is in question. */
  a = first ? unit_if_infinite(a) : zero_if_nan(a);
  b = first ? unit_if_infinite(b) : zero_if_nan(b);
  c = second ? unit_if_infinite(c) : zero_if_nan(c);
  d = second ? unit_if_infinite(d) : zero_if_nan(d);
  return __builtin_complex(__builtin_inf() * (a * c - b * d), __builtin_inf() * (a * d + b * c));
}

/* fraction * 2^(64 * steps): a number whose products neither overflow nor vanish. */
typedef struct {
  double fraction;
  int steps;
} Scaled;

static Scaled scaled(double x) {
  int steps = 0;
  for (; __builtin_fabs(x) > 0x1p32; steps++) x *= 0x1p-64;
  for (; x != 0 && __builtin_fabs(x) < 0x1p-32; steps--) x *= 0x1p64;
  return (Scaled){x, steps};
}

static double unscaled(double fraction, int steps) {
  for (; steps > 0; steps--) fraction *= 0x1p64;
  for (; steps < 0; steps++) fraction *= 0x1p-64;
  return fraction;
}

/* ab + cd */
static Scaled sum_of_products(Scaled a, Scaled b, Scaled c, Scaled d) {
  Scaled p = {a.fraction * b.fraction, a.steps + b.steps}, q = {c.fraction * d.fraction, c.steps + d.steps};
  int steps = q.fraction == 0 || (p.fraction != 0 && p.steps > q.steps) ? p.steps : q.steps;
  return (Scaled){unscaled(p.fraction, p.steps - steps) + unscaled(q.fraction, q.steps - steps), steps};
}

/* Each part of the quotient keeps its precision, however much smaller than the other it is. */
static double _Complex finite_quotient(Scaled a, Scaled b, Scaled c, Scaled d) {
  Scaled norm = sum_of_products(c, c, d, d), re = sum_of_products(a, c, b, d);
  Scaled im = sum_of_products(b, c, (Scaled){-a.fraction, a.steps}, d);
  return __builtin_complex(unscaled(re.fraction / norm.fraction, re.steps - norm.steps),
                           unscaled(im.fraction / norm.fraction, im.steps - norm.steps));
}

/* (a + bi) / (c + di) */
ROUTINE double _Complex __divdc3(double a, double b, double c, double d) {
  if (c == 0 && d == 0) {
    double infinity = __builtin_copysign(__builtin_inf(), c);
    return __builtin_complex(infinity * a, infinity * b);
  }
  if (IS_FINITE(a, b) && IS_FINITE(c, d)) return finite_quotient(scaled(a), scaled(b), scaled(c), scaled(d));

  double re = a * c + b * d, im = b * c - a * d;
  /* An infinite part over a finite divisor gives parts that are infinite or NaN, which the norm cannot change. */
  if (IS_FINITE(c, d) && (!__builtin_isnan(re) || !__builtin_isnan(im))) return __builtin_complex(re, im);
  double size;
  if (IS_INFINITE(a, b) && IS_FINITE(c, d)) {
    a = unit_if_infinite(a), b = unit_if_infinite(b), size = __builtin_inf();
  } else if (IS_INFINITE(c, d) && IS_FINITE(a, b)) {
    c = unit_if_infinite(c), d = unit_if_infinite(d), size = 0;
  } else {
    return __builtin_complex(__builtin_nan(""), __builtin_nan(""));
  }
  return __builtin_complex(size * (a * c + b * d), size * (b * c - a * d));
}

ROUTINE float _Complex __mulsc3(float a, float b, float c, float d) { return __muldc3(a, b, c, d); }
ROUTINE float _Complex __divsc3(float a, float b, float c, float d) { return __divdc3(a, b, c, d); }
