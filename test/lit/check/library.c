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
