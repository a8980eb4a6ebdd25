#include "simplify/Regularity.h"

#include "automata/Boolean.h"
#include "automata/Complete.h"
#include "automata/Reduce.h"
#include "automata/Stackless.h"
#include "automata/Words.h"
#include "simplify/BoundedStack.h"
#include "simplify/Contrast.h"
#include "simplify/Learner.h"
#include "simplify/Unstair.h"
#include "simplify/WeakForm.h"
#include "support/Format.h"

namespace caretaker {
namespace {

std::string quoteLetters(const Letters &letters, const Alphabet &alphabet) {
  Word word;
  for (LetterId letter : letters)
    word.stem.push_back(alphabet[letter].name);
  return "'" + printWord(word) + "'";
}

std::string longerBlock(const Pump &pump) {
  return fmt::format("y^(k+{}n) z v^k t", pump.period == 1 ? "" : std::to_string(pump.period));
}

std::string oneSideOnly(llvm::StringRef balanced, llvm::StringRef longer, bool acceptsBalanced) {
  return fmt::format("{} is {} and {} is not", balanced, acceptsBalanced ? "accepted" : "rejected",
                     longer);
}

std::string argue(const Pump &pump, const Alphabet &alphabet, llvm::StringRef claim,
                  llvm::StringRef moreWords = "") {
  return fmt::format("For all k >= 0 and n >= 1, {}, where\n"
                     "  x = {}, y = {}, z = {}, v = {}, t = {}{}\n"
                     "A finite automaton cannot count the repeats of y.\n",
                     claim, quoteLetters(pump.x, alphabet), quoteLetters(pump.y, alphabet),
                     quoteLetters(pump.z, alphabet), quoteLetters(pump.v, alphabet),
                     quoteLetters(pump.t, alphabet), moreWords);
}

std::string explain(const Pump &pump, const Automaton &automaton) {
  std::string longer = "x " + longerBlock(pump);
  return argue(
      pump, automaton.alphabet,
      automaton.acceptance != Acceptance::Finite
          ? fmt::format("x y^k z v^k t and {} have different accepted continuations", longer)
          : oneSideOnly("x y^k z v^k t", longer, pump.balanced % 2 == 0));
}

std::string explain(const Contrast &contrast, const Alphabet &alphabet) {
  auto word = [&](llvm::StringRef block) {
    return contrast.repeats ? fmt::format("x ({} u)", block) : fmt::format("x {} (u)", block);
  };
  return argue(
      contrast.pump, alphabet,
      oneSideOnly(word("y^k z v^k t"), word(longerBlock(contrast.pump)), contrast.acceptsBalanced),
      ", u = " + quoteLetters(contrast.loop, alphabet));
}

Answer withAcceptance(Automaton learnt, Acceptance acceptance, Budget &budget) {
  learnt.acceptance = acceptance;
  if (acceptance != Acceptance::Parity)
    for (Automaton::State &state : learnt.states)
      state.priority %= 2;
  return {reduce(learnt, budget)};
}

/// `marked` shows after each finite word something that depends only on the language of
/// `automaton`. The automaton that is learnt gets the given acceptance.
llvm::Expected<Answer> learn(const Automaton &marked, const Automaton &automaton,
                             Acceptance acceptance, Budget &budget) {
  CARETAKER_TAKE(auto learnt, learnWithoutStack(marked, budget));
  if (const Pump *pump = std::get_if<Pump>(&learnt))
    return Answer{std::nullopt, explain(*pump, automaton)};
  return withAcceptance(std::move(std::get<Automaton>(learnt)), acceptance, budget);
}

/// A pump in the priorities proves nothing by itself, since others might accept the same words.
llvm::Expected<Answer> removeStackBeyondWeak(const Automaton &automaton, Budget &budget) {
  CARETAKER_TAKE(Answer plain, unstair(automaton, budget));
  if (!plain.automaton)
    return plain;
  CARETAKER_TAKE(Automaton total, complete(*plain.automaton, budget));
  CARETAKER_TAKE(auto learnt, learnWithoutStack(total, budget));
  if (Automaton *result = std::get_if<Automaton>(&learnt))
    return withAcceptance(std::move(*result), Acceptance::Parity, budget);
  CARETAKER_TAKE(std::optional<Contrast> contrast,
                 findContrast(total, std::get<Pump>(learnt), budget));
  if (contrast)
    return Answer{std::nullopt, explain(*contrast, total.alphabet)};
  return llvm::make_error<Undecided>(
      "the automaton's priorities need its stack, but other priorities for the same words might "
      "not; regularity is an open problem for automata that are not weak");
}

} // namespace

llvm::Expected<Answer> removeStack(const Automaton &automaton, Budget &budget) {
  Automaton reduced = reduce(automaton, budget);
  if (!reduced.usesStack()) {
    CARETAKER_TAKE(reduced, withPlainMoves(reduced));
    return Answer{reduce(reduced, budget)};
  }
  // Where learning is exact, it also finds the least automaton.
  if (automaton.acceptance > Acceptance::Weak || !isDeterministic(reduced)) {
    CARETAKER_TAKE(auto unfolded, attempt(budget, 8, [&](Budget &part) {
                     return unfoldBoundedStack(reduced, part);
                   }));
    if (unfolded && *unfolded)
      return Answer{reduce(**unfolded, budget)};
  }
  CARETAKER_TAKE(
      Automaton deterministic,
      determinize(isDeterministic(reduced) || reduced.isVisibly ? reduced : automaton, budget));
  deterministic = reduce(deterministic, budget);
  if (automaton.acceptance == Acceptance::Finite) {
    CARETAKER_TAKE(Automaton total, complete(deterministic, budget));
    return learn(total, automaton, Acceptance::Finite, budget);
  }

  CARETAKER_TAKE(Ranked ranked, rankStates(deterministic, budget));
  if (ranked.isAllRanked)
    return learn(ranked.automaton, automaton, Acceptance::Weak, budget);
  CARETAKER_TAKE(std::optional<Answer> byRanks, attempt(budget, 2, [&](Budget &part) {
                   return learn(ranked.automaton, automaton, Acceptance::Weak, part);
                 }));
  if (byRanks && !byRanks->automaton)
    return std::move(*byRanks);
  return removeStackBeyondWeak(deterministic, budget);
}

} // namespace caretaker
