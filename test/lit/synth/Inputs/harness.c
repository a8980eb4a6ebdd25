/* The outside world of a random program. Each thread logs its inputs (0, 1), what became of its
   decisions (A, D; T, E) and the calls that really happened (a to d), and prints one line. */
#include <stdio.h>
#include <stdlib.h>

static __thread char line[1 << 16];
static __thread int length, inputs;
static __thread unsigned seed;

void say(int token) { line[length++] = (char)token; }
int a(int key) { return (void)key, say('a'), 0; }
int b(int key) { return (void)key, say('b'), 0; }
int c(int key) { return (void)key, say('c'), 0; }
int d(void) { return say('d'), 0; }

/* Random at first, then 0, which ends every loop and recursion. */
int input(void) {
  int bit = inputs++ < 40 && rand_r(&seed) % 5 < 3;
  say('0' + bit);
  return bit;
}

void begin(int who) {
  seed = (unsigned)(atoi(getenv("SEED")) * 7919 + who);
  say(who ? 'W' : 'M');
}

void report(void) { printf("%s\n", line); }

__attribute__((destructor)) static void report_main(void) { report(); }
