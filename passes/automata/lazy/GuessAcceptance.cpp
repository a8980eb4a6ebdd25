#include "automata/lazy/Annotated.h"

namespace caretaker {
namespace {

/// An even priority that the run has promised to see forever and never to go below; or one of:
using Guess = Priority;
constexpr Guess notYet = UINT32_MAX;
/// Inside a call that the run has promised to finish. Nothing is accepting there.
constexpr Guess offStair = UINT32_MAX - 1;

class Guessing final : public Annotated<Guess, Guess> {
public:
  Guessing(LazyVpa automaton, bool isStair, Budget &budget)
      : Annotated(std::move(automaton), budget), isStair(isStair) {}

private:
  Guess start(StateId) override { return notYet; }

  void advance(const Taken &move, Emit emit) override {
    Guess guess = isStair && move.popped ? *move.popped : move.note;
    if (guess == offStair || (isStair && move.kind == LetterKind::Call))
      emit(offStair, guess);
    if (guess == offStair)
      return;
    std::optional<Guess> saved = isStair ? std::nullopt : std::optional(notYet);
    Priority seen = inner->priority(move.target);
    if (guess == notYet || seen >= guess)
      emit(guess, saved);
    if (guess == notYet && seen % 2 == 0)
      emit(seen, saved);
  }

  Priority priorityOf(StateId state, const Guess &guess) override {
    return inner->priority(state) == guess ? 0 : 1;
  }

  bool isStair;
};

} // namespace

LazyVpa guessAcceptance(LazyVpa automaton, bool isStair, Budget &budget) {
  return std::make_unique<Guessing>(std::move(automaton), isStair, budget);
}

} // namespace caretaker
