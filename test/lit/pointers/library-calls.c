// Callbacks, threads and handlers come from the prelude; unknown code has only what it was given.
// RUN: caretaker calls %s | FileCheck %s
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

void keep(void (*const *)(void));
void (*fetch(void))(void);
static void kept(void) {}
static void private(void) {}
static void job(void) {}
static void at_end(void) {}
static void on_alarm(int signal) {}
static void on_child(int signal, siginfo_t *info, void *context) {}
static int compare(const void *left, const void *right) { return 0; }

// CHECK-DAG: worker calls: job{{$}}
static void *worker(void *task) { (*(void (**)(void))task)(); return 0; }

int main(void) {
  void (*given)(void) = kept, (*task)(void) = job, (*list[2])(void) = {private, private};
  struct sigaction action = {.sa_sigaction = on_child, .sa_flags = SA_SIGINFO};
  pthread_t thread;
  // CHECK-DAG: [[@LINE+1]]: main is called back in: compare{{$}}
  qsort(list, 2, sizeof *list, compare);
  // CHECK-DAG: [[@LINE+1]]: main is called back in: kept{{$}}
  keep(&given);
  // CHECK-DAG: [[@LINE+1]]: main calls: kept, outside code{{$}}
  fetch()();
  pthread_create(&thread, 0, worker, &task);
  signal(SIGALRM, on_alarm);
  sigaction(SIGCHLD, &action, 0);
  atexit(at_end);
}
// CHECK: threads: worker{{$}}
// CHECK-NEXT: signal handlers: on_alarm, on_child{{$}}
// CHECK-NEXT: exit handlers: at_end{{$}}
// CHECK-NEXT: known to outside code: kept{{$}}
// CHECK: assumed: Functions without a body (fetch, keep)
