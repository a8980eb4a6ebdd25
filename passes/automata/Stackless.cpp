#include "automata/Stackless.h"

#include "support/Budget.h"
#include "support/Format.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

/// Some 200 MiB of moves.
constexpr uint64_t mostMoves = 4'000'000;

/// A state, and the least priority on the way to it.
using Arrival = std::pair<StateId, Priority>;

/// Makes one move of each run of silent moves and the letter after it.
llvm::Expected<Automaton> withoutSilentMoves(const Automaton &automaton) {
  Budget limit(mostMoves + automaton.transitions.size());
  Automaton result = automaton;
  result.states.clear();
  result.transitions.clear();
  bool isFinite = automaton.acceptance == Acceptance::Finite;
  bool keepsLeast = !isFinite && automaton.acceptance != Acceptance::Weak;
  auto leaving = automaton.transitionsBySource();
  Interner<StateId, Arrival> states;
  for (StateId &state : result.initial)
    state = states.intern({state, automaton.states[state].priority});

  for (size_t next = 0; next < states.size(); ++next) {
    auto [start, shown] = states[StateId(next)];
    Interner<StateId, Arrival> closure;
    closure.intern({start, UINT32_MAX});
    for (size_t at = 0; at < closure.size(); ++at) {
      auto [state, least] = closure[StateId(at)];
      if (!limit.spend(leaving[state].size()))
        return llvm::make_error<Undecided>(
            fmt::format("doing without the silent moves takes more than {} moves", mostMoves));
      if (isFinite)
        shown = std::min(shown, automaton.states[state].priority);
      for (uint32_t index : leaving[state]) {
        Transition move = automaton.transitions[index];
        Priority seen = automaton.states[move.target].priority;
        Arrival arrival{move.target, keepsLeast ? std::min(least, seen) : seen};
        if (!move.letter) {
          closure.intern(arrival);
          continue;
        }
        move.source = StateId(next);
        move.target = states.intern(arrival);
        result.transitions.push_back(std::move(move));
      }
    }
    result.states.add({fmt::format("q{}", next), shown});
  }
  result.tidy();
  return result;
}

} // namespace

llvm::Expected<Automaton> withPlainMoves(const Automaton &automaton) {
  Automaton result = automaton;
  result.isVisibly = result.isStair = false;
  result.symbols.clear();
  for (Letter &letter : result.alphabet)
    letter.kind = LetterKind::Internal;
  llvm::erase_if(result.transitions, [](const Transition &move) { return !move.appliesTo({}); });
  for (Transition &move : result.transitions) {
    move.top.reset();
    move.pops = false;
  }
  if (llvm::all_of(result.transitions, [](const Transition &move) { return bool(move.letter); }))
    return result;
  return withoutSilentMoves(result);
}

} // namespace caretaker
