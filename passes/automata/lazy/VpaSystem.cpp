#include "automata/lazy/VpaSystem.h"

#include "automata/Search.h"
#include "support/Diagnostic.h"
#include "support/Format.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {

VpaSystem::VpaSystem(ParityVpa &automaton, Budget &budget) : automaton(automaton), budget(budget) {
  for (LetterId letter : automaton.alphabet().ids())
    (automaton.alphabet()[letter].kind == LetterKind::Return ? returns : others).push_back(letter);
}

void VpaSystem::read(StateId state, llvm::ArrayRef<LetterId> letters, SymbolId top,
                     llvm::SmallVectorImpl<Move> &out) {
  constexpr size_t lettersPerStep = 8;
  budget.spend(letters.size() / lettersPerStep);
  llvm::SmallVector<Successor> next;
  for (LetterId letter : letters) {
    LetterKind kind = automaton.alphabet()[letter].kind;
    next.clear();
    automaton.read(stateOf(state), letter, top, next);
    for (Successor successor : next)
      out.push_back({kind == LetterKind::Call     ? MoveKind::Push
                     : kind == LetterKind::Return ? MoveKind::Pop
                                                  : MoveKind::Internal,
                     StateId(successor.target.index() + 1),
                     kind == LetterKind::Call ? successor.pushed : top, LabelId(letter.index())});
  }
}

void VpaSystem::moves(StateId state, llvm::SmallVectorImpl<Move> &out) {
  if (stateOf(state))
    return read(state, others, {}, out);
  for (StateId initial : automaton.initialStates())
    out.push_back({MoveKind::Internal, StateId(initial.index() + 1), {}, {}, 0});
}

void VpaSystem::pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
  read(state, returns, top, out);
}

namespace {

/// Writes down every move that a search asks for.
class Recorder final : public VpaSystem {
public:
  Recorder(ParityVpa &automaton, Automaton &listed, Budget &budget)
      : VpaSystem(automaton, budget), automaton(automaton), listed(listed), budget(budget) {}

  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override {
    recall(state, std::nullopt, out);
  }
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    recall(state, top, out);
  }

private:
  void recall(StateId state, std::optional<SymbolId> top, llvm::SmallVectorImpl<Move> &out) {
    auto [range, isNew] = ranges.try_emplace({state, top.value_or(SymbolId()), top.has_value()});
    if (isNew) {
      range->second.first = answers.size();
      top ? VpaSystem::pops(state, *top, answers) : VpaSystem::moves(state, answers);
      range->second.second = answers.size() - range->second.first;
    }
    auto answer = llvm::ArrayRef(answers).slice(range->second.first, range->second.second);
    llvm::append_range(out, answer);
    if (isNew && budget.spend(answer.size()))
      for (const Move &move : answer)
        record(state, move);
  }

  void record(StateId state, const Move &move) {
    if (!move.label)
      return listed.initial.push_back(listedState(move.target));
    Transition transition;
    transition.source = listedState(state);
    transition.target = listedState(move.target);
    transition.letter = LetterId(move.label.index());
    transition.pops = move.kind == MoveKind::Pop;
    if (transition.pops)
      transition.top = listedSymbol(move.symbol);
    if (move.kind == MoveKind::Push)
      transition.pushed = {listedSymbol(move.symbol)};
    listed.transitions.push_back(std::move(transition));
  }

  StateId listedState(StateId state) {
    StateId &id = stateIds[state];
    if (!id) {
      Priority priority = automaton.priority(stateOf(state));
      id = listed.states.add({fmt::format("q{}", listed.states.size()),
                              listed.acceptance == Acceptance::Parity ? priority : priority % 2});
    }
    return id;
  }

  SymbolId listedSymbol(SymbolId symbol) {
    SymbolId &id = symbolIds[symbol];
    if (symbol && !id)
      id = listed.symbols.add(fmt::format("S{}", listed.symbols.size()));
    return id;
  }

  ParityVpa &automaton;
  Automaton &listed;
  Budget &budget;
  llvm::SmallVector<Move, 0> answers;
  llvm::DenseMap<std::tuple<StateId, SymbolId, unsigned>, std::pair<size_t, size_t>> ranges;
  llvm::DenseMap<StateId, StateId> stateIds;
  llvm::DenseMap<SymbolId, SymbolId> symbolIds;
};

} // namespace

llvm::Expected<Automaton> listReachable(ParityVpa &automaton, Acceptance acceptance, bool isStair,
                                        Budget &budget) {
  Automaton listed;
  listed.alphabet = automaton.alphabet();
  listed.isVisibly = true;
  listed.acceptance = acceptance;
  listed.isStair = isStair;
  Recorder recorder(automaton, listed, budget);
  RunSearch search(recorder, budget);
  for (StateId state(0); state;) {
    llvm::Expected<StateId> next = search.nextState();
    if (!next) {
      llvm::consumeError(next.takeError());
      return budget.error("building the automaton");
    }
    state = *next;
  }
  listed.tidy();
  return listed;
}

} // namespace caretaker
