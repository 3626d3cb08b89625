/* What -fstack-protector and __builtin___clear_cache need. */

extern long write(int, const void *, word);
extern void abort(void);

/* A string function that overruns a buffer cannot write past these bytes and leave them as they are. */
ROUTINE word __ssp_canary_word = 0x000aff0d;

ROUTINE void __stack_chk_fail(void) {
  static const char message[] = "stack smashing detected\n";
  write(2, message, sizeof message - 1);
  abort();
}

#define SMALLEST_CACHE_LINE 32

ROUTINE void __clear_cache(void *start, void *end) {
  for (word line = (word)start & -SMALLEST_CACHE_LINE; line < (word)end; line += SMALLEST_CACHE_LINE)
    __asm__ volatile("dcbst 0,%0\n sync\n icbi 0,%0" : : "r"(line) : "memory");
  __asm__ volatile("isync");
}
