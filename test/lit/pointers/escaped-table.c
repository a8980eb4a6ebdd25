// A call that may go outside, and a function that has escaped, pass values by way of outside code.
// RUN: caretaker calls %s | FileCheck %s --check-prefix=CALLS
// RUN: exits 1 caretaker check --rule stream_double_close %s
#include <stdio.h>

typedef void (*Action)(FILE *);
Action offer(Action);

static void finish(FILE *file) { fclose(file); }

int main(int count, char **words) {
  Action action = offer(finish);
  FILE *file = fopen(words[1], "r");
  if (!file)
    return 1;
  // CALLS: [[@LINE+1]]: main calls: finish, outside code{{$}}
  (count > 2 ? action : finish)(file);
  return fclose(file);
}
