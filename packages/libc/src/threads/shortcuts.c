/* Locks that no other thread wants. These have no loop, so no other thread runs while one does. */
#include "../declare/shortcut.h"

/* As waiting.ts keeps them. The file of each kind of lock gives the indexes, and has the full rules. */
typedef unsigned Cell;
#define VALUE(cell) ((cell) >> INITIALIZER_BITS)
#define CELL(value) ((value) << INITIALIZER_BITS)

#define RUNNING(type, offset) (*(type *)((char *)state() + offset))

unsigned pthread_self(void) { return RUNNING(unsigned, RUNNING_ID); }

int *_Errno(void) { return RUNNING(int *, RUNNING_ERRNO); }

int pthread_mutex_lock(Cell *mutex) {
  if (VALUE(mutex[OWNER] | mutex[HEALTH])) FALL_BACK(mutex);
  mutex[OWNER] = CELL(pthread_self());
  mutex[OWNER_PROCESS] = CELL(RUNNING(unsigned, RUNNING_PROCESS));
  return 0;
}

int pthread_mutex_unlock(Cell *mutex) {
  Cell strangers = (mutex[OWNER] ^ CELL(pthread_self())) | mutex[SHARED] | mutex[CONTENDED];
  if (VALUE(strangers | mutex[DEPTH] | mutex[HEALTH])) FALL_BACK(mutex);
  mutex[OWNER] = 0;
  return 0;
}

int pthread_once(Cell *control, void *routine) {
  if (!control || !routine || !VALUE(control[ONCE_DONE])) FALL_BACK(control, routine);
  return 0;
}

int pthread_rwlock_rdlock(Cell *lock) {
  if (VALUE(lock[WRITER])) FALL_BACK(lock);
  lock[READERS] += CELL(1);
  return 0;
}

int pthread_rwlock_unlock(Cell *lock) {
  if (VALUE(lock[WRITER] | lock[AWAITED]) || !VALUE(lock[READERS])) FALL_BACK(lock);
  lock[READERS] -= CELL(1);
  return 0;
}

void *pthread_getspecific(unsigned key) {
  void **table = RUNNING(void **, RUNNING_TABLE);
  return table && key <= MOST_KEYS ? table[key] : 0;
}
