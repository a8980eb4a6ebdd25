#include "automata/lazy/Annotated.h"

namespace caretaker {
namespace {

/// The least priority since the innermost open call (0 without one), and the priority shown.
using Seen = std::pair<Priority, Priority>;

class Lifted final : public Annotated<Seen, Priority> {
public:
  using Annotated::Annotated;

private:
  Seen start(StateId state) override { return {0, inner->priority(state)}; }

  void advance(const Taken &move, Emit emit) override {
    Priority seen = inner->priority(move.target);
    Priority least = std::min(move.note.first, seen);
    if (move.kind == LetterKind::Call)
      emit({seen, seen}, move.note.first);
    else if (move.popped)
      emit({std::min(*move.popped, least), least}, std::nullopt);
    else
      emit({least, seen}, std::nullopt);
  }

  Priority priorityOf(StateId, const Seen &seen) override { return seen.second; }
};

} // namespace

LazyVpa liftOntoStair(LazyVpa automaton, Budget &budget) {
  return std::make_unique<Lifted>(std::move(automaton), budget);
}

} // namespace caretaker
