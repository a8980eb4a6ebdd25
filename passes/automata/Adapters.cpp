#include "automata/Adapters.h"

#include "automata/Determinize.h"
#include "automata/Stackless.h"
#include "automata/lazy/Steps.h"
#include "support/Diagnostic.h"
#include "support/Format.h"

#include <llvm/ADT/StringMap.h>

namespace caretaker {
namespace {

llvm::Error refuse(const Automaton &automaton, std::string cause) {
  return inputError({automaton.file, 0, 0, ""}, std::move(cause));
}

llvm::StringRef describe(LetterKind kind) {
  return kind == LetterKind::Call ? "a call" : kind == LetterKind::Return ? "a return" : "internal";
}

llvm::Expected<Automaton> requireVisibly(const Automaton &automaton) {
  if (std::optional<Automaton> visibly = asVisibly(automaton))
    return std::move(*visibly);
  if (!automaton.usesStack())
    return withPlainMoves(automaton).takeError();
  return refuse(automaton, "this needs a visibly pushdown automaton, or one without a stack; "
                           "declare its letters with 'calls', 'returns' and 'internals'");
}

llvm::Expected<Automaton> requireVisiblyOnInfiniteWords(const Automaton &automaton) {
  if (automaton.acceptance == Acceptance::Finite)
    return refuse(automaton, "this needs an automaton on infinite words, not 'accept finite'");
  return requireVisibly(automaton);
}

/// Makes a move of an automaton without a stack push or pop the one symbol as its letter demands.
void addStackAction(Transition move, LetterKind kind, std::vector<Transition> &out) {
  const SymbolId only(0);
  if (kind == LetterKind::Call)
    move.pushed = {only};
  if (kind == LetterKind::Return) {
    move.pops = true;
    move.top = SymbolId();
    out.push_back(move);
    move.top = only;
  }
  out.push_back(std::move(move));
}

} // namespace

std::optional<Automaton> asVisibly(const Automaton &automaton) {
  if (automaton.isVisibly)
    return automaton;
  std::optional<Automaton> plain =
      automaton.usesStack() ? automaton : llvm::expectedToOptional(withPlainMoves(automaton));
  if (!plain)
    return std::nullopt;
  Automaton result = std::move(*plain);
  result.isVisibly = true;
  // A letter is a call if some move pushes on it, and else a return if some move pops on it.
  for (const Transition &move : result.transitions) {
    if (!move.letter || move.pushed.size() + move.pops > 1)
      return std::nullopt;
    LetterKind &kind = result.alphabet[move.letter].kind;
    kind = std::min(kind, move.pops             ? LetterKind::Return
                          : move.pushed.empty() ? LetterKind::Internal
                                                : LetterKind::Call);
  }
  for (Transition &move : result.transitions) {
    LetterKind kind = result.alphabet[move.letter].kind;
    move.pops |= kind == LetterKind::Return && move.top == SymbolId();
    if (move.pops != (kind == LetterKind::Return) ||
        move.pushed.empty() == (kind == LetterKind::Call))
      return std::nullopt;
  }
  return result;
}

LetterMap matchByName(const Automaton &automaton, const Alphabet &alphabet) {
  llvm::StringMap<LetterId> named;
  for (LetterId letter : automaton.alphabet.ids())
    named[canonicalLetterName(automaton.alphabet[letter].name)] = letter;
  LetterMap letters{alphabet, {}};
  letters.meanings.resize(alphabet.size());
  for (LetterId letter : alphabet.ids())
    if (LetterId meaning = named.lookup(canonicalLetterName(alphabet[letter].name)))
      letters.meanings[letter] = {meaning};
  return letters;
}

llvm::Expected<Automaton> relabel(const Automaton &automaton, const LetterMap &letters) {
  bool hasStack = automaton.usesStack();
  CARETAKER_TAKE(Automaton result,
                 hasStack ? requireVisibly(automaton) : withPlainMoves(automaton));
  IdVector<LetterId, std::vector<LetterId>> readers(automaton.alphabet.size());
  for (LetterId letter : letters.alphabet.ids())
    for (LetterId meaning : letters.meanings[letter])
      readers[meaning].push_back(letter);

  for (Transition &move : std::exchange(result.transitions, {})) {
    const Letter &meaning = result.alphabet[move.letter];
    for (LetterId letter : readers[move.letter]) {
      LetterKind kind = letters.alphabet[letter].kind;
      if (hasStack && kind != meaning.kind)
        return refuse(automaton,
                      fmt::format("the letter '{}' is {} in this automaton, but {} where "
                                  "it is read",
                                  meaning.name, describe(meaning.kind), describe(kind)));
      move.letter = letter;
      addStackAction(move, hasStack ? LetterKind::Internal : kind, result.transitions);
    }
  }
  result.alphabet = letters.alphabet;
  result.isVisibly = true;
  if (!hasStack)
    result.symbols = {"S"};
  return result;
}

llvm::Expected<std::unique_ptr<BuchiVpa>> asBuchiVpa(const Automaton &automaton, Budget &budget) {
  CARETAKER_TAKE(Automaton visibly, requireVisiblyOnInfiniteWords(automaton));
  return withBuchiInterface(Steps(visibly).buchiView(budget));
}

llvm::Expected<std::unique_ptr<StairVpa>> asStairVpa(const Automaton &automaton, Budget &budget) {
  CARETAKER_TAKE(Automaton visibly, requireVisiblyOnInfiniteWords(automaton));
  Steps steps(visibly);
  if (!isDeterministic(visibly))
    return withStairInterface(determinizeBuchi(steps.buchiView(budget), budget));
  // A weak run ends up among final states or among others, on its stair as anywhere.
  if (visibly.isStair || !visibly.usesStack() || !findAlternatingMove(visibly))
    return withStairInterface(steps.view(budget));
  return withStairInterface(liftOntoStair(steps.view(budget), budget));
}

llvm::Expected<std::unique_ptr<BuchiVpa>> complementAsBuchiVpa(const Automaton &automaton,
                                                               Budget &budget) {
  CARETAKER_TAKE(std::unique_ptr<StairVpa> stair, asStairVpa(automaton, budget));
  return toBuchi(complement(std::move(stair)), budget);
}

llvm::Expected<Automaton> toAutomaton(BuchiVpa &automaton, Budget &budget) {
  return listReachable(*viewOf(automaton), Acceptance::Buchi, /*isStair=*/false, budget);
}

llvm::Expected<Automaton> toAutomaton(StairVpa &automaton, Budget &budget) {
  return listReachable(*viewOf(automaton), Acceptance::Parity, /*isStair=*/true, budget);
}

} // namespace caretaker
