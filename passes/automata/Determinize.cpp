#include "automata/Determinize.h"

#include "automata/lazy/ParityVpa.h"

namespace caretaker {
namespace {

class Complement final : public StairVpa {
public:
  explicit Complement(std::unique_ptr<StairVpa> inner) : inner(std::move(inner)) {}

  const Alphabet &alphabet() const override { return inner->alphabet(); }
  StateId initial() override { return inner->initial(); }
  Successor read(StateId state, LetterId letter, SymbolId top) override {
    return inner->read(state, letter, top);
  }
  Priority priority(StateId state) override { return inner->priority(state) + 1; }

private:
  std::unique_ptr<StairVpa> inner;
};

} // namespace

std::unique_ptr<StairVpa> determinize(std::unique_ptr<BuchiVpa> automaton, Budget &budget) {
  return withStairInterface(determinizeBuchi(viewOf(std::move(automaton)), budget));
}

std::unique_ptr<BuchiVpa> toBuchi(std::unique_ptr<StairVpa> automaton, Budget &budget) {
  return withBuchiInterface(
      guessAcceptance(viewOf(std::move(automaton)), /*isStair=*/true, budget));
}

std::unique_ptr<StairVpa> complement(std::unique_ptr<StairVpa> automaton) {
  return std::make_unique<Complement>(std::move(automaton));
}

} // namespace caretaker
