#include <stdio.h>
#include <stdlib.h>

/* All of the standard input, as a string. */
static char *read_input(void) {
  size_t size = 0, room = 4096;
  char *text = malloc(room);
  for (size_t count; (count = fread(text + size, 1, room - size - 1, stdin)) > 0;) {
    size += count;
    if (size + 1 == room) text = realloc(text, room *= 2);
  }
  text[size] = '\0';
  return text;
}
