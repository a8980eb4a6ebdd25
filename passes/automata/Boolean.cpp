#include "automata/Boolean.h"

#include "automata/Adapters.h"
#include "automata/Complete.h"
#include "automata/Stackless.h"
#include "automata/lazy/ParallelStacks.h"
#include "support/Diagnostic.h"
#include "support/Format.h"

#include <llvm/ADT/StringMap.h>

namespace caretaker {
namespace {

bool isFinite(const Automaton &automaton) { return automaton.acceptance == Acceptance::Finite; }

/// Appends the states, symbols and moves of `part`, with `prefix` before their names.
void append(Automaton &whole, const Automaton &part, llvm::StringRef prefix) {
  size_t states = whole.states.size(), symbols = whole.symbols.size();
  auto shift = [&](SymbolId symbol) {
    return symbol ? SymbolId(symbols + symbol.index()) : symbol;
  };
  for (const Automaton::State &state : part.states)
    whole.states.add({prefix.str() + state.name, state.priority});
  for (const std::string &symbol : part.symbols)
    whole.symbols.add(prefix.str() + symbol);
  for (StateId state : part.initial)
    whole.initial.emplace_back(states + state.index());
  for (Transition move : part.transitions) {
    move.source = StateId(states + move.source.index());
    move.target = StateId(states + move.target.index());
    if (move.top)
      move.top = shift(*move.top);
    for (SymbolId &symbol : move.pushed)
      symbol = shift(symbol);
    whole.transitions.push_back(std::move(move));
  }
}

/// Whether the letters that both have a move on are of the same kind in both.
bool agreeOnKinds(const Automaton &first, const Automaton &second) {
  llvm::StringMap<LetterKind> kinds;
  for (const Automaton *automaton : {&first, &second})
    for (const Transition &move : automaton->transitions) {
      const Letter &letter = automaton->alphabet[move.letter];
      if (kinds.try_emplace(canonicalLetterName(letter.name), letter.kind).first->second !=
          letter.kind)
        return false;
    }
  return true;
}

} // namespace

llvm::Expected<std::pair<Automaton, Automaton>> shareAlphabet(const Automaton &first,
                                                              const Automaton &second) {
  if (isFinite(first) != isFinite(second))
    return inputError(fmt::format("'{}' reads finite words, but '{}' reads infinite ones",
                                  (isFinite(first) ? first : second).file,
                                  (isFinite(first) ? second : first).file));
  Automaton both[2] = {first, second};
  for (Automaton &automaton : both) {
    CARETAKER_TAKE(automaton, automaton.usesStack() ? asVisibly(automaton).value_or(automaton)
                                                    : withPlainMoves(automaton));
  }
  if (first.usesStack() && second.usesStack())
    both[0].isVisibly = both[1].isVisibly =
        both[0].isVisibly && both[1].isVisibly && agreeOnKinds(both[0], both[1]);

  Alphabet alphabet;
  llvm::StringMap<LetterId> named;
  for (Automaton &automaton : both) {
    IdVector<LetterId, LetterId> renamed;
    for (const Letter &letter : automaton.alphabet) {
      LetterId &id = named[canonicalLetterName(letter.name)];
      if (!id)
        id = alphabet.add(letter);
      renamed.add(id);
    }
    for (Transition &move : automaton.transitions) {
      if (automaton.isVisibly)
        alphabet[renamed[move.letter]].kind = automaton.alphabet[move.letter].kind;
      if (move.letter)
        move.letter = renamed[move.letter];
    }
  }
  for (Automaton &automaton : both) {
    automaton.alphabet = alphabet;
    if (!automaton.isVisibly)
      for (Letter &letter : automaton.alphabet)
        letter.kind = LetterKind::Internal;
  }
  return std::pair(std::move(both[0]), std::move(both[1]));
}

llvm::Expected<Automaton> determinize(const Automaton &automaton, Budget &budget) {
  if (isDeterministic(automaton))
    return automaton;
  std::optional<Automaton> visibly = asVisibly(automaton);
  if (!visibly && !automaton.usesStack())
    return withPlainMoves(automaton).takeError();
  if (!visibly)
    return requireDeterministic(automaton, "without a visibly pushdown alphabet, this");
  Steps steps(*visibly);
  LazyVpa lazy =
      (isFinite(automaton) ? determinizeFinite : determinizeBuchi)(steps.buchiView(budget), budget);
  CARETAKER_TAKE(Automaton result,
                 steps.list(*lazy, isFinite(automaton) ? Acceptance::Finite : Acceptance::Parity,
                            !isFinite(automaton) && automaton.usesStack(), budget));
  result.isVisibly = automaton.isVisibly;
  return result;
}

llvm::Expected<Automaton> complement(const Automaton &automaton, Budget &budget) {
  CARETAKER_TAKE(Automaton result, determinize(automaton, budget));
  CARETAKER_TAKE(result, complete(result, budget));
  if (isFinite(result)) {
    CARETAKER_TAKE(result, settle(result, budget));
  }
  IdVector<StateId, bool> isSilent = findSilentStates(result);
  if (result.acceptance == Acceptance::Buchi)
    result.acceptance = Acceptance::Parity;
  for (StateId id : result.states.ids()) {
    Automaton::State &state = result.states[id];
    if (result.acceptance == Acceptance::Parity)
      ++state.priority;
    else
      state.priority = state.isFinal() || (isFinite(result) && isSilent[id]);
  }
  return result;
}

llvm::Expected<Automaton> toBuchi(const Automaton &automaton, Budget &budget) {
  bool isWeak = !findAlternatingMove(automaton);
  if (isWeak || (!automaton.isStair && llvm::all_of(automaton.states, [](const auto &state) {
        return state.priority <= 1;
      }))) {
    Automaton result = automaton;
    result.acceptance = Acceptance::Buchi;
    result.isStair = false;
    for (Automaton::State &state : result.states)
      state.priority %= 2;
    return result;
  }
  Steps steps(automaton);
  return steps.list(*steps.buchiView(budget), Acceptance::Buchi, /*isStair=*/false, budget);
}

llvm::Expected<Automaton> toStair(const Automaton &automaton, Budget &budget) {
  if (automaton.isStair || !automaton.usesStack() || !findAlternatingMove(automaton)) {
    Automaton result = automaton;
    result.acceptance = Acceptance::Parity;
    result.isStair = true;
    return result;
  }
  Steps steps(automaton);
  return steps.list(*liftOntoStair(steps.view(budget), budget), Acceptance::Parity,
                    /*isStair=*/true, budget);
}

llvm::Expected<Automaton> unite(const Automaton &first, const Automaton &second, Budget &budget) {
  std::pair<Automaton, Automaton> both;
  CARETAKER_TAKE(both, shareAlphabet(first, second));
  auto &[left, right] = both;
  for (auto [one, other] : {std::pair(&left, &right), std::pair(&right, &left)}) {
    // In this order, since a stack that is only carried along changes the stair.
    if (one->isVisibly && !other->isVisibly) {
      CARETAKER_TAKE(*other, relabel(*other, matchByName(*other, one->alphabet)));
    }
    if (one->isStair && !other->isStair) {
      CARETAKER_TAKE(*other, toStair(*other, budget));
    }
  }
  Automaton result;
  result.alphabet = left.alphabet;
  result.isVisibly = left.isVisibly;
  result.isStair = left.isStair || right.isStair;
  result.acceptance = std::max(left.acceptance, right.acceptance);
  append(result, left, "1.");
  append(result, right, "2.");
  return result;
}

llvm::Expected<LazyVpa> intersectWithStackless(const Steps &steps, Automaton stackless,
                                               Budget &budget) {
  bool isWeak = isFinite(stackless) || !findAlternatingMove(stackless);
  LetterId silent = stackless.alphabet.add({});
  for (StateId state : stackless.states.ids())
    stackless.transitions.push_back({state, state, silent, {}, false, {}});
  LetterMap letters{steps.alphabet(), {}};
  for (LetterId step : steps.alphabet().ids())
    letters.meanings.add({steps.reads(step) ? steps.reads(step) : silent});
  CARETAKER_TAKE(Automaton lifted, relabel(stackless, letters));
  return intersect(steps.buchiView(budget), Steps(lifted).buchiView(budget),
                   isWeak ? Conjunction::AtOnce : Conjunction::InTurn, budget);
}

llvm::Expected<Automaton> intersect(const Automaton &first, const Automaton &second,
                                    Budget &budget) {
  std::pair<Automaton, Automaton> both;
  CARETAKER_TAKE(both, shareAlphabet(first, second));
  auto &[left, right] = both;
  if (!left.usesStack())
    std::swap(left, right);
  if (right.usesStack() && !right.isVisibly)
    return intersectOnOneStack(left, right, budget);

  Steps steps(left);
  LazyVpa product;
  if (right.isVisibly) {
    product = intersect(steps.buchiView(budget), Steps(right).buchiView(budget),
                        isFinite(left) ? Conjunction::AtOnce : Conjunction::InTurn, budget);
  } else {
    CARETAKER_TAKE(product, intersectWithStackless(steps, right, budget));
  }
  return steps.list(*product, isFinite(left) ? Acceptance::Finite : Acceptance::Buchi,
                    /*isStair=*/false, budget);
}

} // namespace caretaker
