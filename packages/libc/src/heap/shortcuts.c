/* The heap's caches of small chunks. heap.ts and chunks.ts describe them, and give the constants. */
#include "../declare/shortcut.h"

typedef struct Chunk {
  struct Chunk *next;
} Chunk;

#define SEAL(chunk) ((unsigned *)(chunk))[-2]
#define SIZE(chunk) (((unsigned *)(chunk))[-1] & -ALIGNMENT)
#define VARIABLE(offset) (*(Chunk **)((char *)state() + (offset)))
#define CACHE(size) VARIABLE(CACHES + (size) / 2)
#define LARGEST_REQUEST (LARGEST_CACHED - 2 * sizeof(void *))

INLINE unsigned sealOf(Chunk *chunk, unsigned size, unsigned kind) { return (unsigned)(size_t)chunk * MIXER ^ size ^ kind; }

INLINE size_t chunkSize(size_t bytes) {
  size_t size = (bytes + 2 * sizeof(void *) + ALIGNMENT - 1) & -ALIGNMENT;
  return size < SMALLEST ? SMALLEST : size;
}

/* Most wild pointers fail this, and so get the library's own message instead of a fault. */
INLINE int isAmongArenas(Chunk *chunk) { return chunk > VARIABLE(LOWEST_ARENA) && chunk < VARIABLE(END_OF_ARENAS); }

INLINE int isSmallAndUsed(Chunk *chunk) {
  return isAmongArenas(chunk) && SIZE(chunk) - 1 < LARGEST_CACHED && SEAL(chunk) == sealOf(chunk, SIZE(chunk), USED);
}

INLINE Chunk *take(size_t size) {
  Chunk *chunk = CACHE(size);
  if (!isAmongArenas(chunk) || SEAL(chunk) != sealOf(chunk, size, CACHED)) return 0;
  CACHE(size) = chunk->next;
  SEAL(chunk) ^= CACHED ^ USED;
  return chunk;
}

INLINE void give(Chunk *chunk) {
  Chunk **cache = &CACHE(SIZE(chunk));
  SEAL(chunk) ^= CACHED ^ USED;
  chunk->next = *cache;
  *cache = chunk;
}

void *malloc(size_t bytes) {
  Chunk *chunk = bytes <= LARGEST_REQUEST ? take(chunkSize(bytes)) : 0;
  if (!chunk) FALL_BACK(bytes);
  return chunk;
}

void free(Chunk *chunk) {
  if (isSmallAndUsed(chunk)) give(chunk);
  else if (chunk) FALL_BACK(chunk);
}

void *calloc(size_t count, size_t size) {
  size_t bytes = count * size;
  long *block = (count | size) < 2 * LARGEST_CACHED && bytes <= LARGEST_REQUEST ? (long *)take(chunkSize(bytes)) : 0;
  if (!block) FALL_BACK(count, size);
  for (long *word = block; (char *)word < (char *)block + bytes; word += 2) word[0] = word[1] = 0;
  return block;
}

void *realloc(Chunk *old, size_t bytes) {
  if (bytes - 1 >= LARGEST_REQUEST || (old && !isSmallAndUsed(old))) FALL_BACK(old, bytes);
  size_t size = old ? SIZE(old) : 0, wanted = chunkSize(bytes);
  if (wanted <= size && wanted > size / 2) return old;
  Chunk *moved = take(wanted);
  if (!moved) FALL_BACK(old, bytes);
  if (!old) return moved;
  size_t kept = (wanted < size ? wanted : size) - HEADER;
  for (size_t n = 0; n < kept / sizeof(long); n += 8 / sizeof(long)) {
    ((long *)moved)[n] = ((long *)old)[n];
    if (sizeof(long) < 8) ((long *)moved)[n + 1] = ((long *)old)[n + 1];
  }
  give(old);
  return moved;
}
