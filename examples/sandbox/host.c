/* Runs the JavaScript on standard input, and gives it print(text) and readFile(path). */
#include "duktape.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static duk_ret_t print(duk_context *context) {
  puts(duk_safe_to_string(context, 0));
  return 0;
}

/* Returns the start of the file. Nothing that can throw runs while the stream is open. */
static duk_ret_t read_file(duk_context *context) {
  char text[4096];
  FILE *file = fopen(duk_require_string(context, 0), "r");
  if (!file)
    return duk_generic_error(context, "%s", strerror(errno));
  size_t length = fread(text, 1, sizeof text, file);
  fclose(file);
  duk_push_lstring(context, text, length);
  return 1;
}

int main(void) {
  static char script[1 << 20];
  size_t length = fread(script, 1, sizeof script, stdin);
  duk_context *context = duk_create_heap_default();
  if (!context)
    return 2;
  duk_push_c_function(context, print, 1);
  duk_put_global_string(context, "print");
  duk_push_c_function(context, read_file, 1);
  duk_put_global_string(context, "readFile");

  int failed = duk_peval_lstring(context, script, length) != 0;
  if (failed)
    fprintf(stderr, "%s\n", duk_safe_to_string(context, -1));
  duk_destroy_heap(context);
  return failed;
}
