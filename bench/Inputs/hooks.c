/* hooks ROUNDS: a loop that runs each hook of counter.caret or stack.caret once a round. The
   branches that it never takes keep the controller from knowing the stack by the site alone. */
#include <stdlib.h>

#define KEPT __attribute__((noinline))
static int detour, calls;
int trusted(void), untrusted(void);

KEPT int secret(void) { return ++calls; }
KEPT static int use(void) { return secret(); }
KEPT static int onward(void) {
  return detour == 0 ? 0 : (rand() % 2 ? trusted() : rand() % 2 ? untrusted() : 0) + use();
}
KEPT int trusted(void) { return onward() + 1; }
KEPT int untrusted(void) { return onward() + 2; }

int main(int argc, char **argv) {
  detour = argc - 2;
  for (long round = atol(argv[1]); round > 0; --round)
    calls += trusted() + untrusted() + use();
  return 0;
}
