// A function's address is followed through each way that C has of moving it, and no further.
// RUN: caretaker calls %s | FileCheck %s
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef void action(void);
static void one(void) {}
static void two(void) {}
struct pair { action *first, *second; };

static void integer(void) {
  struct pair pair = {one, two};
  uintptr_t hidden = (uintptr_t)&pair + sizeof(action *);
  // CHECK-DAG: integer calls: two{{$}}
  (*(action **)hidden)();
}

static void tagged(void) {
  // CHECK-DAG: tagged calls: one{{$}}
  uintptr_t bits = (uintptr_t)one ^ getpid();
  ((action *)(bits ^ getpid()))();
}

static void halves(void) {
  union { action *whole; uint32_t half[2]; } from = {two}, to;
  to.half[0] = from.half[0];
  to.half[1] = from.half[1];
  // CHECK-DAG: halves calls: two{{$}}
  to.whole();
}

static void variadic(int count, ...) {
  va_list list;
  va_start(list, count);
  // CHECK-DAG: variadic calls: one{{$}}
  va_arg(list, action *)();
  va_end(list);
}

static struct pair swapped(struct pair pair) { return (struct pair){pair.second, pair.first}; }
static void by_value(void) {
  // CHECK-DAG: by_value calls: {{(one, )?}}two{{$}}
  swapped((struct pair){one, two}).first();
}

static void copied(void) {
  struct pair pair = {one, two}, *copy = memcpy(malloc(sizeof pair), &pair, sizeof pair);
  copy = realloc(copy, 2 * sizeof pair);
  // CHECK-DAG: copied calls: two{{$}}
  copy->second();
}

struct node { action *before; struct link { struct link *next; } link; action *after; };
static void container(void) {
  struct node node = {one, {0}, two};
  char *link = (char *)&node.link;
  // CHECK-DAG: container calls: one{{$}}
  ((struct node *)(link - __builtin_offsetof(struct node, link)))->before();
}

static void piped(void) {
  int ends[2];
  action *sent = two, *received;
  if (pipe(ends) == 0 && write(ends[1], &sent, sizeof sent) && read(ends[0], &received, sizeof sent))
    // CHECK-DAG: piped calls: two{{$}}
    received();
}

static void *(*allocator)(size_t) = malloc;
static void *xmalloc(size_t size) { void *p = allocator(size); if (!p) abort(); return p; }
static void *xcalloc(size_t size) { return memset(xmalloc(size), 0, size); }
static void wrapped(void) {
  action **left = xcalloc(8), **right = xcalloc(8);
  *left = one;
  *right = two;
  // CHECK-DAG: wrapped calls: one{{$}}
  (*left)();
}

static int fewer(int x) { return x; }
static void miscast(void) {
  void (*volatile call)(int, int) = (void (*)(int, int))fewer;
  // CHECK-DAG: miscast calls: fewer{{$}}
  call(1, 2);
}

int main(void) {
  integer(), tagged(), halves(), variadic(1, one), by_value(), copied(), container(), piped();
  wrapped(), miscast();
}
