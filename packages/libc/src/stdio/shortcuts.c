/* Single bytes, while a stream's buffer has them or has room. buffer.ts has the same rules, and gives the constants. */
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
