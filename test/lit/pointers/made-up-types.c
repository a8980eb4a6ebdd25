// Clang gives an initial value with bit-fields a type of its own. Taken for the variable's type, it
// would make a pointer to the variable mix up all members of the heap.
// RUN: caretaker calls %s | FileCheck %s
#include <stdlib.h>

struct hook {
  void *data;
  unsigned kind : 3, weight : 20;
  void (*start)(void);
  void (*stop)(void);
};

static void start(void) {}
static void stop(void) {}
static void spare_stop(void) {}

static struct hook *all[2];
#define ADD all[rand() % 2] = malloc(sizeof(struct hook));
#define EIGHT ADD ADD ADD ADD ADD ADD ADD ADD

int main(void) {
  static struct hook spare = {0, 1, 5000, 0, spare_stop};
  all[0] = &spare;
  EIGHT EIGHT EIGHT EIGHT EIGHT
  struct hook *hook = all[rand() % 2];
  hook->start = start;
  hook->stop = stop;
  *(void **)all[rand() % 2] = *(void **)all[rand() % 2];
  // CHECK: [[@LINE+1]]: main calls: start{{$}}
  hook->start();
  // CHECK: [[@LINE+1]]: main calls: spare_stop, stop{{$}}
  hook->stop();
}
