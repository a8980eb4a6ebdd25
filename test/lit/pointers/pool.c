// When one value points to too many objects, they are kept by member, and members stay apart.
// RUN: caretaker calls %s --argument-of pthread_mutex_lock --argument-of fclose \
// RUN:   --argument-of close --follow open | FileCheck %s
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define HEADER struct header *next; void (*show)(void)
struct header { HEADER; };
struct stream { HEADER; FILE *in, *out; void (*flush)(void); int descriptor; };
struct queue { HEADER; pthread_mutex_t head, tail; void (*wake)(void); };

static void show(void) {}
static void flush(void) {}
static void wake(void) {}
static struct header *all;
static void enlist(struct header *object) { object->next = all; all = object; }

#define TIMES4(x) x; x; x; x
int main(void) {
  TIMES4(TIMES4(TIMES4(enlist(malloc(200)))));
  struct stream *stream = (struct stream *)all, copy;
  struct queue *queue = (struct queue *)all->next;
  stream->show = show;
  stream->flush = flush;
  queue->wake = wake;
  stream->in = fopen("in", "r");
  stream->out = fopen("out", "w");
  stream->descriptor = open("raw", O_RDONLY);
  copy = *stream;

  // CHECK: main calls: show{{$}}
  all->show();
  // CHECK-NEXT: main calls: flush{{$}}
  copy.flush();
  // CHECK-NEXT: main calls: wake{{$}}
  queue->wake();
  // CHECK-NEXT: main gives pthread_mutex_lock: queue+56 in the heap{{$}}
  pthread_mutex_lock(&queue->tail);
  // CHECK-NEXT: main gives fclose: opened in main at line 29{{$}}
  fclose(stream->in);
  // CHECK-NEXT: main gives close: opened in main at line 31{{$}}
  close(copy.descriptor);
}
// CHECK: assumed: In memory that many pointers share
