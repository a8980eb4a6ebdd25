#include "spec/word/Safety.h"

#include "spec/word/Prospects.h"

namespace caretaker {
namespace {

/// The words of an automaton on which a monitor is never violated.
class Uncaught final : public BuchiVpa {
public:
  Uncaught(Monitor &monitor, BuchiVpa &automaton) : monitor(monitor), automaton(automaton) {}

  const Alphabet &alphabet() const override { return automaton.alphabet(); }
  bool isAccepting(StateId state) override { return automaton.isAccepting(states[state].second); }

  llvm::SmallVector<StateId> initialStates() override {
    llvm::SmallVector<StateId> initial = automaton.initialStates();
    for (StateId &state : initial)
      state = states.intern({monitor.initial(), state});
    return initial;
  }

  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) override {
    auto [watching, running] = states[state];
    auto [watchingTop, runningTop] = top ? symbols[top] : std::pair(top, top);
    Successor watched = monitor.read(watching, letter, watchingTop);
    if (monitor.isViolated(watched.target))
      return;
    size_t first = out.size();
    automaton.read(running, letter, runningTop, out);
    for (Successor &next : llvm::drop_begin(out, first))
      next = {states.intern({watched.target, next.target}),
              next.pushed ? symbols.intern({watched.pushed, next.pushed}) : SymbolId()};
  }

private:
  Monitor &monitor;
  BuchiVpa &automaton;
  Interner<StateId, std::pair<StateId, StateId>> states;
  Interner<SymbolId, std::pair<SymbolId, SymbolId>> symbols;
};

} // namespace

bool catchesEveryBreach(Monitor &monitor, BuchiVpa &breaking, const WordAlphabet &alphabet,
                        Budget &budget) {
  Uncaught uncaught(monitor, breaking);
  return acceptsNothing(uncaught, alphabet, alphabet.free, budget);
}

bool acceptsNothing(BuchiVpa &automaton, WordAlphabet alphabet, std::vector<LetterId> free,
                    Budget &budget) {
  alphabet.free = std::move(free);
  Prospects prospects(automaton, alphabet, budget);
  auto isLive = [&](StateId state) { return Prospects::has(prospects.staying(), state); };
  return !budget.exhausted() && llvm::none_of(automaton.initialStates(), isLive);
}

} // namespace caretaker
