/* The runtime, which the generated source includes once: how words begin, unwind and end. */
#ifndef CT_RUNTIME_H
#define CT_RUNTIME_H

#include "ct_state.h"

#include "ct_report.h"

#include "ct_steps.h"

#include "ct_objects.h"

#include "ct_schedule.h"

/* The generated source defines it. */
static const struct ct_machine ct_machines[CT_AT_LEAST_ONE(CT_MACHINES)];

void ct_mark(const char *name) { (void)name; }

void ct_calling(unsigned site) { ct_now.site = site; }

unsigned ct_caller(void) {
  unsigned site = ct_now.site;
  ct_now.site = 0;
  return site;
}

/* Reports the obligations that are still open. */
CT_LOCAL void ct_end_word(void) {
  unsigned index;
  if (!CT_WATCHES_END || ct_now.has_ended)
    return;
  ct_now.has_ended = 1;
  for (index = 0; index != CT_MACHINES; ++index) {
    const struct ct_machine *machine = &ct_machines[index];
    if (!machine->end)
      continue;
    ct_judge(machine, ct_ask(machine, machine->end), 0);
    if (machine->scope != CT_ONCE && ct_now.memory) {
      struct ct_table *table = &ct_now.memory->tables[machine->table];
      while (table->count > 0)
        ct_end_object(machine, table, &table->objects[table->count - 1]);
    }
  }
}

/* What a ct_begin hook returns. It is 0, CT_BEGAN_WORD, or CT_THEN_SITE plus a site to announce
   when the function returns. */
enum { CT_BEGAN_WORD = 1, CT_THEN_SITE };

/* Starts the word of a thread, a signal handler or another entry. */
CT_LOCAL int ct_begin_word(const ct_cell *states, unsigned site) {
  unsigned char is_muted = ct_now.is_muted;
  unsigned index;
  if (!ct_suspend()) {
    ct_tell(CT_LIMIT_REACHED, "any rule", "more than CT_MAX_NESTING entries are nested", site);
    return 0;
  }
  ct_now.is_muted = is_muted;
  for (index = 0; index != CT_MACHINES; ++index)
    ct_now.state[index] = states[index];
  return CT_BEGAN_WORD;
}

/* Outside code has called the function within the current word. The site that tells so is hidden
   while it runs, and is put back for the next such call. */
CT_LOCAL int ct_called_back(void) { return CT_THEN_SITE + (int)ct_caller(); }

void ct_finish(int began) {
  if (began >= CT_THEN_SITE)
    ct_now.site = (unsigned)(began - CT_THEN_SITE);
  if (began != CT_BEGAN_WORD || ct_level == 0)
    return;
  ct_end_word();
  ct_resume();
}

/* A ct_jump holds the level, the count of frames, the heights and the depths. */
enum { CT_JUMP_HEIGHTS = 2, CT_JUMP_DEPTHS = CT_JUMP_HEIGHTS + CT_MACHINES };

void ct_setjmp(struct ct_jump *jump) {
  unsigned index;
  jump->saved[0] = ct_level;
  jump->saved[1] = ct_now.frame_count;
  for (index = 0; index != CT_MACHINES; ++index)
    jump->saved[CT_JUMP_HEIGHTS + index] = ct_now.height[index];
  for (index = 0; index != CT_DEPTHS; ++index)
    jump->saved[CT_JUMP_DEPTHS + index] = ct_now.depth[index];
}

/* Closes the frames that a longjmp has skipped, and the words of signal handlers that it left. */
CT_LOCAL void ct_unwind(const struct ct_jump *jump, unsigned site) {
  unsigned index;
  while (ct_level > jump->saved[0])
    ct_resume();
  for (index = 0; index != CT_MACHINES; ++index) {
    const struct ct_machine *machine = &ct_machines[index];
    while (machine->unwind && ct_now.height[index] > jump->saved[CT_JUMP_HEIGHTS + index]) {
      if (machine->scope == CT_ONCE)
        ct_judge(machine, ct_pop(machine, machine->unwind), site);
      else
        ct_step_each(machine, CT_POP, machine->unwind, 0, 0, site);
    }
  }
  for (index = 0; index != CT_DEPTHS; ++index)
    ct_now.depth[index] = jump->saved[CT_JUMP_DEPTHS + index];
  ct_now.frame_count = jump->saved[1];
  ct_now.site = 0;
}

void ct_exit(void) { ct_end_word(); }

#ifndef CT_FREESTANDING

/* Whether the thread has the word of `main`. Other threads have none under those of their entries.
 */
static CT_THREAD_LOCAL int ct_has_main_word;
/* After `main` has called pthread_exit, its word goes on in the thread that runs the exit handlers.
 */
static struct ct_word ct_main_word;

static void ct_adopt_main_word(void) {
  if (ct_has_main_word || ct_level > 0)
    return;
  ct_now = ct_main_word;
  ct_has_main_word = 1;
}

static void ct_leave_thread(void *thread) {
  static const struct ct_word empty;
  sigset_t all;
  if (ct_has_main_word) {
    ct_main_word = ct_now;
    atexit(ct_adopt_main_word); /* The last to be registered runs first. */
    return;
  }
  /* A handler that ran from here on would map the memory again, with no one left to free it. */
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, 0);
  if (ct_level > 0) /* The thread left its entry through pthread_exit. */
    ct_end_word();
  ct_level = 0;
  ct_now = empty;
  ct_mapped_thread = 0;
  CT_FENCE();
  munmap(thread, sizeof(struct ct_thread));
}

/* A program and its shared libraries may each hold a copy of the controller. The dynamic linker
   sends all hooks to one of them, and that one's options are at this address. */
const void *ct_copy_in_use(void);
const void *ct_copy_in_use(void) { return &ct_options; }

static int ct_is_copy_in_use(void) {
  const void *(*volatile through_linker)(void) = ct_copy_in_use;
  return through_linker() == (const void *)&ct_options;
}

static int ct_is_on(const char *name) {
  const char *value = ct_setting(name);
  return value && *value && !ct_same_text(value, "0");
}

/* 101 is the first priority that programs may use: this runs first, and ct_stop last. */
__attribute__((constructor(101))) static void ct_start(void) {
  if (ct_same_text(ct_setting("CARETAKER_ON_VIOLATION"), "log"))
    ct_options |= CT_LOG_VIOLATIONS;
  if (ct_is_on("CARETAKER_LOG"))
    ct_options |= CT_LOG_INTERVENTIONS;
  if (ct_is_on("CARETAKER_DRY_RUN"))
    ct_options |= CT_DRY_RUN;
  ct_has_thread_key = pthread_key_create(&ct_thread_key, ct_leave_thread) == 0;
  ct_has_main_word = CT_HAS_MAIN && ct_is_copy_in_use();
  if (ct_has_main_word && ct_has_thread_key) /* Any value but null makes the destructor run. */
    pthread_setspecific(ct_thread_key, &ct_main_word);
}

__attribute__((destructor(101))) static void ct_stop(void) {
  if (ct_has_main_word || ct_level > 0)
    ct_end_word();
  /* After dlclose the key's destructor would be gone. */
  if (ct_has_thread_key)
    pthread_key_delete(ct_thread_key);
}

#endif
#endif
