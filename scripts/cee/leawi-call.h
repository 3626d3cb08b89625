/* What the functions of <leawi.h> share: a call through _ILECALLX, with text converted and strings described. */
#define __CEE_MOST_ARGUMENTS 9
#define __CEE_LONGEST_STRING 32767
/* The size taken for an output string whose own the compiler cannot see. */
#define __CEE_ASSUMED_SIZE 256
#define __CEE_EBCDIC_BLANK 0x40

enum __cee_form {
  __CEE_IN_PLACE,
  /* An integer that is read and changed, and so must be as it was if the call is made again. */
  __CEE_COUNTER,
  __CEE_TOKEN,
  /* Text of a fixed length. */
  __CEE_FIELD,
  /* Text that a null ends. */
  __CEE_STRING
};

enum { __CEE_READ = 1, __CEE_WRITTEN = 2 };

struct __cee_argument {
  void *__place;
  enum __cee_form __form;
  int __use;
  /* Of a field, or of the array that holds a string. */
  size_t __size;
  /* What ILE is given in place of the caller's storage, and for text, how many bytes of it there may be. */
  char *__copy;
  size_t __room;
};

/* Converts as much as fits, and returns how many bytes that made. *left becomes how many it did not read. */
static __inline__ size_t __cee_convert(int __to_ile, char *__from, size_t *__left, char *__to, size_t __room) {
  const char *__job = ccsidtocs(Qp2jobCCSID()), *__pase = ccsidtocs(Qp2paseCCSID());
  iconv_t __converter = __to_ile ? iconv_open(__job, __pase) : iconv_open(__pase, __job);
  char *__end = __to;
  iconv(__converter, &__from, __left, &__end, &__room);
  iconv(__converter, NULL, NULL, &__end, &__room);
  iconv_close(__converter);
  return (size_t)(__end - __to);
}

static __inline__ void __cee_copy_token(int __to_ile, _FEEDBACK *__from, _FEEDBACK *__to) {
  size_t __left = sizeof __from->Facility_ID;
  *__to = *__from;
  if (__from->Facility_ID[0]) __cee_convert(__to_ile, __from->Facility_ID, &__left, __to->Facility_ID, __left);
}

static __inline__ void __cee_make_copy(struct __cee_argument *__a) {
  if (__a->__form == __CEE_STRING) {
    if (__a->__use == __CEE_READ) __a->__size = strnlen((char *)__a->__place, __a->__size);
    else if (__a->__size == (size_t)-1) __a->__size = __CEE_ASSUMED_SIZE;
    else if (__a->__size > __CEE_LONGEST_STRING) __a->__size = __CEE_LONGEST_STRING;
    /* With its shifts, a character may take twice the bytes in EBCDIC. */
    __a->__room = 2 * __a->__size + 2;
  } else {
    __a->__room = __a->__size;
  }
  __a->__copy = (char *)calloc(__a->__room + 1, 1);
}

static __inline__ void __cee_copy_in(struct __cee_argument *__a) {
  char *__place = (char *)__a->__place;
  size_t __left;
  if (__a->__form == __CEE_COUNTER) {
    memcpy(__a->__copy, __place, __a->__size);
  } else if (__a->__form == __CEE_TOKEN) {
    __cee_copy_token(1, (_FEEDBACK *)__a->__place, (_FEEDBACK *)(void *)__a->__copy);
  } else {
    if (__a->__form == __CEE_FIELD) memset(__a->__copy, __CEE_EBCDIC_BLANK, __a->__size);
    __left = strnlen(__place, __a->__size);
    __cee_convert(1, __place, &__left, __a->__copy, __a->__room);
  }
}

/* Returns whether all of a string fitted. If not, its room becomes what did. */
static __inline__ int __cee_copy_out(struct __cee_argument *__a) {
  char *__place = (char *)__a->__place;
  size_t __length = __a->__form == __CEE_STRING ? strlen(__a->__copy) : __a->__size, __left = __length;
  if (__a->__form == __CEE_COUNTER) {
    memcpy(__place, __a->__copy, __a->__size);
  } else if (__a->__form == __CEE_TOKEN) {
    __cee_copy_token(0, (_FEEDBACK *)(void *)__a->__copy, (_FEEDBACK *)__a->__place);
  } else if (__a->__form == __CEE_FIELD) {
    __cee_convert(0, __a->__copy, &__left, __place, __a->__size);
  } else {
    if (__a->__size > 0) __place[__cee_convert(0, __a->__copy, &__left, __place, __a->__size - 1)] = '\0';
    __a->__room = __length - __left;
    return __left == 0;
  }
  return 1;
}

/* Calls once, and returns whether that will do. Only the API can say that it had to cut a string, and where it
   stopped, so when one does not fit after conversion it is asked again with less room. */
static __inline__ int __cee_try(ILEpointer *__target, struct __cee_argument *__all, int __count) {
  struct {
    ILEarglist_base __base;
    ILEpointer __pointers[__CEE_MOST_ARGUMENTS];
  } __list;
  arg_type_t __signature[__CEE_MOST_ARGUMENTS + 1];
  _OPDESC_LIST __descriptors;
  struct __cee_argument *__a;
  int __i, __returned, __fitted = 1;
  memset(&__list, 0, sizeof __list);
  _OPDESC_INIT(&__list.__base, &__descriptors);
  for (__i = 0, __a = __all; __i < __count; __i++, __a++) {
    __signature[__i] = ARG_MEMPTR;
    __list.__pointers[__i].s.addr = (size_t)(__a->__form == __CEE_IN_PLACE ? __a->__place : __a->__copy);
    if (__a->__copy && (__a->__use & __CEE_READ)) __cee_copy_in(__a);
    if (__a->__form == __CEE_STRING) _OPDESC_SET(&__descriptors, __i + 1, _OPDESC_CHAR_Z, (unsigned)__a->__room + 1);
  }
  __signature[__count] = ARG_END;
  __returned = _ILECALLX(__target, &__list.__base, __signature, RESULT_VOID, ILECALL_NOINTERRUPT) == ILECALL_NOERROR;
  for (__a = __all; __a < __all + __count; __a++)
    if (__a->__copy && __a->__form == __CEE_STRING && (__a->__use & __CEE_WRITTEN)) __fitted &= __cee_copy_out(__a);
  return __fitted || !__returned;
}

/* A procedure pointer belongs to one job, and fork makes another, so none is kept between calls. */
static __inline__ void __cee_call(const char *__name, struct __cee_argument *__all, int __count) {
  ILEpointer __target;
  struct __cee_argument *__a;
  int __errno_before = errno;
  memset(&__target, 0, sizeof __target);
  _ILESYMX(&__target, _ILELOADX("QSYS/QLEAWI", ILELOAD_LIBOBJ), __name);
  for (__a = __all; __a < __all + __count; __a++)
    if (__a->__place && __a->__form != __CEE_IN_PLACE) __cee_make_copy(__a);
  while (!__cee_try(&__target, __all, __count)) continue;
  for (__a = __all; __a < __all + __count; __a++) {
    if (__a->__copy && __a->__form != __CEE_STRING && (__a->__use & __CEE_WRITTEN)) __cee_copy_out(__a);
    free(__a->__copy);
  }
  errno = __errno_before;
}
