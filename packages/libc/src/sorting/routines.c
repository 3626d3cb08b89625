/* bsearch, and the body of qsort. They run as guest code, so that a comparison costs a call and not a trip through the kernel. */
typedef unsigned long size_t;
typedef int (*Compare)(const void *, const void *, void *);
typedef unsigned __attribute__((may_alias, aligned(1))) Word;
typedef unsigned long __attribute__((may_alias, aligned(1))) Long;

#define INLINE static inline __attribute__((always_inline))

struct Job {
  size_t size;
  Compare compare;
  void *context;
  char *scratch;
  /* The array holds pointers to the elements. */
  long isIndirect;
};

const void *bsearch(const void *key, const char *base, size_t count, size_t size,
                    int (*compare)(const void *, const void *)) {
  for (size_t low = 0, high = count; low < high;) {
    size_t middle = low + (high - low) / 2;
    const char *element = base + middle * size;
    int order = compare(key, element);
    if (order == 0) return element;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return 0;
}

INLINE void copy(char *to, const char *from, size_t size) {
  size_t done = 0;
  for (; size - done >= 4 * sizeof(Long); done += 4 * sizeof(Long)) {
    const Long *source = (const Long *)(from + done);
    Long a = source[0], b = source[1], c = source[2], d = source[3], *target = (Long *)(to + done);
    target[0] = a, target[1] = b, target[2] = c, target[3] = d;
  }
  if (__builtin_constant_p(size)) {
#pragma clang loop unroll(full)
    for (; size - done >= sizeof(Long); done += sizeof(Long)) *(Long *)(to + done) = *(const Long *)(from + done);
  }
  for (; size - done >= sizeof(Long); done += sizeof(Long)) *(Long *)(to + done) = *(const Long *)(from + done);
  if (size - done >= sizeof(Word)) *(Word *)(to + done) = *(const Word *)(from + done), done += sizeof(Word);
  for (; done < size; done++) to[done] = from[done];
}

static void sort(const struct Job *job, char *base, size_t count);

void mergeSort(char *base, size_t count, size_t size, Compare compare, void *context, char *scratch) {
  if (size <= LARGEST_MOVED) return sort(&(struct Job){size, compare, context, scratch, 0}, base, count);
  char **sources = (char **)scratch, *spare = (char *)(sources + count);
  for (size_t n = 0; n < count; n++) sources[n] = base + n * size;
  sort(&(struct Job){sizeof *sources, compare, context, spare, 1}, scratch, count);
  /* Each cycle of the permutation moves round by one. */
  for (size_t first = 0; first < count; first++) {
    char *start = base + first * size, *to = start;
    if (sources[first] == start) continue;
    copy(spare, start, size);
    for (size_t n = first; to != spare; n = (size_t)(to - base) / size) {
      char *from = sources[n] == start ? spare : sources[n];
      copy(to, from, size);
      sources[n] = to;
      to = from;
    }
  }
}

/* A call through a pointer reads its descriptor, and saves and restores the TOC pointer. This code has no TOC. */
INLINE int call(void *code, void *toc, void *environment, const void *a, const void *b, void *context) {
  register const void *r3 __asm__("r3") = a, *r4 __asm__("r4") = b, *r5 __asm__("r5") = context;
  register void *r11 __asm__("r11") = environment;
  __asm__ volatile("mtctr %4; mr 2,%5; bctrl"
                   : "+r"(r3), "+r"(r4), "+r"(r5), "+r"(r11)
                   : "r"(code), "r"(toc)
                   : "r0", "r6", "r7", "r8", "r9", "r10", "r12", "lr", "ctr", "xer", "cr0", "cr1", "cr5", "cr6", "cr7", "memory");
  return (long)r3;
}

/* Elements are compared where they lie in the caller's array, as C requires. */
INLINE void merge(const struct Job *job, char *base, char *middle, char *end, size_t size, int isIndirect) {
  void **descriptor = (void **)job->compare, *code = descriptor[0], *toc = descriptor[1], *environment = descriptor[2];
  void *context = job->context;
  char *left = base, *right = middle, *to = job->scratch;
  while (left < middle && right < end) {
    int order = call(code, toc, environment, isIndirect ? *(char **)left : left, isIndirect ? *(char **)right : right, context);
    /* No processor can predict the order, so it makes a mask and not a branch. */
    size_t takesRight = (int)(-(unsigned)order & ~order) >> 31;
    __asm__("" : "+r"(takesRight));
    copy(to, left + ((right - left) & takesRight), size);
    right += size & takesRight;
    left += size & ~takesRight;
    to += size;
  }
  copy(to, left, middle - left);
  copy(base, job->scratch, right - base);
}

static void sort(const struct Job *job, char *base, size_t count) {
  size_t size = job->size, half = count / 2;
  char *middle = base + half * size, *end = base + count * size;
  if (half > 1) sort(job, base, half);
  if (count - half > 1) sort(job, middle, count - half);
  if (job->isIndirect) merge(job, base, middle, end, sizeof(char *), 1);
  else if (size == 4) merge(job, base, middle, end, 4, 0);
  else if (size == 8) merge(job, base, middle, end, 8, 0);
  else if (size == 12) merge(job, base, middle, end, 12, 0);
  else if (size == 16) merge(job, base, middle, end, 16, 0);
  else if (size == 24) merge(job, base, middle, end, 24, 0);
  else if (size == 32) merge(job, base, middle, end, 32, 0);
  else merge(job, base, middle, end, size, 0);
}
