/* For the C files of shortcuts: see shortcut.ts. scripts/libc/generate-guest-code.ts compiles them. */
typedef unsigned long size_t;
typedef unsigned char Byte;

#define INLINE static inline __attribute__((always_inline))

/* Hands the call, with these arguments, to the function's body in TypeScript. The word becomes the host call. */
#define FALL_BACK(...) FALL_BACK_WITH(__VA_ARGS__, 0, 0, 0)
#define FALL_BACK_WITH(a, b, c, d, ...) fallBack((long)(a), (long)(b), (long)(c), (long)(d))

INLINE __attribute__((noreturn)) void fallBack(long a, long b, long c, long d) {
  register long r3 __asm__("r3") = a, r4 __asm__("r4") = b, r5 __asm__("r5") = c, r6 __asm__("r6") = d;
  __asm__ volatile(".long 1" : : "r"(r3), "r"(r4), "r"(r5), "r"(r6) : "memory");
  __builtin_unreachable();
}

/* The address that the declaration's `state` gave. It is the TOC pointer in the function's descriptor. */
INLINE void *state(void) {
  void *address;
  __asm__("mr %0,2" : "=r"(address));
  return address;
}
