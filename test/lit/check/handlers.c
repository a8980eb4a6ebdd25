// What a signal handler writes matters only if the interrupted code may go on.
// RUN: expect-findings %S/Inputs/rules.caret %s -- -include %S/Inputs/common.h

//--- handler-that-returns
static int stage;
static void on_signal(int number) { stage = 2; }
int main(void) {
  signal(SIGINT, on_signal);
  stage = 1;
  if (stage != 1) bad(); // breaks never
}

//--- handler-that-exits
static int stage;
static void on_signal(int number) { stage = 2; _exit(1); }
int main(void) {
  signal(SIGINT, on_signal);
  stage = 1;
  if (stage != 1) bad();
}

//--- handlers-of-both-kinds-with-one-helper
static int stage;
static void advance(void) { stage = 2; }
static void on_crash(int number) { advance(); abort(); }
static void on_signal(int number) { advance(); }
int main(void) {
  signal(SIGSEGV, on_crash);
  signal(SIGINT, on_signal);
  stage = 1;
  if (stage != 1) bad(); // breaks never
}

//--- handler-that-jumps
static int stage;
static sigjmp_buf back;
static _Noreturn void retry(void) { siglongjmp(back, 1); }
static void on_signal(int number) { stage = 2; retry(); }
int main(void) {
  signal(SIGINT, on_signal);
  stage = 1;
  sigsetjmp(back, 1);
  if (stage != 1) bad(); // breaks never
}

//--- handler-that-exits-beside-a-thread
static int stage;
static void on_signal(int number) { stage = 2; _exit(1); }
static void *idle(void *unused) { pause(); return NULL; }
int main(void) {
  pthread_t thread;
  signal(SIGINT, on_signal);
  pthread_create(&thread, NULL, idle, NULL);
  stage = 1;
  if (stage != 1) bad(); // breaks never
}
