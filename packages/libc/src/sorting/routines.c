/* bsearch, and the body of qsort. They run as guest code, so that a comparison costs a call and not a trip through the kernel. */
typedef unsigned long size_t;
typedef int (*Compare)(const void *, const void *, void *);
typedef unsigned __attribute__((may_alias, aligned(1))) Word;
typedef unsigned long __attribute__((may_alias, aligned(1))) Long;

struct Job {
  size_t size;
  Compare compare;
  void *context;
  char *scratch;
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

static void sort(const struct Job *job, char *base, size_t count);

void mergeSort(char *base, size_t count, size_t size, Compare compare, void *context, char *scratch) {
  struct Job job = {size, compare, context, scratch};
  sort(&job, base, count);
}

static inline __attribute__((always_inline)) void copy(char *to, const char *from, size_t size) {
  size_t done = 0;
  for (; size - done >= sizeof(Long); done += sizeof(Long)) *(Long *)(to + done) = *(const Long *)(from + done);
  if (size - done >= sizeof(Word)) *(Word *)(to + done) = *(const Word *)(from + done), done += sizeof(Word);
  for (; done < size; done++) to[done] = from[done];
}

/* Elements are compared where they lie in the caller's array, as C requires. */
static inline __attribute__((always_inline)) void merge(const struct Job *job, char *base, char *middle, char *end,
                                                        size_t size) {
  Compare compare = job->compare;
  void *context = job->context;
  char *left = base, *right = middle, *to = job->scratch;
  while (left < middle && right < end) {
    if (compare(left, right, context) <= 0) copy(to, left, size), left += size;
    else copy(to, right, size), right += size;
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
  if (size == 4) merge(job, base, middle, end, 4);
  else if (size == 8) merge(job, base, middle, end, 8);
  else merge(job, base, middle, end, size);
}
