// The plugin reports only what no other file could excuse.
// RUN: echo 'import "default" rule owned: G (call erase -> in as_owner)' > %t.caret
// RUN: echo 'rule pure: G (call save -> !in draw)  rule banned: G !call legacy' >> %t.caret
// RUN: clang -fplugin=$(caretaker --plugin-path) -fplugin-arg-caretaker-spec=%t.caret -fsyntax-only -Xclang -verify -Xclang -verify-ignore-unexpected=note %s
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

void elsewhere(void), erase(void), save(void), legacy(void);
pthread_mutex_t first, second, third, fourth;

// The caller may release it, may hold it, or may be inside as_owner.
void acquire(void) { pthread_mutex_lock(&first); }
void give_back(void) { pthread_mutex_unlock(&first); }
void clear(void) { erase(); }

// The callee may release it.
static void helper(void) { elsewhere(); }
void relock_later(void) {
  pthread_mutex_lock(&second);
  helper();
  pthread_mutex_lock(&second);
}

void relock_at_once(void) {
  elsewhere();
  pthread_mutex_lock(&third);
  pthread_mutex_lock(&third); // expected-warning {{mutex_relock}}
}

void nap(void) {
  pthread_mutex_lock(&fourth);
  sleep(1); // expected-warning {{mutex_sleep}}
  pthread_mutex_unlock(&fourth);
}

void draw(void) {
  elsewhere();
  save(); // expected-warning {{pure}}
}

void old(void) { legacy(); } // expected-warning {{banned}}

static void calls_other_file(int number) { elsewhere(); }
static void calls_libc(int number) { exit(number); } // expected-warning {{signal_unsafe_call}}
void install(void) {
  signal(SIGINT, calls_other_file);
  signal(SIGTERM, calls_libc);
}
