/* Included before a generated program, to run it for real: its events go to harness.c. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

unsigned enter(int function);
void leave(const unsigned *outer);
int object_event(const char *name, void *object);
FILE *open_event(void);

#define ENTER(function) unsigned outer_frames __attribute__((cleanup(leave))) = enter(function)
#define HARNESS
#define main program_main
#define pthread_mutex_lock(m) object_event("lock", m)
#define pthread_mutex_unlock(m) object_event("unlock", m)
#define fclose(f) object_event("close", f)
#define fgetc(f) object_event("use", f)
#define fopen(path, mode) open_event()
