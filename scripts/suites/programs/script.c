/* script: runs the JavaScript on the standard input, which may call print. */
#include "duktape.h"
#include "read-input.h"

static duk_ret_t print(duk_context *context) {
  for (int i = 0, count = duk_get_top(context); i < count; i++) printf(i ? " %s" : "%s", duk_safe_to_string(context, i));
  putchar('\n');
  return 0;
}

int main(void) {
  duk_context *context = duk_create_heap_default();
  duk_push_c_function(context, print, DUK_VARARGS);
  duk_put_global_string(context, "print");
  if (duk_peval_string(context, read_input()) != 0) {
    fprintf(stderr, "script: %s\n", duk_safe_to_string(context, -1));
    return 1;
  }
  duk_destroy_heap(context);
  return 0;
}
