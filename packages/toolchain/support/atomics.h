/* Atomic operations on objects that are larger than a word, under one lock. */

extern int sched_yield(void);

static int atomics_lock;

static void lock(void) {
  while (__atomic_exchange_n(&atomics_lock, 1, __ATOMIC_SEQ_CST)) sched_yield();
}

static void unlock(void) { __atomic_store_n(&atomics_lock, 0, __ATOMIC_SEQ_CST); }

/* The compiler keeps these names for its built-in functions, so each routine takes its own from an asm label. */
#define ATOMIC(result, name, ...)                                         \
  ROUTINE result atomic_##name(__VA_ARGS__) __asm__("__atomic_" #name);   \
  result atomic_##name(__VA_ARGS__)

ATOMIC(void, load, word size, void *object, void *value) {
  lock();
  __builtin_memcpy(value, object, size);
  unlock();
}

ATOMIC(void, store, word size, void *object, void *value) { atomic_load(size, value, object); }

ATOMIC(void, exchange, word size, char *object, char *value, char *before) {
  lock();
  for (word i = 0; i < size; i++) {
    char old = object[i];
    object[i] = value[i];
    before[i] = old;
  }
  unlock();
}

ATOMIC(_Bool, compare_exchange, word size, void *object, void *expected, void *value) {
  lock();
  _Bool equal = __builtin_memcmp(object, expected, size) == 0;
  __builtin_memcpy(equal ? object : expected, equal ? value : object, size);
  unlock();
  return equal;
}

ATOMIC(_Bool, is_lock_free, word size, void *object) {
  return size <= sizeof(word) && (size & (size - 1)) == 0 && ((word)object & (size - 1)) == 0;
}

#define FETCH(name, after)                              \
  ATOMIC(upair, name, upair *object, upair value) {     \
    lock();                                             \
    upair before = *object;                             \
    *object = after;                                    \
    unlock();                                           \
    return before;                                      \
  }

#define PAIR_ATOMICS(size)                                                              \
  ATOMIC(upair, load_##size, upair *object) {                                           \
    upair value;                                                                        \
    atomic_load(size, object, &value);                                                  \
    return value;                                                                       \
  }                                                                                     \
  ATOMIC(_Bool, compare_exchange_##size, upair *object, upair *expected, upair value) { \
    return atomic_compare_exchange(size, object, expected, &value);                     \
  }                                                                                     \
  FETCH(store_##size, value)                                                            \
  FETCH(exchange_##size, value)                                                         \
  FETCH(fetch_add_##size, before + value)                                               \
  FETCH(fetch_sub_##size, before - value)                                               \
  FETCH(fetch_and_##size, before & value)                                               \
  FETCH(fetch_or_##size, before | value)                                                \
  FETCH(fetch_xor_##size, before ^ value)                                               \
  FETCH(fetch_nand_##size, ~(before & value))

#ifdef __64BIT__
PAIR_ATOMICS(16)
#else
PAIR_ATOMICS(8)
#endif
