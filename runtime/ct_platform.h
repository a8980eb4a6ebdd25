/* All that the runtime needs from a system. With CT_FREESTANDING it needs nothing. */
#ifndef CT_PLATFORM_H
#define CT_PLATFORM_H

#if !defined(CT_FREESTANDING) && !__STDC_HOSTED__
#define CT_FREESTANDING 1
#endif
#if !defined(CT_FREESTANDING) && !defined(_DEFAULT_SOURCE)
#define _DEFAULT_SOURCE 1
#endif

#include "caretaker.h"

#define CT_INLINE static inline __attribute__((always_inline, unused))
#define CT_LOCAL static __attribute__((unused))
#define CT_COLD static __attribute__((cold, noinline, unused))
#define CT_RARELY(condition) __builtin_expect(!!(condition), 0)
/* Keeps the compiler from moving stores across a point where a signal handler may look. */
#define CT_FENCE() __atomic_signal_fence(__ATOMIC_SEQ_CST)

#ifdef CT_FREESTANDING

#ifndef CT_THREAD_LOCAL
#define CT_THREAD_LOCAL
#endif
#ifndef CT_SET_ERRNO
#define CT_SET_ERRNO(value) ((void)0)
#endif
#ifndef CT_MAX_DEPTH
#define CT_MAX_DEPTH 256
#endif
#ifndef CT_MAX_OBJECTS
#define CT_MAX_OBJECTS 64
#endif

CT_INLINE int ct_get_errno(void) { return 0; }
CT_INLINE void ct_restore_errno(int value) { (void)value; }
CT_INLINE void ct_print(const char *text, size_t length) { (void)text, (void)length; }
CT_INLINE void ct_abort(void) { __builtin_trap(); }

#else

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* The other models may allocate at first use, which a signal handler must not. */
#ifndef CT_THREAD_LOCAL
#if defined(__PIC__) && !defined(__PIE__)
#define CT_THREAD_LOCAL __thread __attribute__((tls_model("initial-exec")))
#else
#define CT_THREAD_LOCAL __thread
#endif
#endif
#ifndef CT_SET_ERRNO
#define CT_SET_ERRNO(value) (errno = (value))
#endif
/* More frames than 64 MiB of C stack can hold. Only the pages in use take memory. */
#ifndef CT_MAX_DEPTH
#define CT_MAX_DEPTH (1 << 22)
#endif
#ifndef CT_MAX_OBJECTS
#define CT_MAX_OBJECTS (1 << 18)
#endif

CT_INLINE int ct_get_errno(void) { return errno; }
CT_INLINE void ct_restore_errno(int value) { errno = value; }
CT_INLINE void ct_abort(void) { abort(); }

CT_LOCAL void ct_print(const char *text, size_t length) {
  while (length > 0) {
    ssize_t written = write(STDERR_FILENO, text, length);
    if (written < 0 && errno == EINTR)
      continue;
    if (written <= 0)
      return;
    text += written;
    length -= (size_t)written;
  }
}

/* Zeroed address space, or null. */
CT_LOCAL void *ct_map(size_t size) {
  void *start =
      mmap(0, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return start == MAP_FAILED ? 0 : start;
}

/* Whoever starts a set-user-ID program must not be able to switch its controller off. */
CT_LOCAL const char *ct_setting(const char *name) {
#ifdef __GLIBC__
  extern char *secure_getenv(const char *);
  return secure_getenv(name);
#else
  return getuid() == geteuid() && getgid() == getegid() ? getenv(name) : 0;
#endif
}

#endif

/* The words that can be open in a thread: its own, those of nested signal handlers, a report's. */
#ifndef CT_MAX_NESTING
#define CT_MAX_NESTING 8
#endif
/* The cells of a schedule's stack. The squares take 4 * sqrt(n) of them after n steps. */
#ifndef CT_MAX_SCHEDULE
#define CT_MAX_SCHEDULE CT_MAX_DEPTH
#endif
/* The open frames that a report can name. */
#ifndef CT_MAX_FRAMES
#define CT_MAX_FRAMES 16
#endif

/* The tests of `where` conditions. */

CT_LOCAL int ct_same_text(const char *left, const char *right) {
  if (!left)
    return 0;
  while (*left && *left == *right)
    ++left, ++right;
  return *left == *right;
}

CT_INLINE int ct_is_string(ct_value pointer, const char *text) {
  return ct_same_text((const char *)(intptr_t)pointer, text);
}

/* POSIX has no way to ask, so this knows the layouts of glibc and musl. */
CT_INLINE int ct_is_recursive_mutex(ct_value pointer) {
#if defined(CT_FREESTANDING)
  return (void)pointer, 0;
#elif defined(__GLIBC__)
  return pointer && (((const pthread_mutex_t *)(intptr_t)pointer)->__data.__kind & 3) == 1;
#else
  return pointer && (*(const int *)(intptr_t)pointer & 3) == 1;
#endif
}

/* A condition never traps: what C leaves undefined wraps around, or is 0. */
CT_INLINE int64_t ct_divide(int64_t a, int64_t b) {
  return b == 0 ? 0 : b == -1 ? (int64_t)(0 - (uint64_t)a) : a / b;
}
CT_INLINE int64_t ct_remainder(int64_t a, int64_t b) { return b == 0 || b == -1 ? 0 : a % b; }
CT_INLINE uint64_t ct_divide_unsigned(uint64_t a, uint64_t b) { return b == 0 ? 0 : a / b; }
CT_INLINE uint64_t ct_remainder_unsigned(uint64_t a, uint64_t b) { return b == 0 ? 0 : a % b; }

#endif
