// A wrapper that returns the mutex it got, or else NULL, leaks nothing.
// RUN: caretaker check -s locks --rule mutex_leak %s
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t *locks;

static pthread_mutex_t *try_bucket(unsigned hash) {
  pthread_mutex_t *lock = &locks[hash & 7];
  return pthread_mutex_trylock(lock) == 0 ? lock : NULL;
}

static void *worker(void *data) {
  pthread_mutex_t *lock = try_bucket(rand());
  if (lock) pthread_mutex_unlock(lock);
  return NULL;
}

int main(void) {
  pthread_t thread;
  locks = calloc(8, sizeof *locks);
  pthread_create(&thread, NULL, worker, NULL);
}
