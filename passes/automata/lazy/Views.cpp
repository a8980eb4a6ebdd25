#include "automata/lazy/ParityVpa.h"

namespace caretaker {
namespace {

class BuchiView final : public ParityVpa {
public:
  BuchiView(BuchiVpa &inner, std::unique_ptr<BuchiVpa> owned)
      : inner(inner), owned(std::move(owned)) {}

  const Alphabet &alphabet() const override { return inner.alphabet(); }
  llvm::SmallVector<StateId> initialStates() override { return inner.initialStates(); }
  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) override {
    inner.read(state, letter, top, out);
  }
  Priority priority(StateId state) override { return inner.isAccepting(state) ? 0 : 1; }

private:
  BuchiVpa &inner;
  std::unique_ptr<BuchiVpa> owned;
};

class StairView final : public ParityVpa {
public:
  StairView(StairVpa &inner, std::unique_ptr<StairVpa> owned)
      : inner(inner), owned(std::move(owned)) {}

  const Alphabet &alphabet() const override { return inner.alphabet(); }
  llvm::SmallVector<StateId> initialStates() override { return {inner.initial()}; }
  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) override {
    out.push_back(inner.read(state, letter, top));
  }
  Priority priority(StateId state) override { return inner.priority(state); }

private:
  StairVpa &inner;
  std::unique_ptr<StairVpa> owned;
};

class BuchiInterface final : public BuchiVpa {
public:
  explicit BuchiInterface(LazyVpa inner) : inner(std::move(inner)) {}

  const Alphabet &alphabet() const override { return inner->alphabet(); }
  llvm::SmallVector<StateId> initialStates() override { return inner->initialStates(); }
  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) override {
    inner->read(state, letter, top, out);
  }
  bool isAccepting(StateId state) override { return inner->priority(state) % 2 == 0; }

private:
  LazyVpa inner;
};

/// State 0 is the sink, and symbol 0 is what it pushes. The others are one more than inside.
class StairInterface final : public StairVpa {
public:
  explicit StairInterface(LazyVpa inner) : inner(std::move(inner)) {}

  const Alphabet &alphabet() const override { return inner->alphabet(); }
  StateId initial() override {
    llvm::SmallVector<StateId> states = inner->initialStates();
    return states.empty() ? sink : StateId(states.front().index() + 1);
  }
  Successor read(StateId state, LetterId letter, SymbolId top) override {
    LetterKind kind = alphabet()[letter].kind;
    if (kind != LetterKind::Return)
      top = {};
    llvm::SmallVector<Successor, 1> next;
    if (state != sink && top != sinkSymbol)
      inner->read(StateId(state.index() - 1), letter, top ? SymbolId(top.index() - 1) : top, next);
    bool pushes = kind == LetterKind::Call;
    if (next.empty())
      return {sink, pushes ? sinkSymbol : SymbolId()};
    return {StateId(next[0].target.index() + 1),
            pushes ? SymbolId(next[0].pushed.index() + 1) : SymbolId()};
  }
  Priority priority(StateId state) override {
    return state == sink ? 1 : inner->priority(StateId(state.index() - 1));
  }

private:
  static constexpr StateId sink{0};
  static constexpr SymbolId sinkSymbol{0};
  LazyVpa inner;
};

} // namespace

LazyVpa viewOf(BuchiVpa &automaton) { return std::make_unique<BuchiView>(automaton, nullptr); }
LazyVpa viewOf(StairVpa &automaton) { return std::make_unique<StairView>(automaton, nullptr); }

LazyVpa viewOf(std::unique_ptr<BuchiVpa> automaton) {
  BuchiVpa &inner = *automaton;
  return std::make_unique<BuchiView>(inner, std::move(automaton));
}

LazyVpa viewOf(std::unique_ptr<StairVpa> automaton) {
  StairVpa &inner = *automaton;
  return std::make_unique<StairView>(inner, std::move(automaton));
}

std::unique_ptr<BuchiVpa> withBuchiInterface(LazyVpa automaton) {
  return std::make_unique<BuchiInterface>(std::move(automaton));
}

std::unique_ptr<StairVpa> withStairInterface(LazyVpa automaton) {
  return std::make_unique<StairInterface>(std::move(automaton));
}

} // namespace caretaker
