// Programs that count as large, where calls are passed over and refinement has little patience.
// RUN: expect-findings %S/Inputs/rules.caret %s -- -include %S/Inputs/common.h \
// RUN:   -include %S/Inputs/bulk.h

//--- fault-behind-checks
static int ready(int *out) { if (input()) return 0; *out = 1; return 1; }
static void count(void) { lock(&m); unlock(&m); }
static void report(void) {
  lock(&m);
  if (input()) lock(&m); // breaks relock
  unlock(&m);
}
static void serve(void) {
  int state = 0;
  bulk();
  count();
  if (!ready(&state) || !state) return;
  for (int i = 0; i < 2; i++) bulk();
  report();
}
int main(void) { for (;;) serve(); }

//--- flag-from-a-helper
static int threaded;
static int is_threaded(void) { return threaded; }
static void take(void) { lock(&m); }
static void drop(void) { unlock(&m); }
int main(void) {
  threaded = input();
  bulk();
  if (is_threaded()) take();
  if (is_threaded()) drop();
}

//--- large-callee-that-may-close
static void finish(FILE *f) { bulk(); fclose(f); }
int main(void) {
  FILE *f = fopen("a", "r");
  if (!f) return 1;
  finish(f);
  fgetc(f); // breaks stale
}

//--- large-callee-that-may-open
static FILE *log_file;
static void maybe_open(void) { bulk(); if (input()) log_file = fopen("log", "a"); }
int main(void) {
  maybe_open();
  if (log_file) fclose(log_file);
}

//--- reopened-behind-a-busy-way
static FILE *current;
static int owner, width, rows[8];
static void use(int file) {
  if (file != owner) {
    if (current) fclose(current);
    owner = file;
    current = fopen("a", "r");
  }
  if (current) fgetc(current);
}
static void use_other(void) {
  if (current) fclose(current);
  current = tmpfile();
}
#define STAGE(n) \
  for (int i = 0; i < rows[n]; i++) \
    if (i > width + n) { use(i); rows[n]--; } else if (width++ > 9) use_other();
int main(void) {
  bulk();
  for (int n = 0; n < 8; n++) rows[n] = input() & 7;
  STAGE(0) STAGE(1) STAGE(2) STAGE(3) STAGE(4) STAGE(5) STAGE(6) STAGE(7)
  exit(current ? fclose(current) : 0);
}
