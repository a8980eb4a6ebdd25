// Calls have the names and arguments of the source, whatever the headers and the compiler do.
// RUN: caretaker model %s --function main | FileCheck %s
// RUN: caretaker model %s --function main -- -O2 -D_FORTIFY_SOURCE=2 -D_FILE_OFFSET_BITS=64 | FileCheck %s
// RUN: caretaker model %s --function main -- -O3 -D_FORTIFY_SOURCE=3 -D_GNU_SOURCE -fsanitize=undefined | FileCheck %s
// Preprocessed, as distcc sends it:
// RUN: clang -E -O2 -D_FORTIFY_SOURCE=2 %s -o %t.i
// RUN: caretaker model %t.i --function main | FileCheck %s
// The bodies that headers offer for library functions are left out.
// RUN: caretaker model %s -- -O2 -D_FORTIFY_SOURCE=2 | FileCheck %s --check-prefix=BODIES
// BODIES: function main
// BODIES-NOT: {{^}}function
#include <libgen.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

char text[16];
sigjmp_buf buffer;
int renamed(void) __asm__("other_symbol");

int main(void) {
  FILE *file = fopen("a", "r");  // CHECK: [[FILE:%[0-9]+]]:ptr = call fopen,
  fscanf(file, "%s", text);      // CHECK: call fscanf, [[FILE]], @{{[0-9]+}}, @text #
  printf(text, 7);               // CHECK: call printf, @text, 7 #
  fprintf(file, text, 8);        // CHECK: call fprintf, [[FILE]], @text, 8 #
  snprintf(text, 9, "%d", 1);    // CHECK: call snprintf, @text, 9, @{{[0-9]+}}, 1 #
  memcpy(text, "abc", 4);        // CHECK: call memcpy, @text, @{{[0-9]+}}, 4 #
  memset(text, 0, 2);            // CHECK: call memset, @text, 0, 2 #
  pread(0, text, 3, 0);          // CHECK: call pread, 0, @text, 3, 0 #
  strlen("folded");              // CHECK: call strlen,
  abs(-1);                       // CHECK: call abs, -1
  fabs(1.0);                     // CHECK: call fabs,
  atoi(text);                    // CHECK: call atoi, @text
  basename(text);                // CHECK: call basename, @text
  renamed();                     // CHECK: call renamed
  setjmp(buffer);                // CHECK: call setjmp, @buffer
  if (sigsetjmp(buffer, 1))      // CHECK: call sigsetjmp, @buffer, 1
    __builtin_trap();            // CHECK: call __builtin_trap
  longjmp(buffer, 2);            // CHECK: call longjmp, @buffer, 2
}
