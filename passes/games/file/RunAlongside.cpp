#include "games/file/GameRules.h"
#include "support/Format.h"
#include "support/TupleIds.h"

#include <llvm/ADT/StringMap.h>

namespace caretaker {
namespace {

/// Finds a deterministic automaton's moves, and tells where those that read nothing never end.
class Reader {
public:
  explicit Reader(const Automaton &automaton)
      : any(automaton.symbols.size()), testsTop(automaton.states.size()) {
    for (const Transition &move : automaton.transitions) {
      moves[{move.source, move.letter, move.top.value_or(any)}] = &move;
      testsTop[move.source] |= move.top.has_value();
      testsTop[move.source] |= !move.letter;
    }
  }

  /// Whether what the state does can depend on the stack.
  bool looksAtStack(StateId state) const { return state && testsTop[state]; }

  const Transition *find(StateId state, LetterId letter, SymbolId top) const {
    const Transition *move = moves.lookup({state, letter, any});
    return move ? move : moves.lookup({state, letter, top});
  }

  bool diverges(StateId state, SymbolId top) {
    begin(state, top);
    while (!runs.empty()) {
      SilentRun &run = runs.back();
      if (!run.stack.empty() && begin(run.state, run.stack.back()))
        continue;
      Outcome inner =
          run.stack.empty() ? Outcome{run.state} : outcomes.lookup({run.state, run.stack.back()});
      if (inner.popsTo && !run.stack.empty()) {
        run.state = inner.popsTo;
        run.stack.pop_back();
      } else {
        outcomes[run.start] = inner;
        runs.pop_back();
      }
    }
    return outcomes.lookup({state, top}).diverges;
  }

private:
  /// What silent moves do with a symbol: pop it, go on forever above it, or else stop.
  struct Outcome {
    StateId popsTo;
    bool diverges = false;
  };

  struct SilentRun {
    std::pair<StateId, SymbolId> start;
    StateId state;
    llvm::SmallVector<SymbolId> stack;
  };

  /// Starts a run unless its outcome is known. To meet one that is under way is to diverge.
  bool begin(StateId state, SymbolId top) {
    const Transition *move = find(state, LetterId(), top);
    if (!move || !outcomes.try_emplace({state, top}, Outcome{StateId(), true}).second)
      return false;
    runs.push_back({{state, top}, move->target, {}});
    if (!move->pops || !top)
      runs.back().stack.push_back(top);
    llvm::append_range(runs.back().stack, move->pushed);
    return true;
  }

  const SymbolId any;
  IdVector<StateId, char> testsTop;
  llvm::DenseMap<std::tuple<StateId, LetterId, SymbolId>, const Transition *> moves;
  llvm::DenseMap<std::pair<StateId, SymbolId>, Outcome> outcomes;
  std::vector<SilentRun> runs;
};

class Product {
public:
  Product(const GameRules &rules, const Automaton &automaton, Budget &budget)
      : rules(rules), automaton(automaton), budget(budget), reader(automaton),
        leaving(rules.graph.transitionsBySource()) {
    for (LetterId letter : automaton.alphabet.ids())
      letters[automaton.alphabet[letter].name] = letter;
  }

  llvm::Expected<GameRules> build() {
    result.graph.alphabet = rules.graph.alphabet;
    result.graph.symbols = automaton.symbols;
    StateId start = automaton.initial.empty() ? StateId() : automaton.initial.front();
    result.graph.initial = {states.intern(rules.graph.initial.front(), start, true)};
    while (result.owners.size() < states.size()) {
      if (budget.exhausted())
        return budget.error("running the automaton on the arena");
      addState(StateId(result.owners.size()));
    }
    return std::move(result);
  }

private:
  void addState(StateId id) {
    auto [state, reading, hasMoved] = states[id];
    result.owners.add(rules.owners[state]);
    result.graph.states.add(
        {fmt::format("{}/{}", rules.graph.states[state].name,
                     reading ? automaton.states[reading].name : "rejected"),
         reading && hasMoved ? automaton.states[reading].priority : letterlessPriority});
    if (!automaton.isVisibly && !reader.looksAtStack(reading)) {
      addMoves(id, std::nullopt);
      return;
    }
    addMoves(id, SymbolId());
    for (SymbolId top : automaton.symbols.ids())
      addMoves(id, top);
  }

  void addMoves(StateId id, std::optional<SymbolId> top) {
    auto [state, reading, hasMoved] = states[id];
    SymbolId symbol = top.value_or(SymbolId());
    if (const Transition *silent = reader.find(reading, LetterId(), symbol)) {
      add(id, state, LetterId(), reader.diverges(reading, symbol) ? Transition() : *silent, top,
          true);
      return;
    }
    for (uint32_t index : leaving[state]) {
      const Transition &rule = rules.graph.transitions[index];
      if (rules.letters[index].empty()) {
        add(id, rule.target, rule.letter, {.target = reading}, top, false);
        continue;
      }
      LetterId letter = letters.lookup(rules.letters[index]);
      const Transition *move = reader.find(reading, letter, symbol);
      add(id, rule.target, rule.letter, move ? *move : rejection(letter), top, true);
    }
  }

  /// Even a rejected word moves a visible stack, so that the product stays visibly pushdown.
  Transition rejection(LetterId letter) const {
    LetterKind kind = automaton.isVisibly ? automaton.alphabet[letter].kind : LetterKind::Internal;
    Transition move{.pops = kind == LetterKind::Return};
    if (kind == LetterKind::Call)
      move.pushed = {SymbolId(0)};
    return move;
  }

  void add(StateId source, StateId target, LetterId name, const Transition &move,
           std::optional<SymbolId> top, bool hasMoved) {
    budget.spend(2);
    result.graph.transitions.push_back(
        {source, states.intern(target, move.target, hasMoved), name, top, move.pops, move.pushed});
    result.letters.emplace_back();
  }

  const GameRules &rules;
  const Automaton &automaton;
  Budget &budget;
  Reader reader;
  IdVector<StateId, std::vector<uint32_t>> leaving;
  llvm::StringMap<LetterId> letters;
  /// The arena's state, the automaton's (none once it has rejected), and whether that just moved.
  TupleIds<StateId, StateId, StateId, unsigned> states;
  GameRules result;
};

} // namespace

llvm::Expected<GameRules> runAlongside(const GameRules &rules, const Automaton &automaton,
                                       Budget &budget) {
  return Product(rules, automaton, budget).build();
}

} // namespace caretaker
