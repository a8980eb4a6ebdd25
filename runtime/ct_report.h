/* Reports. They use neither stdio nor the heap, so they are safe in signal handlers. */
#ifndef CT_REPORT_H
#define CT_REPORT_H

/* The generated source defines it. Site 0 is not known. */
static const struct ct_place ct_places[CT_PLACES];

static ct_handler *ct_own_handler;
static unsigned ct_options;

void ct_set_handler(ct_handler *handler) {
  __atomic_store_n(&ct_own_handler, handler, __ATOMIC_RELEASE);
}

void ct_set_options(unsigned options) { __atomic_store_n(&ct_options, options, __ATOMIC_RELAXED); }

CT_INLINE unsigned ct_has_option(unsigned options) {
  return __atomic_load_n(&ct_options, __ATOMIC_RELAXED) & options;
}

/* Most reports fit, and go out in one write, so that those of threads do not mix. */
struct ct_text {
  size_t length;
  char bytes[512];
};

CT_LOCAL void ct_add(struct ct_text *text, const char *more) {
  for (; *more; ++more) {
    if (text->length == sizeof text->bytes) {
      ct_print(text->bytes, text->length);
      text->length = 0;
    }
    text->bytes[text->length++] = *more;
  }
}

CT_LOCAL void ct_add_number(struct ct_text *text, const char *before, size_t number) {
  char digits[24], *first = digits + sizeof digits - 1;
  *first = 0;
  do
    *--first = (char)('0' + number % 10);
  while (number /= 10);
  ct_add(text, before);
  ct_add(text, first);
}

CT_LOCAL void ct_print_report(const struct ct_report *report) {
  static const char *const before[] = {"rule '", "assumption '", "cannot follow '",
                                       "stepped in for '", "would step in for '"};
  struct ct_text text;
  size_t frame;
  text.length = 0;
  ct_add(&text, "caretaker: ");
  if (*report->place.file) {
    ct_add(&text, report->place.file);
    ct_add_number(&text, ":", report->place.line);
    ct_add_number(&text, ":", report->place.column);
    ct_add(&text, ": ");
  }
  ct_add(&text, before[report->kind]);
  ct_add(&text, report->rule);
  ct_add(&text, report->kind <= CT_ASSUMPTION_BROKEN ? "' is violated" : "'");
  if (*report->place.function) {
    ct_add(&text, " in ");
    ct_add(&text, report->place.function);
  }
  if (*report->message) {
    ct_add(&text, ": ");
    ct_add(&text, report->message);
  }
  for (frame = 0; frame < report->frame_count; ++frame) {
    ct_add(&text, frame ? " > " : "\n  open frames: ");
    ct_add(&text, report->frames[frame]);
  }
  if (report->frames_left_out) {
    ct_add_number(&text, " > and ", report->frames_left_out);
    ct_add(&text, " more");
  }
  ct_add(&text, "\n");
  ct_print(text.bytes, text.length);
}

CT_COLD void ct_tell(enum ct_report_kind kind, const char *rule, const char *message,
                     unsigned site) {
  ct_handler *handler = __atomic_load_n(&ct_own_handler, __ATOMIC_ACQUIRE);
  int saved_errno = ct_get_errno();
  const char *frames[CT_MAX_FRAMES];
  /* Hooks placed by hand may have closed more frames than they opened. */
  size_t depth = (ptrdiff_t)ct_now.frame_count < 0 ? 0 : ct_now.frame_count;
  struct ct_report report;
  if (ct_now.is_muted)
    return;
  report.kind = kind;
  report.rule = rule;
  report.message = message;
  report.place = ct_places[site < CT_PLACES ? site : 0];
  report.frames = frames;
  report.frame_count = 0;
  for (; CT_KEEPS_FRAMES && report.frame_count < depth && report.frame_count < CT_MAX_FRAMES;
       ++report.frame_count)
    frames[report.frame_count] = ct_now.frames[report.frame_count];
  report.frames_left_out = depth - report.frame_count;

  /* The handler may run hooks, which must not disturb the hook that is reporting. */
  if (handler && ct_suspend()) {
    ct_now.is_muted = 1;
    handler(&report);
    ct_resume();
  } else {
    ct_print_report(&report);
    if (kind <= CT_LIMIT_REACHED && !ct_has_option(CT_LOG_VIOLATIONS | CT_DRY_RUN))
      ct_abort();
  }
  ct_restore_errno(saved_errno);
}

/* Reports the first failure of a machine. One that remembers nothing can go on reporting. */
CT_COLD void ct_fail(const struct ct_machine *machine, enum ct_report_kind kind,
                     const char *message, unsigned site) {
  if (ct_now.is_broken[machine->index])
    return;
  ct_now.is_broken[machine->index] = machine->states > 1 || machine->form != CT_FINITE;
  ct_tell(kind, machine->rule, message, site);
}

CT_INLINE void ct_judge(const struct ct_machine *machine, unsigned output, unsigned site) {
  if (CT_RARELY(output == CT_BROKEN))
    ct_fail(machine, machine->kind, machine->message, site);
}

/* The controller wants to deny or insert. Returns whether it does. */
CT_COLD int ct_step_in(const char *rule, const char *action, unsigned site) {
  if (ct_has_option(CT_DRY_RUN) || ct_now.is_muted) {
    ct_tell(CT_WOULD_STEP_IN, rule, action, site);
    return 0;
  }
  if (ct_has_option(CT_LOG_INTERVENTIONS))
    ct_tell(CT_STEPPED_IN, rule, action, site);
  return 1;
}

CT_INLINE void ct_log_choice(const char *rule, const char *action, unsigned site) {
  if (CT_RARELY(ct_has_option(CT_LOG_INTERVENTIONS)))
    ct_tell(CT_STEPPED_IN, rule, action, site);
}

#endif
