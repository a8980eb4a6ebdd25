// What other threads may do to a run: take an object over, or cancel it.
// RUN: expect-findings %S/Inputs/threads.caret %s -- -include %S/Inputs/common.h

//--- stream-given-to-a-thread
static void *reader(void *stream) { fclose(stream); return NULL; }
int main(void) {
  pthread_t thread;
  FILE *stream = fopen("a", "r");
  if (stream && pthread_create(&thread, NULL, reader, stream) != 0) fclose(stream);
}

//--- stream-in-a-job-of-a-thread
struct job { int number; FILE *stream; };
static void *reader(void *job) { fclose(((struct job *)job)->stream); return NULL; }
int main(void) {
  pthread_t thread;
  struct job job = {1, fopen("a", "r")};
  if (job.stream) pthread_create(&thread, NULL, reader, &job);
}

//--- stream-in-a-global-of-a-thread
static FILE *shared;
static void *reader(void *unused) { fclose(shared); return NULL; }
int main(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, reader, NULL);
  shared = fopen("a", "r");
}

//--- stream-kept-from-a-thread
static void *reader(void *unused) { return NULL; }
int main(void) {
  pthread_t thread;
  FILE *stream = fopen("a", "r"); // breaks leak
  pthread_create(&thread, NULL, reader, NULL);
}

//--- cancelled-while-locked
static void *waiter(void *unused) { lock(&m); pause(); unlock(&m); return NULL; } // unknown held
int main(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, waiter, NULL);
  pthread_cancel(thread);
}

//--- cancelled-with-a-handler
static void again(void *unused) { lock(&m); } // unknown held relock
static void *waiter(void *unused) {
  lock(&m);
  pthread_cleanup_push(again, NULL);
  pause();
  pthread_cleanup_pop(0);
  unlock(&m);
  return NULL;
}
int main(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, waiter, NULL);
  pthread_cancel(thread);
}

//--- function-of-a-timer
static void tick(union sigval unused) { lock(&m); } // breaks held
int main(void) {
  timer_t timer;
  struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = tick};
  timer_create(CLOCK_MONOTONIC, &event, &timer);
}
