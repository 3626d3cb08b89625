/* Functions that programs call for each character or word. */
#include "../declare/shortcut.h"

#define WITHIN(c, first, last) ((unsigned)(c) - (first) <= (unsigned)(last) - (first))
#define IS_LETTER(c) WITHIN((c) | 0x20, 'a', 'z')
#define IS_DIGIT(c) WITHIN(c, '0', '9')

/* Locales differ only beyond ASCII, and in the other case of I and i. */
#define CLASSIFIER(name, test)                                                                                         \
  int name(unsigned c) {                                                                                               \
    if (c > 0x7f) FALL_BACK(c);                                                                                        \
    return test;                                                                                                       \
  }

CLASSIFIER(isalnum, IS_LETTER(c) | IS_DIGIT(c))
CLASSIFIER(isalpha, IS_LETTER(c))
CLASSIFIER(isblank, (c == ' ') | (c == '\t'))
CLASSIFIER(iscntrl, !WITHIN(c, ' ', '~'))
CLASSIFIER(isdigit, IS_DIGIT(c))
CLASSIFIER(isgraph, WITHIN(c, '!', '~'))
CLASSIFIER(islower, WITHIN(c, 'a', 'z'))
CLASSIFIER(isprint, WITHIN(c, ' ', '~'))
CLASSIFIER(ispunct, WITHIN(c, '!', '~') & !IS_LETTER(c) & !IS_DIGIT(c))
CLASSIFIER(isspace, (c == ' ') | WITHIN(c, '\t', '\r'))
CLASSIFIER(isupper, WITHIN(c, 'A', 'Z'))
CLASSIFIER(isxdigit, WITHIN(c | 0x20, 'a', 'f') | IS_DIGIT(c))

INLINE unsigned lower(unsigned c) { return c + 0x20 * WITHIN(c, 'A', 'Z'); }

int tolower(unsigned c) {
  if (c > 0x7f || c == 'I') FALL_BACK(c);
  return lower(c);
}

int toupper(unsigned c) {
  if (c > 0x7f || c == 'i') FALL_BACK(c);
  return c - 0x20 * WITHIN(c, 'a', 'z');
}

int strncasecmp(const Byte *a, const Byte *b, size_t limit) {
  for (size_t n = 0; n < limit; n++) {
    unsigned left = a[n], right = b[n];
    if (left != right) {
      if ((left | right) > 0x7f || left == 'I' || right == 'I') FALL_BACK(a, b, limit);
      if (lower(left) != lower(right)) return lower(left) - lower(right);
    } else if (left == 0) {
      break;
    }
  }
  return 0;
}

__attribute__((flatten)) int strcasecmp(const Byte *a, const Byte *b) { return strncasecmp(a, b, -1); }

enum { WORD_BITS = 8 * sizeof(size_t), SET_WORDS = 256 / WORD_BITS };

typedef volatile size_t Set[SET_WORDS];

INLINE void fill(Set set, const Byte *members) {
#pragma clang loop unroll(full)
  for (int n = 0; n < SET_WORDS; n++) set[n] = 0;
  for (; *members; members++) set[*members / WORD_BITS] |= 1ul << *members % WORD_BITS;
}

INLINE Byte *skip(Byte *text, Set set, size_t inside) {
  while ((set[*text / WORD_BITS] >> *text % WORD_BITS & 1) == inside) text++;
  return text;
}

INLINE Byte *skipOthers(Byte *text, Set set) {
  set[0] |= 1;
  return skip(text, set, 0);
}

size_t strspn(Byte *text, const Byte *members) {
  Set set;
  fill(set, members);
  return skip(text, set, 1) - text;
}

size_t strcspn(Byte *text, const Byte *members) {
  Set set;
  fill(set, members);
  return skipOthers(text, set) - text;
}

__attribute__((flatten)) Byte *strpbrk(Byte *text, const Byte *members) {
  text += strcspn(text, members);
  return *text ? text : 0;
}

Byte *strtok_r(Byte *text, const Byte *separators, Byte **rest) {
  Set set;
  fill(set, separators);
  Byte *start = skip(text ? text : *rest, set, 1), *end = skipOthers(start, set);
  *rest = *end ? end + 1 : end;
  if (*end) *end = 0;
  return end == start ? 0 : start;
}

__attribute__((flatten)) Byte *strtok(Byte *text, const Byte *separators) { return strtok_r(text, separators, state()); }
