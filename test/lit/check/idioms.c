// Ways of writing C that tend to draw false alarms, and near misses of them that are real faults.
// RUN: expect-findings %S/Inputs/rules.caret %s -- -include %S/Inputs/common.h

//--- copy-of-a-written-global
static struct options { int locking, verbose; } defaults = {0, 0};
int main(void) {
  defaults.verbose = input();
  struct options own = defaults;
  if (own.locking) bad();
}

//--- handler-registered-on-a-condition
static void release(void) { unlock(&m); }
int main(void) {
  int shared = input();
  if (shared) lock(&m);
  if (shared) atexit(release);
}

//--- handler-registered-on-another-condition
static void release(void) { unlock(&m); } // breaks stray
int main(void) {
  int shared = input();
  if (shared) { lock(&m); atexit(release); }
  else if (input()) atexit(release);
}

//--- device-register
static volatile int ready;
int main(void) {
  ready = 0;
  while (!ready) continue;
  bad(); // breaks never
}

//--- error-code-ladder
static int step(FILE *f) { return fgetc(f) == EOF ? -EIO : 0; }
static int run(void) {
  int error = 0;
  FILE *in = fopen("a", "r"), *out = NULL;
  if (!in) { error = -errno; goto done; }
  if (!(out = fopen("b", "w"))) { error = -ENOENT; goto close_in; }
  if ((error = step(in))) goto close_out;
  error = step(out);
close_out: fclose(out);
close_in: fclose(in);
done: return error;
}
int main(void) { return run() < 0; }

//--- status-tells-who-holds
enum status { BUSY = -2, FAILED, HELD };
static enum status acquire(void) {
  if (pthread_mutex_trylock(&m)) return BUSY;
  if (input()) { unlock(&m); return FAILED; }
  return HELD;
}
int main(void) {
  for (int tries = 0; tries < 5; tries++)
    switch (acquire()) {
    case HELD: work(); unlock(&m); return 0;
    case BUSY: sleep(1); continue;
    default: return 1;
    }
}

//--- out-flag
static void maybe_take(bool *taken) { *taken = input() > 3 && pthread_mutex_trylock(&m) == 0; }
int main(void) { bool taken; maybe_take(&taken); work(); if (taken) unlock(&m); }

//--- pointer-as-flag
int main(void) {
  pthread_mutex_t *held = NULL;
  while (input()) {
    if (!held && input()) lock(held = &m);
    if (held && input()) { unlock(held); held = NULL; }
  }
  if (held) unlock(held);
}

//--- ordered-pair
struct account { pthread_mutex_t mutex; int money; };
static struct account first, second;
static void transfer(struct account *a, struct account *b) {
  if (a == b) return;
  lock(a < b ? &a->mutex : &b->mutex); lock(a < b ? &b->mutex : &a->mutex);
  a->money--, b->money++;
  unlock(&a->mutex); unlock(&b->mutex);
}
int main(void) { while (input()) transfer(input() ? &first : &second, input() ? &first : &second); }

//--- pair-that-may-be-one
struct account { pthread_mutex_t mutex; };
static struct account first, second;
static void transfer(struct account *a, struct account *b) {
  lock(&a->mutex);
  lock(&b->mutex); // breaks relock
  unlock(&b->mutex); if (a != b) unlock(&a->mutex);
}
int main(void) { transfer(&first, input() ? &first : &second); }

//--- operations-table
struct operations { void (*enter)(void), (*leave)(void); };
static void take(void) { lock(&m); }
static void drop(void) { unlock(&m); }
static void nothing(void) {}
static const struct operations threaded = {take, drop}, single = {nothing, nothing};
int main(void) {
  const struct operations *with = input() ? &threaded : &single;
  while (input()) { with->enter(); work(); with->leave(); }
}

//--- hooks-set-at-run-time
static void (*enter)(void), (*leave)(void);
static void take(void) { lock(&m); }
static void drop(void) { unlock(&m); }
int main(void) {
  if (input()) enter = take, leave = drop;
  if (enter) enter();
  if (leave) leave();
}

//--- nesting-counter
static int depth;
static void enter(void) { if (depth++ == 0) lock(&m); }
static void leave(void) { if (--depth == 0) unlock(&m); }
static void inner(void) { enter(); leave(); }
int main(void) { while (input()) { enter(); if (input()) inner(); leave(); sleep(1); } }

//--- release-every-so-often
int main(void) {
  lock(&m);
  for (unsigned i = 0; input(); i++)
    if (i % 64 == 63) { unlock(&m); sleep(1); lock(&m); }
  unlock(&m);
}

//--- even-and-odd-turns
int main(void) {
  for (int i = 0; i < 10; i++)
    if (i & 1) unlock(&m); else lock(&m);
}

//--- mode-from-a-string
int main(int argc, char **argv) {
  bool is_stdin = argc < 2 || strcmp(argv[1], "-") == 0;
  FILE *f = is_stdin ? stdin : fopen(argv[1], "r");
  if (!f) return 1;
  fgetc(f);
  if (!is_stdin) fclose(f);
}

//--- argument-count-twice
int main(int argc, char **argv) {
  FILE *f = NULL;
  if (argc > 2 && !(f = fopen(argv[2], "r"))) return 1;
  work();
  if (argc >= 3) fclose(f);
}

//--- argument-count-off-by-one
int main(int argc, char **argv) {
  FILE *f = NULL;
  if (argc > 2 && !(f = fopen(argv[2], "r"))) return 1; // breaks leak
  if (argc > 3) fclose(f);
}

//--- rotated-log
static FILE *log_file;
static void rotate(void) { FILE *next = fopen("log", "a"); if (!next) return; if (log_file) fclose(log_file); log_file = next; }
int main(void) { while (input()) { rotate(); if (log_file) fgetc(log_file); } if (log_file) fclose(log_file); }

//--- swapped-streams
int main(void) {
  FILE *a = fopen("a", "r"); if (!a) return 1;
  FILE *b = fopen("b", "r"); if (!b) { fclose(a); return 1; }
  while (input()) { FILE *t = a; a = b; b = t; fgetc(a); }
  fclose(a); fclose(b);
}

//--- returned-struct
struct result { FILE *file; int error; };
static struct result attempt(void) { FILE *f = fopen("a", "r"); return (struct result){f, f ? 0 : 5}; }
int main(void) { struct result r = attempt(); if (r.error) return 1; fclose(r.file); }

//--- returned-large-struct
struct reader { FILE *file; long line, column; char name[16]; };
static struct reader start(void) { struct reader r = {0}; r.file = fopen("a", "r"); return r; }
static void stop(struct reader r) { if (r.file) fclose(r.file); }
int main(void) { struct reader r = start(); stop(r); }

//--- tagged-union
struct source { enum { NONE, STREAM, DESCRIPTOR } kind; union { FILE *f; int d; }; };
static void finish(struct source *s) { if (s->kind == STREAM) fclose(s->f); else if (s->kind == DESCRIPTOR) close(s->d); }
int main(void) {
  struct source s = {NONE};
  if (input()) { if ((s.f = fopen("a", "r"))) s.kind = STREAM; }
  else if ((s.d = open("a", O_RDONLY)) >= 0) s.kind = DESCRIPTOR;
  finish(&s);
}

//--- reference-count
struct shared { int references; FILE *f; };
static void put(struct shared *s) { if (--s->references == 0) { fclose(s->f); free(s); } }
int main(void) {
  struct shared *s = malloc(sizeof *s);
  if (!s || !(s->f = fopen("a", "r"))) return 1;
  s->references = 1;
  if (input()) { s->references++; fgetc(s->f); put(s); }
  fgetc(s->f);
  put(s);
}

//--- destructor-callback
struct box { void *item; void (*destroy)(void *); };
static void close_item(void *f) { fclose(f); }
static void empty(struct box *b) { if (b->item) b->destroy(b->item); }
int main(void) {
  struct box a = {fopen("a", "r"), close_item}, b = {malloc(3), free};
  empty(&b); empty(&a);
}

//--- once
static pthread_once_t once = PTHREAD_ONCE_INIT;
static void set_up(void) { lock(&m); unlock(&m); }
int main(void) { pthread_once(&once, set_up); lock(&m); unlock(&m); }

//--- static-local-toggle
static void toggle(void) { static bool held; if (held) unlock(&m); else lock(&m); held = !held; }
int main(void) { while (input()) { toggle(); work(); toggle(); } }

//--- lock-as-a-loop-macro
#define WITH(x) for (int once_ = (lock(x), 1); once_; once_ = (unlock(x), 0))
int main(void) { while (input()) { WITH(&m) work(); sleep(1); } }

//--- break-out-of-the-loop-macro
#define WITH(x) for (int once_ = (lock(x), 1); once_; once_ = (unlock(x), 0))
int main(void) {
  WITH(&m) if (input()) break; // breaks held
}

//--- expected-and-asserted
#include <assert.h>
int main(void) {
  int r = pthread_mutex_trylock(&m);
  if (__builtin_expect(!!(r != 0), 0)) { r = lock(&m); assert(r == 0); }
  unlock(&m);
}

//--- hand-over-hand
struct node { pthread_mutex_t mutex; struct node *next; };
static struct node c, b = {.next = &c}, a = {.next = &b};
int main(void) {
  struct node *at = &a;
  lock(&at->mutex);
  while (at->next && input()) { struct node *next = at->next; lock(&next->mutex); unlock(&at->mutex); at = next; }
  unlock(&at->mutex);
}

//--- list-of-streams
struct item { FILE *f; struct item *next; };
int main(void) {
  struct item second = {fopen("b", "r")}, first = {fopen("a", "r"), &second};
  for (struct item *i = &first; i; i = i->next) if (i->f) fclose(i->f);
}

//--- container-of
#include <stddef.h>
struct link { struct link *next; };
struct job { pthread_mutex_t mutex; struct link link; };
static void finish(struct link *l) { unlock(&((struct job *)((char *)l - offsetof(struct job, link)))->mutex); }
int main(void) { struct job *j = calloc(1, sizeof *j); if (!j) return 1; lock(&j->mutex); finish(&j->link); }

//--- variadic-helper
#include <stdarg.h>
static void fail(const char *format, ...) { va_list a; va_start(a, format); vfprintf(stderr, format, a); va_end(a); exit(1); }
int main(void) { int d = open("a", O_RDONLY); if (d < 0) fail("%d", d); if (d == -1) bad(); close(d); }

//--- size-arithmetic
int main(void) {
  size_t length = (unsigned)input(), room = 64;
  if (length > room - 8) return 1;
  if (length + 8 > room) bad();
  unsigned char small = length;
  if (small * 4 > 224) bad();
  if (small * 4 == 224) bad(); // breaks never
}

//--- float-condition
double measure(void);
int main(void) {
  bool slow = measure() > 0.5;
  if (slow) lock(&m);
  if (slow) unlock(&m);
}

//--- float-compared-twice
double measure(void);
int main(void) {
  double load = measure();
  if (load > 0.5) lock(&m);
  if (load > 0.5) unlock(&m);
}

//--- character-of-a-string
static void with(const char *mode) { if (mode[0] == 'l') lock(&m); work(); if (*mode == 'l') unlock(&m); }
int main(void) { with("lock"); with("none"); }

//--- string-compared
static void command(const char *name) { if (!strcmp(name, "lock")) lock(&m); else if (strcmp(name, "unlock") == 0) unlock(&m); }
int main(void) { command("lock"); command("other"); command("unlock"); }

//--- length-of-a-literal
int main(void) { const char *s = "abc"; if (strlen(s) != 3) bad(); }

//--- thread-with-its-own-argument
struct task { pthread_mutex_t *mutex; int rounds; };
static void *worker(void *given) { struct task *t = given; for (int i = 0; i < t->rounds; i++) { lock(t->mutex); unlock(t->mutex); } return NULL; }
int main(void) { pthread_t id; struct task t = {&m, input()}; pthread_create(&id, NULL, worker, &t); pthread_join(id, NULL); }

//--- queue-of-a-thread
struct queue { pthread_mutex_t mutex; pthread_cond_t ready; int size; bool closed; };
static void *consume(void *given) {
  struct queue *q = given;
  for (;;) {
    lock(&q->mutex);
    while (!q->size && !q->closed) pthread_cond_wait(&q->ready, &q->mutex);
    if (q->closed) { unlock(&q->mutex); return NULL; }
    q->size--; unlock(&q->mutex); sleep(1);
  }
}
int main(void) {
  struct queue *q = calloc(1, sizeof *q); pthread_t id;
  if (!q) return 1;
  pthread_create(&id, NULL, consume, q);
  lock(&q->mutex); q->closed = true; unlock(&q->mutex);
}

//--- pointer-swapped-by-a-thread
static pthread_mutex_t other, *current = &m;
static void *swap(void *unused) { current = &other; return NULL; }
int main(void) { // unknown held stray
  pthread_t id; pthread_create(&id, NULL, swap, NULL);
  lock(current); unlock(current);
}

//--- struct-copied-while-a-thread-writes
static struct state { long stop, count, spare; } shared;
static void *stopper(void *unused) { shared.stop = 1; return NULL; }
int main(void) {
  pthread_t id; shared.stop = 0; pthread_create(&id, NULL, stopper, NULL);
  struct state seen = shared;
  if (seen.stop) bad(); // breaks never
}

//--- name-compared-twice
int main(int argc, char **argv) {
  FILE *f = strcmp(argv[1], "-") ? fopen(argv[1], "r") : stdin;
  if (!f) return 1;
  fgetc(f);
  if (strcmp(argv[1], "-") != 0) fclose(f);
}

//--- name-changed-in-between
int main(void) {
  char name[8];
  if (!fgets(name, sizeof name, stdin) || strcmp(name, "-") || strlen(name) > 3) return 1;
  if (strcmp(name + 1, "-")) work();
  if (input()) {
    name[2] = input();
    if (strlen(name) > 3) bad(); // breaks never
  } else if (input()) {
    if (strcmp(name + 1, "-")) bad(); // breaks never
  } else if (strcmp(name, "+")) bad(); // breaks never
}

//--- order-of-literals
int main(void) {
  const char *early = "a", *late = "b";
  if (strcmp(early, late) >= 0 || strcmp(late, early) <= 0) bad();
  if (strcmp(early, late) < 0) bad(); // breaks never
}

//--- struct-returned-through-a-pointer
struct pair { void (*action)(void); long count; };
static void wrong(void) { bad(); } // breaks never
static struct pair make(void) { return (struct pair){wrong, 2}; }
static struct pair pass_on(struct pair (*maker)(void)) { return maker(); }
int main(void) { struct pair p = pass_on(make); if (p.count != 2) bad(); p.action(); }
