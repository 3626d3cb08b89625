/* Single bytes and small items, while a stream's buffer has them or has room. buffer.ts has the same rules, and gives the constants. */
#include "../declare/shortcut.h"

#define CURSOR(file) (*(Byte **)((file) + POINTER_OFFSET))
#define BASE(file) (*(Byte **)((file) + BASE_OFFSET))
#define COUNT(file) (*(int *)((file) + COUNT_OFFSET))
#define FLAGS(file) (*(unsigned short *)((file) + FLAGS_OFFSET))

INLINE int isReady(char *file, int direction) { return (FLAGS(file) & (direction | LOCKED)) == direction && COUNT(file) > 0; }

INLINE Byte *advance(char *file) {
  COUNT(file)--;
  return CURSOR(file)++;
}

int fgetc(char *file) {
  if (!isReady(file, READING)) FALL_BACK(file);
  return *advance(file);
}

int getchar(void) { return fgetc(state()); }

int ungetc(int character, char *file) {
  if (!isReady(file, READING) || character < 0 || CURSOR(file) <= BASE(file)) FALL_BACK(character, file);
  COUNT(file)++;
  return *--CURSOR(file) = character;
}

int feof(char *file) { return (FLAGS(file) & AT_END) != 0; }

int fputc(int character, char *file) {
  if (!isReady(file, WRITING)) FALL_BACK(character, file);
  return *advance(file) = character;
}

int putchar(int character) { return fputc(character, state()); }

typedef size_t __attribute__((may_alias, aligned(1))) Word;
enum { WORD = sizeof(Word), MOST_WORDS = 12 };

#define COPY(type, at) (*(volatile type *)(to + (at)) = *(type *)(from + (at)))
#define WHOLE_WORD(n) if (length <= (n + 1) * WORD) return; COPY(Word, n * WORD);
#define BYTE(n) if (length <= n || n >= WORD - 1) return; COPY(Byte, n);

/* With no loop, in which another thread could run. */
INLINE void copy(Byte *to, Byte *from, size_t length) {
  if (length >= WORD) {
    COPY(Word, length - WORD);
    WHOLE_WORD(0) WHOLE_WORD(1) WHOLE_WORD(2) WHOLE_WORD(3) WHOLE_WORD(4) WHOLE_WORD(5)
    WHOLE_WORD(6) WHOLE_WORD(7) WHOLE_WORD(8) WHOLE_WORD(9) WHOLE_WORD(10)
  } else {
    BYTE(0) BYTE(1) BYTE(2) BYTE(3) BYTE(4) BYTE(5) BYTE(6)
  }
}

INLINE size_t transfer(Byte *items, size_t size, size_t count, char *file, int direction) {
  size_t length = size * count;
  int isShort = (size | count) <= 0xffff && length - 1 < MOST_WORDS * WORD;
  if (!isShort || !isReady(file, direction) || COUNT(file) <= (int)length) FALL_BACK(items, size, count, file);
  Byte *cursor = CURSOR(file);
  CURSOR(file) = cursor + length;
  COUNT(file) -= length;
  if (direction == READING) copy(items, cursor, length);
  else copy(cursor, items, length);
  return count;
}

size_t fread(Byte *to, size_t size, size_t count, char *file) { return transfer(to, size, count, file, READING); }

size_t fwrite(Byte *from, size_t size, size_t count, char *file) { return transfer(from, size, count, file, WRITING); }
