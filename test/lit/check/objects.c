// Objects are followed through fields, the heap, out-parameters and wrappers.
// RUN: expect-findings %S/Inputs/rules.caret %s -- -include %S/Inputs/common.h

//--- heap-mutex
struct queue { int size; pthread_mutex_t mutex; };
static struct queue *make(void) { struct queue *q = malloc(sizeof *q); if (!q) abort(); return q; }
static void push(struct queue *q) { lock(&q->mutex); q->size++; unlock(&q->mutex); }
int main(void) {
  struct queue *a = make(), *b = make();
  lock(&a->mutex); push(b); unlock(&a->mutex); push(a);
}

//--- heap-mutex-twice
struct queue { int size; pthread_mutex_t mutex; };
static void push(struct queue *q) { lock(&q->mutex); unlock(&q->mutex); } // breaks relock
int main(void) { struct queue *q = malloc(sizeof *q); lock(&q->mutex); push(q); }

//--- one-wrapper-for-all
struct item { struct item *next; pthread_mutex_t mutex; };
static struct item *items;
static void hold(pthread_mutex_t *mutex) { lock(mutex); }
int main(void) {
  while (input()) { struct item *item = malloc(sizeof *item); item->next = items; items = item; }
  hold(&m);
  for (struct item *item = items; item; item = item->next) { hold(&item->mutex); unlock(&item->mutex); }
  unlock(&m);
}

//--- mutex-behind-a-global
static pthread_mutex_t *mutex;
static void use(void) { lock(mutex); work(); unlock(mutex); }
int main(void) { mutex = malloc(sizeof *mutex); while (input()) use(); }

//--- out-parameter
static int open_log(FILE **out) { *out = fopen("log", "w"); return *out ? 0 : -1; }
int main(void) { FILE *a, *b; if (open_log(&a)) return 1; if (!open_log(&b)) fclose(b); fgetc(a); fclose(a); }

//--- wrapper-used-twice
static FILE *must_open(const char *name) { FILE *f = fopen(name, "r"); if (!f) exit(1); return f; } // breaks leak
int main(void) {
  FILE *a = must_open("a"), *b = must_open("b");
  fclose(a);
  fgetc(b);
  fgetc(a); // breaks stale
  fclose(b);
}

//--- stream-on-the-heap
struct reader { char *name; FILE *in; };
static struct reader *reader_new(void) {
  struct reader *r = malloc(sizeof *r);
  if (!r) return 0;
  if (!(r->in = fopen("a", "r"))) { free(r); return 0; }
  return r;
}
static void reader_free(struct reader *r) { if (r) { fclose(r->in); free(r); } }
int main(void) { struct reader *a = reader_new(), *b = reader_new(); reader_free(a); if (b) fgetc(b->in); reader_free(b); }

//--- stream-in-a-global
static FILE *journal;
static void rotate(void) { if (journal) fclose(journal); journal = fopen("log", "a"); }
int main(void) { while (input()) rotate(); if (journal) fclose(journal); }

//--- stream-overwritten
static FILE *journal;
static void rotate(void) { journal = fopen("log", "a"); } // breaks leak
int main(void) { while (input()) rotate(); if (journal) fclose(journal); }

//--- stream-or-stdin
int main(void) {
  FILE *f = input() ? stdin : fopen("a", "r");
  if (!f) return 1;
  fgetc(f);
  if (f != stdin) fclose(f);
}

//--- cleanup-label
int main(void) {
  FILE *in = 0, *out = 0;
  if (!(in = fopen("a", "r")) || !(out = fopen("b", "w"))) goto done;
  fgetc(in);
done:
  if (out) fclose(out);
  if (in) fclose(in);
}

//--- array-of-streams
int main(void) {
  FILE *files[3];
  for (int i = 0; i < 3; i++) files[i] = fopen("a", "r");
  for (int i = 0; i < 3; i++) if (files[i]) fclose(files[i]);
}

//--- descriptor-numbers-are-reused
int main(void) {
  int first = open("a", O_RDONLY);
  if (first == -1) return 1;
  close(first);
  int second = open("b", O_RDONLY);
  if (second < 0) return 1;
  close(0);
  fsync(second);
  close(second);
}

//--- descriptor-in-a-struct
struct file { long offset; int fd; };
static void finish(struct file *f) { if (f->fd >= 0) close(f->fd); f->fd = -1; }
static void careless(struct file *f) { close(f->fd); } // breaks fd_stale
int main(void) {
  struct file a = {0, open("a", O_RDONLY)}, b = {0, open("b", O_RDONLY)};
  finish(&a); finish(&a);
  careless(&b); careless(&b);
}

//--- field-kept-through-recursion
struct archive { FILE *file; };
static void take(struct archive *archive, FILE *file) { archive->file = file; }
static void descend(struct archive *archive, struct archive *nested) {
  if (!input() || !nested) return;
  FILE *member = fopen("member", "r");
  if (!member) return;
  if (nested->file) fclose(nested->file);
  take(nested, member);
  descend(nested, 0);
}
int main(void) {
  struct archive outer, nested = {0};
  FILE *file = fopen("archive", "r");
  if (!file) return 1;
  take(&outer, file);
  while (input()) descend(&outer, &nested);
  if (nested.file) fclose(nested.file);
  fclose(file);
}
