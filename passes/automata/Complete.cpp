#include "automata/Complete.h"

#include "automata/lazy/Steps.h"
#include "support/Format.h"
#include "support/Interner.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

namespace caretaker {
namespace {

/// A state and the top of the stack.
using Head = std::pair<StateId, SymbolId>;

/// Everything that can be on top, the empty stack first.
std::vector<SymbolId> allTops(const Automaton &automaton) {
  std::vector<SymbolId> tops{SymbolId()};
  llvm::append_range(tops, automaton.symbols.ids());
  return tops;
}

/// Follows silent moves from every head, to find a head on each endless run of them.
class SilentRuns {
public:
  SilentRuns(const Automaton &automaton, Budget &budget) : automaton(automaton) {
    std::vector<SymbolId> tops = allTops(automaton);
    std::vector<Head> heads;
    for (const Transition &move : automaton.transitions)
      if (!move.letter && budget.spend(move.top ? 1 : tops.size()))
        for (SymbolId top : move.top ? llvm::ArrayRef(*move.top) : llvm::ArrayRef(tops))
          if (outcomes.try_emplace({move.source, top}, Outcome{&move}).second)
            heads.emplace_back(move.source, top);
    for (Head head : heads)
      follow(head);
  }

  /// The heads that lead back to themselves, and whether a final state is on the way.
  llvm::DenseMap<Head, bool> loops;

private:
  struct Outcome {
    const Transition *move;
    enum { Unvisited, UnderWay, Known } progress = Unvisited;
    /// The state in which the top is popped; none if that never happens.
    StateId popped = {};
    bool seesFinal = false;
  };
  struct Visit {
    Head head;
    StateId state;
    llvm::SmallVector<SymbolId, 2> stack;
    bool seesFinal;
  };

  void enter(Head head) {
    Outcome &outcome = outcomes.find(head)->second;
    outcome.progress = Outcome::UnderWay;
    Visit visit{head, outcome.move->target, {}, automaton.states[head.first].isFinal()};
    if (!outcome.move->pops || !head.second)
      visit.stack.push_back(head.second);
    llvm::append_range(visit.stack, outcome.move->pushed);
    visits.push_back(std::move(visit));
  }

  void follow(Head start) {
    if (outcomes.find(start)->second.progress == Outcome::Unvisited)
      enter(start);
    while (!visits.empty()) {
      Visit &visit = visits.back();
      if (visit.state && !visit.stack.empty()) {
        advance(visit);
        continue;
      }
      Outcome &outcome = outcomes.find(visit.head)->second;
      outcome = {outcome.move, Outcome::Known, visit.state, visit.seesFinal};
      visits.pop_back();
    }
  }

  void advance(Visit &visit) {
    Head head{visit.state, visit.stack.back()};
    auto found = outcomes.find(head);
    if (found != outcomes.end() && found->second.progress == Outcome::Unvisited)
      return enter(head);
    visit.stack.pop_back();
    visit.state = found == outcomes.end() ? StateId() : found->second.popped;
    if (found == outcomes.end())
      return;
    visit.seesFinal |= found->second.seesFinal;
    if (found->second.progress != Outcome::UnderWay)
      return;
    for (const Visit &earlier : llvm::reverse(visits)) {
      loops[head] |= earlier.seesFinal;
      if (earlier.head == head)
        break;
    }
  }

  const Automaton &automaton;
  llvm::DenseMap<Head, Outcome> outcomes;
  std::vector<Visit> visits;
};

/// Makes each endless run of silent moves stop. A finite word stays accepted if the run would have
/// met a final state.
void cutSilentLoops(Automaton &automaton, Budget &budget) {
  llvm::DenseMap<Head, bool> loops = SilentRuns(automaton, budget).loops;
  if (loops.empty())
    return;
  StateId stops[2] = {automaton.addState("spins", 1), {}};
  stops[1] = automaton.acceptance == Acceptance::Finite ? automaton.addState("spins", 0) : stops[0];
  llvm::DenseSet<StateId> looping;
  for (const auto &[head, seesFinal] : loops)
    looping.insert(head.first);
  std::vector<SymbolId> tops = allTops(automaton);
  for (const Transition &move : std::exchange(automaton.transitions, {})) {
    if (move.letter || !looping.contains(move.source)) {
      automaton.transitions.push_back(move);
      continue;
    }
    for (SymbolId top : move.top ? llvm::ArrayRef(*move.top) : llvm::ArrayRef(tops)) {
      Transition &copy = automaton.transitions.emplace_back(move);
      copy.top = top;
      if (auto loop = loops.find({move.source, top}); loop != loops.end())
        copy.target = stops[loop->second];
    }
  }
}

/// Adds the moves that `state` lacks on `letter`. `moves` are the ones that it has, or silent ones.
void fillGaps(Automaton &automaton, Transition gap, llvm::ArrayRef<uint32_t> moves) {
  llvm::DenseSet<SymbolId> covered;
  for (uint32_t index : moves) {
    if (!automaton.transitions[index].top)
      return;
    covered.insert(*automaton.transitions[index].top);
  }
  LetterKind kind = automaton.alphabet[gap.letter].kind;
  if (automaton.isVisibly && kind == LetterKind::Call)
    gap.pushed = {SymbolId(0)};
  if (covered.empty() && !(automaton.isVisibly && kind == LetterKind::Return))
    return automaton.transitions.push_back(std::move(gap));
  gap.pops = !automaton.isVisibly || kind == LetterKind::Return;
  for (SymbolId top : allTops(automaton))
    if (!covered.contains(top))
      automaton.transitions.emplace_back(gap).top = top;
}

} // namespace

IdVector<StateId, bool> findSilentStates(const Automaton &automaton) {
  IdVector<StateId, bool> isSilent(automaton.states.size());
  for (const Transition &move : automaton.transitions)
    if (!move.letter)
      isSilent[move.source] = true;
  return isSilent;
}

llvm::Expected<Automaton> complete(const Automaton &automaton, Budget &budget) {
  constexpr llvm::StringLiteral stage = "completing the automaton";
  // Filling the whole table keeps the names. A large one is mostly unreachable, so it is explored.
  constexpr size_t largestTable = 1'000;
  if (automaton.isVisibly && automaton.states.size() * automaton.symbols.size() > largestTable)
    return listReachable(*viewOf(withStairInterface(Steps(automaton).view(budget))),
                         automaton.acceptance, automaton.isStair, budget);

  Automaton result = automaton;
  cutSilentLoops(result, budget);
  if (result.isVisibly && result.symbols.empty())
    result.symbols.add("S");
  StateId sink = result.addState("sink", 1);
  auto leaving = result.transitionsBySource();
  size_t given = result.transitions.size();

  for (StateId state : result.states.ids()) {
    if (state == sink && result.transitions.size() == given) {
      result.states.pop_back();
      break;
    }
    llvm::DenseMap<LetterId, llvm::SmallVector<uint32_t>> byLetter;
    for (uint32_t index : leaving[state])
      byLetter[result.transitions[index].letter].push_back(index);
    for (LetterId letter : result.alphabet.ids()) {
      llvm::SmallVector<uint32_t> moves = byLetter.lookup(letter);
      llvm::append_range(moves, byLetter.lookup(LetterId()));
      size_t before = result.transitions.size();
      fillGaps(result, {state, sink, letter, {}, false, {}}, moves);
      if (!budget.spend(1 + result.transitions.size() - before))
        return budget.error(stage);
    }
  }
  if (budget.exhausted())
    return budget.error(stage);
  return result;
}

llvm::Expected<Automaton> settle(const Automaton &automaton, Budget &budget) {
  IdVector<StateId, bool> isSilent = findSilentStates(automaton);
  if (!llvm::is_contained(isSilent, true))
    return automaton;
  Automaton result = automaton;
  result.states.clear();
  result.transitions.clear();
  auto leaving = automaton.transitionsBySource();
  bool isFinite = automaton.acceptance == Acceptance::Finite;
  if (automaton.acceptance == Acceptance::Weak)
    result.acceptance = Acceptance::Buchi;

  // A state, the least priority since the last letter, and whether the silent moves are over.
  Interner<StateId, std::tuple<StateId, Priority, bool>> states;
  auto arrive = [&](StateId state, Priority least) {
    return states.intern(
        {state, std::min(least, automaton.states[state].priority), !isSilent[state]});
  };
  result.initial = {arrive(automaton.initial[0], UINT32_MAX)};
  for (size_t next = 0; next < states.size(); ++next) {
    auto [state, least, isSettled] = states[StateId(next)];
    result.states.add({fmt::format("q{}", next), isFinite && !isSettled ? 1 : least});
    if (!budget.spend(1 + leaving[state].size()))
      return budget.error("following the silent moves");
    for (uint32_t index : leaving[state]) {
      Transition move = automaton.transitions[index];
      move.source = StateId(next);
      if (isSettled != static_cast<bool>(move.letter)) {
        if (isSettled)
          continue;
        move = {move.source, states.intern({state, least, true}), {}, move.top, false, {}};
      } else {
        move.target = arrive(move.target, isSettled ? UINT32_MAX : least);
      }
      result.transitions.push_back(std::move(move));
    }
  }
  result.tidy();
  return result;
}

} // namespace caretaker
