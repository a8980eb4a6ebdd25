/* The state of a controller. It is a set of machines: deterministic visibly pushdown transducers
   that the hooks drive. The generated source defines, before it includes this file:

     ct_cell           an unsigned type that holds every state, stack symbol and output
     CT_MACHINES       how many machines there are
     CT_STACKS         how many of them need a stack of symbols
     CT_TABLES         how many of them run once for each object
     CT_DEPTHS         how many `depth` counters there are
     CT_SCHEDULES      how many schedules there are
     CT_FRAME_NAMES    the functions whose open frames a report names, each with a comma
     CT_FRAME_COUNT    where those frames are counted: `frame_count`, or a machine's height
     CT_WATCHES_END    whether some machine has something to say when a word ends */
#ifndef CT_STATE_H
#define CT_STATE_H

#define CT_AT_LEAST_ONE(count) ((count) > 0 ? (count) : 1)

/* One entry of a table. A row has one for each state; a row that pops has one such for each
   symbol. */
struct ct_step {
  ct_cell next;
  ct_cell pushed;
  ct_cell output;
} __attribute__((aligned(4)));

#define ct_no_row ((const struct ct_step *)0)

/* Outputs. In the table of a decision the output is the option to take instead. */
enum { CT_FINE, CT_BROKEN, CT_FORGET };

/* A counter stands for a stack with symbol 0 at the bottom and symbol 1 above. */
enum ct_form { CT_FINITE, CT_COUNTER, CT_STACK };
enum ct_scope { CT_ONCE, CT_EACH_VALUE, CT_EACH_BIRTH };

struct ct_machine {
  unsigned index;
  enum ct_form form;
  enum ct_scope scope;
  unsigned states;
  unsigned stack; /* its index among the stacks */
  unsigned table; /* its index among the tables of objects */
  enum ct_report_kind kind;
  const char *rule;
  const char *message;
  const struct ct_step *unwind; /* pops a frame that longjmp skips */
  const struct ct_step *end;    /* may be null */
};

/* Where a schedule's generator is. `lead` is 2 if `letter` is that of the next firing, and
   less by the letters that are still to be generated. */
struct ct_progress {
  size_t size;
  int state, letter;
  unsigned char lead, is_stuck;
};

/* Where the machines are in the word of one thread or signal handler. All zero at its start. */
struct ct_word {
  size_t height[CT_AT_LEAST_ONE(CT_MACHINES)];
  size_t depth[CT_AT_LEAST_ONE(CT_DEPTHS)];
  /* Zero until `memory` is set, so that a push has one test to make. */
  size_t capacity;
  struct ct_memory *memory;
  size_t frame_count;
  unsigned frames[CT_MAX_FRAMES];
  /* The call site that is about to enter a function whose hooks ask for it, or whose body-less
     callee may call back an entry. */
  unsigned site;
  ct_cell state[CT_AT_LEAST_ONE(CT_MACHINES)];
  /* A broken rule stays broken, so it is reported once. */
  unsigned char is_broken[CT_AT_LEAST_ONE(CT_MACHINES)];
  struct ct_progress schedules[CT_AT_LEAST_ONE(CT_SCHEDULES)];
  unsigned char is_muted;
  unsigned char has_ended;
};

struct ct_object {
  ct_value key;
  uint32_t next;    /* in its bucket, counting from 1 */
  uint32_t serial;  /* tells it from earlier objects with this key */
  uint32_t unequal; /* how many of its stack symbols differ from the machine's own */
  unsigned site;    /* where it was first seen */
  ct_cell state;
  ct_cell popped;
  unsigned char is_broken;
};

/* A stack symbol in which an object differs from its machine. */
struct ct_difference {
  ct_value key;
  size_t height;
  uint32_t serial;
  ct_cell symbol;
};

/* Fibonacci hashing, which spreads aligned addresses and small integers alike. */
#define CT_BUCKET(key) ((uint32_t)((uint64_t)(key) * 0x9E3779B97F4A7C15u >> 32) % CT_MAX_OBJECTS)

struct ct_table {
  uint32_t count;
  uint32_t serial;
  size_t difference_count;
  uint32_t buckets[CT_TABLES ? CT_MAX_OBJECTS : 1];
  struct ct_object objects[CT_TABLES ? CT_MAX_OBJECTS : 1];
  struct ct_difference differences[CT_TABLES && CT_STACKS ? CT_MAX_OBJECTS : 1];
};

/* The large parts of a word. They never move, since a signal may interrupt any hook. */
struct ct_memory {
  ct_cell stacks[CT_AT_LEAST_ONE(CT_STACKS)][CT_STACKS ? CT_MAX_DEPTH : 1];
  struct ct_table tables[CT_AT_LEAST_ONE(CT_TABLES)];
  int schedules[CT_AT_LEAST_ONE(CT_SCHEDULES)][CT_SCHEDULES ? CT_MAX_SCHEDULE : 1];
};

struct ct_thread {
  struct ct_word suspended[CT_MAX_NESTING];
  struct ct_memory memory[CT_MAX_NESTING];
};

static CT_THREAD_LOCAL struct ct_word ct_now;
/* How many words are suspended under `ct_now`. */
static CT_THREAD_LOCAL unsigned ct_level;

#ifdef CT_FREESTANDING

static CT_THREAD_LOCAL struct ct_thread ct_only_thread;
CT_INLINE struct ct_thread *ct_this_thread(void) { return &ct_only_thread; }

#else

static CT_THREAD_LOCAL struct ct_thread *ct_mapped_thread;
/* Its destructor ends the words of a thread and unmaps its memory. */
static pthread_key_t ct_thread_key;
static int ct_has_thread_key;

CT_COLD struct ct_thread *ct_map_thread(void) {
  static const char failure[] = "caretaker: cannot map memory for the controller\n";
  int saved_errno = errno;
  struct ct_thread *none = 0, *thread = (struct ct_thread *)ct_map(sizeof *thread);
  if (!thread) {
    ct_print(failure, sizeof failure - 1);
    ct_abort();
  }
  if (!__atomic_compare_exchange_n(&ct_mapped_thread, &none, thread, 0, __ATOMIC_RELAXED,
                                   __ATOMIC_RELAXED))
    munmap(thread, sizeof *thread); /* A signal handler was faster. */
  else if (ct_has_thread_key)
    pthread_setspecific(ct_thread_key, thread);
  errno = saved_errno;
  return ct_mapped_thread;
}

CT_INLINE struct ct_thread *ct_this_thread(void) {
  return CT_RARELY(!ct_mapped_thread) ? ct_map_thread() : ct_mapped_thread;
}

#endif

CT_INLINE struct ct_memory *ct_this_memory(void) {
  if (CT_RARELY(!ct_now.memory)) {
    ct_now.memory = &ct_this_thread()->memory[ct_level];
    ct_now.capacity = CT_MAX_DEPTH;
  }
  return ct_now.memory;
}

/* Sets the current word aside and starts an empty one. Returns 0 if too many are open. */
CT_LOCAL int ct_suspend(void) {
  static const struct ct_word empty;
  struct ct_thread *thread = ct_this_thread();
  unsigned level = ct_level;
  if (level + 1 >= CT_MAX_NESTING)
    return 0;
  ct_level = level + 1;
  CT_FENCE();
  thread->suspended[level] = ct_now;
  CT_FENCE();
  ct_now = empty;
  return 1;
}

/* Drops the current word for the one under it. */
CT_LOCAL void ct_resume(void) {
  unsigned index;
  for (index = 0; ct_now.memory && index != CT_TABLES; ++index) {
    struct ct_table *table = &ct_now.memory->tables[index];
    while (table->count > 0)
      table->buckets[CT_BUCKET(table->objects[--table->count].key)] = 0;
    table->difference_count = 0;
  }
  ct_now = ct_this_thread()->suspended[ct_level - 1];
  CT_FENCE();
  --ct_level;
}

#endif
