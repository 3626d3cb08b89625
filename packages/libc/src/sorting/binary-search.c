/* bsearch. It runs as guest code, so that a comparison costs a call and not a trip through the kernel. */
typedef unsigned long size_t;

const void *entry(const void *key, const char *base, size_t count, size_t size,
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
