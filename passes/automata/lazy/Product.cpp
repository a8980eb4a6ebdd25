#include "automata/lazy/ParityVpa.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

class Product final : public ParityVpa {
public:
  Product(LazyVpa left, LazyVpa right, Conjunction conjunction, Budget &budget)
      : left(std::move(left)), right(std::move(right)), conjunction(conjunction), budget(budget) {}

  const Alphabet &alphabet() const override { return left->alphabet(); }

  llvm::SmallVector<StateId> initialStates() override {
    llvm::SmallVector<StateId> initial;
    for (StateId first : left->initialStates())
      for (StateId second : right->initialStates())
        if (budget.spend())
          initial.push_back(enter(first, second, false));
    return initial;
  }

  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) override {
    auto [first, second, sawLeft] = states[state];
    LetterKind kind = alphabet()[letter].kind;
    Symbol tops = kind == LetterKind::Return && top ? symbols[top] : Symbol();
    llvm::SmallVector<Successor, 4> firsts, seconds;
    left->read(first, letter, tops.first, firsts);
    if (!firsts.empty())
      right->read(second, letter, tops.second, seconds);
    bool keepsLeft = conjunction == Conjunction::InTurn && sawLeft && priority(state) != 0;
    if (!budget.spend(firsts.size() * seconds.size()))
      return;
    for (Successor one : firsts)
      for (Successor other : seconds)
        out.push_back(
            {enter(one.target, other.target, keepsLeft),
             kind == LetterKind::Call ? symbols.intern({one.pushed, other.pushed}) : SymbolId()});
  }

  Priority priority(StateId state) override {
    auto [first, second, sawLeft] = states[state];
    return sawLeft && right->priority(second) % 2 == 0 ? 0 : 1;
  }

private:
  using Symbol = std::pair<SymbolId, SymbolId>;

  StateId enter(StateId first, StateId second, bool sawLeft) {
    return states.intern({first, second, sawLeft || left->priority(first) % 2 == 0});
  }

  LazyVpa left, right;
  Conjunction conjunction;
  Budget &budget;
  Interner<StateId, std::tuple<StateId, StateId, bool>> states;
  Interner<SymbolId, Symbol> symbols;
};

} // namespace

LazyVpa intersect(LazyVpa left, LazyVpa right, Conjunction conjunction, Budget &budget) {
  return std::make_unique<Product>(std::move(left), std::move(right), conjunction, budget);
}

} // namespace caretaker
