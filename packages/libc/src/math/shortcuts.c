/* Functions that one instruction does. A float is a double in its register, so most serve every precision. */

#define FUNCTION(name, instruction)                                                                                    \
  double name(double x, double y, double z) {                                                                          \
    __asm__(instruction : "+f"(x) : "f"(y), "f"(z));                                                                   \
    return x;                                                                                                          \
  }

FUNCTION(copysign, "fcpsgn %0,%1,%0")
FUNCTION(round, "frin %0,%0")
FUNCTION(fma, "fmadd %0,%0,%1,%2")
FUNCTION(fmaf, "fmadds %0,%0,%1,%2")
