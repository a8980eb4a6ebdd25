// Without main, each exported function is an entry, and what reaches the caller has not leaked.
// RUN: expect-findings %S/Inputs/rules.caret %s -- -include %S/Inputs/common.h

//--- returned
FILE *open_config(void) { return fopen("config", "r"); }

//--- lost-on-an-error
FILE *open_config(void) {
  FILE *f = fopen("config", "r"); // breaks leak
  if (f && fgetc(f) != '#') return 0;
  return f;
}

//--- stored-for-the-caller
struct context { int count; FILE *log; struct context *next; };
static FILE *current;
int start(struct context *c) { c->log = fopen("log", "w"); return c->log != 0; }
void start_next(struct context *c) { c->next->log = fopen("log", "w"); }
void start_global(void) { current = fopen("log", "w"); }
static void keep(struct context *c, FILE *f) { c->log = f; }
void start_by_helper(struct context *c) { keep(c, fopen("log", "w")); }
int descriptor(int *out) { *out = open("a", O_RDONLY); return *out < 0; }

//--- inside-a-new-object
struct context { FILE *log; };
struct context *create(void) {
  struct context *c = malloc(sizeof *c);
  if (c) c->log = fopen("log", "w");
  return c;
}
void attach(struct context **out) { struct context *c = *out = malloc(sizeof *c); c->log = fopen("log", "w"); }

//--- inside-a-lost-object
struct context { FILE *log; };
static void keep(struct context *c, FILE *f) { c->log = f; }
void on_the_stack(void) { struct context c; keep(&c, fopen("log", "w")); } // breaks leak
struct context *create(void) {
  struct context *c = malloc(sizeof *c);
  c->log = fopen("log", "w"); // breaks leak
  return input() ? c : 0;
}

//--- mutex-of-the-caller
struct table { pthread_mutex_t mutex; int size; };
int size(struct table *t) { lock(&t->mutex); int n = t->size; unlock(&t->mutex); return n; }
int grow(struct table *t) {
  lock(&t->mutex); // breaks held
  if (t->size > 9) return -1;
  return unlock(&t->mutex);
}

//--- globals-start-unknown
static int ready;
void prepare(void) { ready = 1; }
void use(void) { if (ready) bad(); } // breaks never

//--- opener-that-the-caller-calls-back
static FILE *open_log(void) { return fopen("log", "r"); }
void configure(void (*install)(FILE *(*opener)(void))) { install(open_log); }

//--- copied-for-the-caller
struct context { int count; FILE *log; long spare[20]; };
static struct context current;
#define OPEN struct context own = {0}; own.log = fopen("log", "w")
void by_assignment(struct context *c) { OPEN; *c = own; }
void by_memcpy(struct context *c) { OPEN; memcpy(c, &own, sizeof own); }
void to_a_global(void) { OPEN; current = own; }
struct context as_a_result(void) { OPEN; return own; }
struct context *to_a_new_object(void) {
  OPEN;
  struct context *c = malloc(sizeof *c);
  if (c) *c = own;
  else if (own.log) fclose(own.log);
  return c;
}

//--- inside-memory-of-unknown-origin
struct context { long count; FILE *log; };
char *arena(void);
struct context *create(size_t used) {
  struct context *c = (struct context *)(arena() + used);
  c->log = fopen("log", "w");
  return c;
}

//--- copied-in-part
struct context { long count; FILE *log; };
void start(struct context *c) {
  struct context own = {0};
  own.log = fopen("log", "w"); // breaks leak
  memcpy(c, &own, sizeof own.count);
}

//--- copied-to-a-local
struct context { long count[9]; FILE *log; };
void start(void) {
  struct context own = {0}, other;
  own.log = fopen("log", "w"); // breaks leak
  other = own;
}

//--- copied-for-an-unknown-length
struct context { long count; FILE *log; };
void start(struct context *c, size_t size) {
  struct context own = {0};
  own.log = fopen("log", "w"); // unknown leak
  memcpy(c, &own, size);
}

//--- callers-buffers-are-not-the-new-object
struct reader { FILE *f; int owns, size; };
struct reader *reader_open(void) {
  struct reader *r = malloc(sizeof *r);
  if (!r) return NULL;
  if (!(r->f = fopen("a", "r"))) { free(r); return NULL; }
  r->owns = 1;
  r->size = fgetc(r->f);
  return r;
}
void reader_close(struct reader *r) { if (r->owns) fclose(r->f); free(r); }
#define WITH_READER(code) struct reader *r = reader_open(); if (r) { code; reader_close(r); }
void by_store(int *size) { WITH_READER(*size = r->size) }
void by_loop(char *to, int n) { WITH_READER(for (int i = 0; i < n; i++) to[i] = fgetc(r->f)) }
void by_memset(char *to, size_t n) { WITH_READER(memset(to, 0, n)) }
void by_fread(char *to, size_t n) { WITH_READER(fread(to, 1, n, r->f)) }
void by_read(char *to, size_t n) { WITH_READER(read(0, to + 1, n)) }

//--- new-object-reached-through-the-callers-memory
struct reader { FILE *f; int is_bad; };
void use(struct reader **slot, struct reader **alias) {
  struct reader *r = calloc(1, sizeof *r);
  if (!r) return;
  *slot = r;
  (*alias)->is_bad = 1;
  if (r->is_bad) bad(); // breaks never
}

//--- library-call-into-the-new-object
struct reader { int is_bad; };
struct reader *use(char *name) {
  struct reader *r = calloc(1, sizeof *r);
  if (!r) return NULL;
  read(0, input() ? (void *)r : name, sizeof *r);
  if (r->is_bad) bad(); // breaks never
  return r;
}

//--- given-to-a-function-of-the-caller
void hand_over(void (*take)(FILE *)) {
  FILE *f = fopen("a", "r"); // unknown leak
  if (f) take(f);
}
