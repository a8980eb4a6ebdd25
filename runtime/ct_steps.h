/* The steps of a machine: the hot path. Each returns the table's output. */
#ifndef CT_STEPS_H
#define CT_STEPS_H

CT_INLINE unsigned ct_greater(unsigned a, unsigned b) { return a > b ? a : b; }

CT_INLINE unsigned ct_ask(const struct ct_machine *machine, const struct ct_step *row) {
  return row[machine->states > 1 ? ct_now.state[machine->index] : 0].output;
}

CT_INLINE unsigned ct_move(const struct ct_machine *machine, const struct ct_step *row) {
  if (machine->states > 1) {
    row += ct_now.state[machine->index];
    ct_now.state[machine->index] = row->next;
  }
  return row->output;
}

/* The first push of a word, or one too many. Frames past the limit are only counted. */
CT_COLD void ct_push_slowly(const struct ct_machine *machine, size_t height, ct_cell symbol) {
  if (height < CT_MAX_DEPTH)
    ct_this_memory()->stacks[machine->stack][height] = symbol;
  else if (height == CT_MAX_DEPTH)
    ct_fail(machine, CT_LIMIT_REACHED, "more than CT_MAX_DEPTH frames are open", 0);
}

CT_INLINE unsigned ct_push(const struct ct_machine *machine, const struct ct_step *row) {
  size_t height = ct_now.height[machine->index]++;
  ct_cell symbol = row[ct_now.state[machine->index]].pushed;
  unsigned output = ct_move(machine, row);
  if (machine->form != CT_STACK)
    return output;
  if (CT_RARELY(height >= ct_now.capacity))
    ct_push_slowly(machine, height, symbol);
  else
    ct_now.memory->stacks[machine->stack][height] = symbol;
  return output;
}

CT_INLINE unsigned ct_symbol_at(const struct ct_machine *machine, size_t height) {
  if (machine->form != CT_STACK)
    return height > 0;
  return CT_RARELY(height >= ct_now.capacity) ? 0 : ct_now.memory->stacks[machine->stack][height];
}

/* A pop without a push can come only from hooks placed by hand. It does nothing. */
CT_INLINE unsigned ct_pop(const struct ct_machine *machine, const struct ct_step *row) {
  size_t height = ct_now.height[machine->index] - 1;
  size_t symbol = 0;
  if (machine->form == CT_STACK && !CT_RARELY(height >= ct_now.capacity))
    symbol = ct_now.memory->stacks[machine->stack][height];
  else if (CT_RARELY(height == (size_t)-1))
    return CT_FINE;
  else if (machine->form != CT_STACK)
    symbol = height > 0;
  ct_now.height[machine->index] = height;
  return ct_move(machine, row + symbol * machine->states);
}

CT_INLINE void ct_open_frame(const char *function) {
  size_t count = ct_now.frame_count++;
  if (CT_KEEPS_FRAMES && count < CT_MAX_FRAMES)
    ct_now.frames[count] = function;
}

CT_INLINE void ct_close_frame(void) { --ct_now.frame_count; }

#endif
