// Branches that depend on each other through registers, memory, arguments and results.
// RUN: expect-findings %S/Inputs/rules.caret %s -- -include %S/Inputs/common.h

//--- global-flag
static int threaded;
static void enter(void) { if (threaded) lock(&m); }
static void leave(void) { if (threaded) unlock(&m); }
int main(void) { threaded = input(); while (input()) { enter(); work(); leave(); } }

//--- global-flag-flips
static int threaded;
static void toggle(void) { threaded = !threaded; }
int main(void) {
  threaded = input();
  if (threaded) lock(&m); // breaks held
  toggle();
  if (threaded) unlock(&m); // breaks stray
}

//--- initial-value
static int verbose, level = 3;
void set(void) { verbose = 1; }
int main(void) { if (verbose || level != 3) bad(); set(); level++; if (!verbose) bad(); }

//--- getter
static bool shared;
static bool is_shared(void) { return shared; }
int main(void) { shared = input(); if (is_shared()) lock(&m); work(); if (is_shared()) unlock(&m); }

//--- error-helper
static int fail(const char *why) { puts(why); return -1; }
static int begin(void) { if (input()) return fail("busy"); lock(&m); return 0; }
int main(void) { if (begin() < 0) return 1; unlock(&m); }

//--- check-that-exits
static void require(int ok) { if (!ok) exit(1); }
int main(void) { int n = input(); require(n > 0); if (n == 0) bad(); }

//--- field-flag
struct guard { pthread_mutex_t *mutex; bool owns; };
static void take(struct guard *g) { lock(g->mutex); g->owns = true; }
static void drop(struct guard *g) { if (g->owns) unlock(g->mutex); g->owns = false; }
static pthread_mutex_t other;
int main(void) {
  struct guard a = {&m}, b = {&other};
  if (input()) take(&a);
  if (input()) take(&b);
  drop(&a); drop(&b); drop(&a);
}

//--- bit-field
struct job { unsigned urgent : 1, locked : 1; };
int main(void) {
  struct job job;
  job.urgent = input();
  job.locked = 0;
  if (input()) { lock(&m); job.locked = 1; }
  job.urgent = 0;
  if (job.locked) unlock(&m);
}

//--- flag-bits
int main(void) {
  unsigned state = input() & ~4u;
  if (input()) { lock(&m); state |= 4; }
  state |= 1;
  if (state & 4) unlock(&m);
}

//--- state-machine
enum { IDLE, WAITING, READING, BUSY, WRITING, DONE };
int main(void) {
  for (int state = IDLE; state != DONE;)
    switch (state) {
    case IDLE: state = input() ? WAITING : DONE; break;
    case WAITING: sleep(1); state = READING; break;
    case READING: lock(&m); state = BUSY; break;
    case BUSY: state = input() ? BUSY : WRITING; break;
    case WRITING: unlock(&m); state = IDLE; break;
    }
}

//--- relations
int main(void) {
  int a = input(), b = input(), c = input();
  if (a < b && b < c && c < a) bad();
  if (a + 1 < a) bad();
  if (a > b) lock(&m);
  if (b < a) unlock(&m);
  if ((unsigned char)a == 300 || (a * 2) % 2 == 1) bad();
}

//--- narrow-wraps
int main(void) {
  unsigned char n = input();
  n += 200;
  if (n < 100) bad(); // breaks never
}

//--- struct-copy
struct options { int wait, retries; };
static const struct options defaults = {0, 3};
static void run(struct options o) { if (o.wait) sleep(1); }
int main(void) {
  struct options mine = defaults, copy;
  memcpy(&copy, &mine, sizeof copy);
  lock(&m); run(copy); unlock(&m);
}

//--- zeroed
struct table { long size; int ready; };
int main(void) {
  struct table local, *heap = calloc(1, sizeof *heap);
  memset(&local, 0, sizeof local);
  local.size = 4;
  if (heap && (heap->ready || local.ready)) bad();
}

//--- errno-twice
int main(void) { work(); if (errno == EINTR) lock(&m); if (errno == EINTR) unlock(&m); }

//--- written-by-outside-code
void fill(int *);
int main(void) {
  int flag = 0;
  fill(&flag);
  if (flag) bad(); // breaks never
}

//--- written-by-a-thread
static int stop;
static void *worker(void *unused) { stop = 1; return unused; }
int main(void) {
  pthread_t thread;
  stop = 0;
  pthread_create(&thread, 0, worker, 0);
  if (stop) bad(); // breaks never
}

//--- may-alias
static void set(int *a, int *b) { *a = 0; *b = 1; if (*a) bad(); } // breaks never
static void apart(int *a, int *b) { *a = 0; *b = 1; if (*a) bad(); }
int main(void) { int x, y; apart(&x, &y); apart(&y, &x); set(&x, input() ? &x : &y); }

//--- local-in-recursion
static void get(int *out, int value) { *out = value; }
static void walk(void) { int mine; get(&mine, 1); if (input()) walk(); work(); lock(&m); if (mine) unlock(&m); }
int main(void) { walk(); }
