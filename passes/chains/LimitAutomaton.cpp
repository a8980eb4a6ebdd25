#include "chains/LimitAutomaton.h"

#include "chains/BadLimits.h"

#include <llvm/ADT/SetVector.h>

namespace caretaker {
namespace {

/// Pushes any letter, forever. A move's label is its letter.
class AllLimits final : public PushdownSystem {
public:
  explicit AllLimits(size_t letters) : letters(letters) {}
  StateId initial() override { return StateId(0); }
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override {
    for (size_t letter = 0; letter < letters; ++letter)
      out.push_back({MoveKind::Push, state, SymbolId(0), LabelId(letter)});
  }
  bool mayPop(StateId) override { return false; }
  void pops(StateId, SymbolId, llvm::SmallVectorImpl<Move> &) override {}

private:
  size_t letters;
};

/// A Büchi automaton without a stack for the limits that the chain rejects, as far as a window
/// shows.
class RejectedLimits {
public:
  using GlimpseId = Id<struct GlimpseTag>;
  /// A state, and whether an accepting move led to it.
  using Arrival = std::pair<GlimpseId, bool>;

  RejectedLimits(const Chain &chain, uint32_t window, Doubt doubt, Budget &budget)
      : limits(chain.front().automaton().alphabet.size()),
        runs(limits,
             {[](const Move &move) { return LetterId(move.label.index()); },
              [](const Move &) { return true; }},
             chain),
        window(window), budget(budget) {
    if (doubt == Doubt::Accepts)
      listSymbols();
  }

  GlimpseId initial() { return glimpses.intern({runs.initial(), {}}); }

  /// Makes the chain's own moves, and then reads the letter.
  const std::vector<Arrival> &read(GlimpseId from, LetterId letter) {
    auto [known, isNew] = arrivals.try_emplace({from, letter});
    llvm::SmallSetVector<std::pair<GlimpseId, char>, 8> reached;
    if (isNew)
      reached.insert({from, false});
    for (size_t next = 0; next < reached.size() && budget.spend(); ++next) {
      auto [glimpse, hasAccepted] = reached[next];
      for (const Move &move : movesFrom(glimpses[glimpse])) {
        bool accepts = hasAccepted || runs.isAccepting(move);
        if (!move.label)
          reached.insert({after(glimpses[glimpse], move), accepts});
        else if (move.kind == MoveKind::Internal && move.label.index() == letter.index())
          known->second.emplace_back(after(glimpses[glimpse], move), accepts);
      }
    }
    return known->second;
  }

private:
  /// A state of `runs`, with the top of its stack. A none symbol at the bottom stands for all that
  /// has been forgotten.
  struct Glimpse {
    StateId state;
    std::vector<SymbolId> symbols;

    bool operator==(const Glimpse &) const = default;
    friend llvm::hash_code hash_value(const Glimpse &glimpse) {
      return hashOf(glimpse.state, ValueHash()(glimpse.symbols));
    }
  };

  /// If the budget runs out, nothing that follows counts.
  void listSymbols() {
    RunSearch search(runs, budget);
    while (StateId state = llvm::expectedToStdOptional(search.nextState()).value_or(StateId())) {
      llvm::SmallVector<Move> moves;
      runs.moves(state, moves);
      for (const Move &move : moves)
        if (move.kind == MoveKind::Push && !move.label)
          forgettable.insert(move.symbol);
    }
  }

  llvm::SmallVector<Move> movesFrom(const Glimpse &glimpse) {
    llvm::SmallVector<Move> moves;
    runs.moves(glimpse.state, moves);
    if (!glimpse.symbols.empty())
      for (SymbolId top : glimpse.symbols.back() ? llvm::ArrayRef(glimpse.symbols.back())
                                                 : forgettable.getArrayRef())
        runs.pops(glimpse.state, top, moves);
    return moves;
  }

  GlimpseId after(Glimpse glimpse, const Move &move) {
    std::vector<SymbolId> &symbols = glimpse.symbols;
    glimpse.state = move.target;
    if (move.kind == MoveKind::Pop && symbols.back())
      symbols.pop_back();
    if (move.kind == MoveKind::Push)
      symbols.push_back(move.symbol);
    if (symbols.size() > window) {
      symbols.erase(symbols.begin(), symbols.end() - window - 1);
      symbols.front() = {};
    }
    budget.spend(symbols.size() / 16);
    return glimpses.intern(std::move(glimpse));
  }

  AllLimits limits;
  BadLimits runs;
  uint32_t window;
  Budget &budget;
  /// What a forgotten symbol may turn out to be.
  llvm::SmallSetVector<SymbolId, 8> forgettable;
  Interner<GlimpseId, Glimpse> glimpses;
  std::map<std::pair<GlimpseId, LetterId>, std::vector<Arrival>> arrivals;
};

/// Guesses at each call whether it returns, and hands those that do not to `RejectedLimits`. Inside
/// a call that returns it has one state, and the call's symbol is the state to go back to.
class BadLimitVpa final : public BuchiVpa {
public:
  BadLimitVpa(const Chain &chain, uint32_t window, Doubt doubt, Alphabet letters,
              IdVector<LetterId, LetterId> limitLetters, Budget &budget)
      : rejected(chain, window, doubt, budget), letters(std::move(letters)),
        limitLetters(std::move(limitLetters)), inside(states.intern({})) {}

  const Alphabet &alphabet() const override { return letters; }
  llvm::SmallVector<StateId> initialStates() override {
    return {states.intern({rejected.initial(), false})};
  }
  bool isAccepting(StateId state) override { return states[state].second; }

  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) override {
    RejectedLimits::GlimpseId glimpse = states[state].first;
    StateId same = states.intern({glimpse, false});
    LetterKind kind = letters[letter].kind;
    if (kind == LetterKind::Internal)
      out.push_back({same, {}});
    if (kind == LetterKind::Return && top && top != staysOpen)
      out.push_back({StateId(top.index() - 1), {}});
    if (kind != LetterKind::Call)
      return;
    out.push_back({inside, SymbolId(same.index() + 1)});
    if (state != inside && !limitLetters[letter])
      out.push_back({same, staysOpen});
    else if (state != inside)
      for (RejectedLimits::Arrival arrival : rejected.read(glimpse, limitLetters[letter]))
        out.push_back({states.intern(arrival), staysOpen});
  }

private:
  static constexpr SymbolId staysOpen{0};

  RejectedLimits rejected;
  Alphabet letters;
  IdVector<LetterId, LetterId> limitLetters;
  Interner<StateId, RejectedLimits::Arrival> states;
  StateId inside;
};

} // namespace

std::unique_ptr<BuchiVpa> badLimitAutomaton(const Chain &chain, uint32_t window, Doubt doubt,
                                            Alphabet alphabet,
                                            IdVector<LetterId, LetterId> limitLetters,
                                            Budget &budget) {
  return std::make_unique<BadLimitVpa>(chain, window, doubt, std::move(alphabet),
                                       std::move(limitLetters), budget);
}

} // namespace caretaker
