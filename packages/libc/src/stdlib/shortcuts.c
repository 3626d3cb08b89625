/* The prelude of setjmp, which saves the registers. jumps.ts gives the offsets, and sees to the signal mask. */
#include "../declare/shortcut.h"

#ifdef __64BIT__
#define STORE "std"
#else
#define STORE "stw"
#endif

#define EACH_FPR(DO)                                                                                                   \
  DO(14) DO(15) DO(16) DO(17) DO(18) DO(19) DO(20) DO(21) DO(22) DO(23) DO(24) DO(25) DO(26) DO(27) DO(28) DO(29)      \
  DO(30) DO(31)
#define SAVE(instruction, n, offset) __asm__ volatile(instruction " " #n ",%0(%1)" : : "n"(offset), "b"(buffer) : "memory");
#define SAVE_GPR(n) SAVE(STORE, n, gprs + (n - 13) * sizeof(long))
#define SAVE_FPR(n) SAVE("stfd", n, fprs + (n - 14) * sizeof(double))
#define AT(offset) (*(long *)(buffer + offset))

INLINE void save(char *buffer) {
  long *frame, returnAddress, conditions;
  __asm__("mr %0,1; mfspr %1,8; mfcr %2" : "=r"(frame), "=r"(returnAddress), "=r"(conditions));
  AT(link) = returnAddress;
  AT(stack) = (long)frame;
  /* A later alloca moves the frame's first words, and hands their old place to the program. */
  AT(toc) = frame[TOC_SLOT];
  AT(backChain) = frame[0];
  *(int *)(buffer + cr) = conditions;
  SAVE_GPR(13)
  EACH_FPR(SAVE_GPR)
  EACH_FPR(SAVE_FPR)
}

void saveRegisters(char *buffer, long withMask) {
  save(buffer);
  FALL_BACK(buffer, withMask);
}

/* The stubs that come here are linked into their callers, so the TOC pointer is still in its register. */
void saveUnlessJumping(char *buffer, long value, long request) {
  if (!(request & JUMP)) {
    save(buffer);
    AT(toc) = (long)state();
  }
  FALL_BACK(buffer, value, request);
}
