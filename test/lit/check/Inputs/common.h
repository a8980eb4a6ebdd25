#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define lock pthread_mutex_lock
#define unlock pthread_mutex_unlock
static pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
int input(void);
void bad(void), work(void);
