// longjmp, exit handlers, callbacks and thread exit.
// RUN: expect-findings %S/Inputs/rules.caret %s -- -include %S/Inputs/common.h

//--- handler-unlocks
static jmp_buf on_error;
static void parse(void) { if (input()) longjmp(on_error, 2); }
int main(void) {
  lock(&m);
  switch (setjmp(on_error)) {
  case 0: parse(); break;
  case 2: break;
  default: bad();
  }
  unlock(&m);
}

//--- nested-handlers
static jmp_buf *current;
static void fail(void) { longjmp(*current, 1); }
static void protect(void (*body)(void)) {
  jmp_buf here, *outer = current;
  current = &here;
  if (!setjmp(here)) body();
  current = outer;
}
static void inner(void) { if (input()) fail(); }
static void outer(void) { lock(&m); protect(inner); unlock(&m); fail(); }
int main(void) { protect(outer); }

//--- volatile-across-a-jump
static jmp_buf on_error;
int main(void) {
  volatile int held = 0;
  if (setjmp(on_error)) { if (held) unlock(&m); return 1; }
  if (input()) longjmp(on_error, 1);
  lock(&m); held = 1;
  if (input()) longjmp(on_error, 0);
  unlock(&m);
}

//--- closed-at-exit
static FILE *journal;
static void finish(void) { fclose(journal); }
static void step(void) { if (input()) exit(1); }
int main(void) { if (!(journal = fopen("a", "w"))) return 1; atexit(finish); step(); }

//--- abort-runs-no-handler
static FILE *journal;
static void finish(void) { fclose(journal); }
int main(void) {
  if (!(journal = fopen("a", "w"))) return 1; // breaks leak
  atexit(finish);
  if (input()) abort();
}

//--- constructor-and-destructor
__attribute__((constructor)) static void before(void) { lock(&m); }
__attribute__((destructor)) static void after(void) { unlock(&m); }
int main(void) { sleep(1); } // breaks nap

//--- exit-that-cannot-happen
static void check(int n) { if (n < 0) exit(1); }
int main(void) { lock(&m); check(3); unlock(&m); }

//--- callback-jumps-out
static jmp_buf out;
static int compare(const void *a, const void *b) { longjmp(out, 1); }
int main(void) {
  int keys[2] = {0};
  if (setjmp(out)) return 1;
  lock(&m); // breaks held
  qsort(keys, 2, sizeof *keys, compare);
  unlock(&m);
}

//--- computed-goto
int main(void) {
  static void *const table[] = {&&take, &&stop};
  goto *table[0];
take:
  lock(&m);
  goto *table[1];
stop:
  unlock(&m);
}

//--- chosen-function
static void take(void) { lock(&m); }
static void drop(void) { unlock(&m); }
static void run(void (*action)(void)) { action(); }
int main(void) { run(take); run(drop); }

//--- thread-cleanup
static void release(void *mutex) { unlock(mutex); }
static void report(void *unused) { bad(); } // breaks never
static void *worker(void *unused) {
  lock(&m);
  pthread_cleanup_push(release, &m);
  if (input()) pthread_exit(0);
  pthread_cleanup_pop(1);
  return unused;
}
static void *quitter(void *unused) {
  pthread_cleanup_push(report, 0);
  if (input()) pthread_exit(0);
  pthread_cleanup_pop(0);
  return unused;
}
int main(void) { pthread_t t; pthread_create(&t, 0, worker, 0); pthread_create(&t, 0, quitter, 0); }
