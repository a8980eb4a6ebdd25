/* Runs a generated program on every sequence of input bits, each in a process of its own.
 *
 * Prints one line a run. An event is NAME:OBJECT:FRAMES, where FRAMES has a bit for each function
 * on the stack, and a run that was not cut short closes with `end`. The last line is `exhaustive`
 * if nothing was left out. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_BITS = 14, MOST_RUNS = 300, MOST_STEPS = 2000, MOST_SUBSCRIBERS = 64 };

/* A run replays `length` bits, then reads zeros. */
static struct {
  int length, read, was_cut;
  char bits[MOST_BITS];
} *tape;
static unsigned frames, steps;

int program_main(void);

static void finish(const char *word) {
  puts(word);
  fflush(stdout);
  _exit(0);
}

static void cut(void) {
  tape->was_cut = 1;
  finish("");
}

static void end(void) { finish("end:0:0"); }

unsigned enter(int function) {
  unsigned outer = frames;
  if (++steps > MOST_STEPS)
    cut();
  frames |= 1u << function;
  return outer;
}

void leave(const unsigned *outer) { frames = *outer; }

static void event(const char *name, void *object) {
  printf("%s:%lu:%u ", name, (unsigned long)object, frames);
}

int input(void) {
  if (tape->read == MOST_BITS)
    cut();
  if (tape->read >= tape->length)
    tape->bits[tape->read] = 0;
  return tape->bits[tape->read++];
}

#define EVENT(name)                                                                                \
  void name(void) { event(#name, 0); }
EVENT(a);
EVENT(b);
EVENT(c);
EVENT(probe0);
EVENT(probe1);
EVENT(probe2);
EVENT(probe3);
EVENT(probe4);
EVENT(probe5);

int object_event(const char *name, void *object) {
  event(name, object);
  return 0;
}

FILE *open_event(void) {
  FILE *stream = input() ? NULL : malloc(1);
  if (stream)
    event("open", stream);
  return stream;
}

/* Unknown code that keeps functions, and calls or returns those that the input picks. */
typedef unsigned function(unsigned x, void *p, void *n, unsigned depth);
static unsigned idle(unsigned x, void *p, void *n, unsigned depth) {
  (void)p, (void)n, (void)depth;
  return x;
}
static struct subscriber {
  function *run;
  void *p, *n;
} subscribers[MOST_SUBSCRIBERS] = {{idle, NULL, NULL}};
static int subscriber_count = 1;

void subscribe(function *run, void *p, void *n) {
  if (subscriber_count == MOST_SUBSCRIBERS)
    cut();
  subscribers[subscriber_count++] = (struct subscriber){run, p, n};
}

static struct subscriber pick(void) {
  int number = subscriber_count - 1;
  while (number > 0 && input())
    number--;
  return subscribers[number];
}

function *fetch(void) { return pick().run; }

void dispatch(void) {
  while (input()) {
    struct subscriber next = pick();
    next.run(0, next.p, next.n, 1);
  }
}

int main(void) {
  tape = mmap(0, sizeof *tape, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  for (int run = 0; run < MOST_RUNS; run++) {
    int status;
    tape->read = 0;
    if (fork() == 0) {
      atexit(end);
      program_main();
      exit(0);
    }
    if (wait(&status) < 0 || status != 0)
      return 1;
    for (tape->length = tape->read; tape->length > 0 && tape->bits[tape->length - 1];)
      tape->length--;
    if (tape->length == 0)
      return puts(tape->was_cut ? "partial" : "exhaustive") < 0;
    tape->bits[tape->length - 1] = 1;
  }
  return puts("partial") < 0;
}
