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

/* A power of two that brings the larger part near 1, so that its square neither overflows nor vanishes. */
static double scale_for(double re, double im) {
  double larger = __builtin_fabs(re) > __builtin_fabs(im) ? __builtin_fabs(re) : __builtin_fabs(im);
  double scale = 1;
  if (larger == 0 || !IS_FINITE(re, im)) return scale;
  while (larger * scale > 0x1p8 && scale > 0x1p-1016) scale *= 0x1p-8;
  while (larger * scale < 0x1p-8 && scale < 0x1p1016) scale *= 0x1p8;
  return scale;
}

/* (a + bi) / (c + di) */
ROUTINE double _Complex __divdc3(double a, double b, double c, double d) {
  double above = scale_for(a, b), below = scale_for(c, d);
  a *= above, b *= above, c *= below, d *= below;
  double norm = c * c + d * d;
  double re = (a * c + b * d) / norm, im = (b * c - a * d) / norm;
  if (!__builtin_isnan(re) || !__builtin_isnan(im)) {
    /* The ratio of the scales may overflow when they pull opposite ways, and is exact when they do not. */
    if ((above > 1) == (below > 1)) return __builtin_complex(re * (below / above), im * (below / above));
    return __builtin_complex(re * below / above, im * below / above);
  }

  if (norm == 0) {
    double infinity = __builtin_copysign(__builtin_inf(), c);
    return __builtin_complex(infinity * a, infinity * b);
  }
  double size;
  if (IS_INFINITE(a, b) && IS_FINITE(c, d)) {
    a = unit_if_infinite(a), b = unit_if_infinite(b), size = __builtin_inf();
  } else if (IS_INFINITE(c, d) && IS_FINITE(a, b)) {
    c = unit_if_infinite(c), d = unit_if_infinite(d), size = 0;
  } else {
    return __builtin_complex(re, im);
  }
  return __builtin_complex(size * (a * c + b * d), size * (b * c - a * d));
}

ROUTINE float _Complex __mulsc3(float a, float b, float c, float d) { return __muldc3(a, b, c, d); }
ROUTINE float _Complex __divsc3(float a, float b, float c, float d) { return __divdc3(a, b, c, d); }
