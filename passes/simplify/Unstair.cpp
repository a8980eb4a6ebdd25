#include "simplify/Unstair.h"

#include "automata/Boolean.h"
#include "automata/Reduce.h"
#include "automata/Words.h"
#include "automata/lazy/Annotated.h"
#include "simplify/Classification.h"
#include "simplify/ForbiddenPattern.h"
#include "support/Format.h"

namespace caretaker {
namespace {

/// For each height, how many closed pairs of at least that height lie on the stair, and whether the
/// count began at a final state.
struct Counters {
  llvm::SmallVector<std::pair<uint32_t, bool>, 4> ofHeight;
  /// In what a call saves, the state that made it.
  StateId caller = {};
  friend bool operator==(const Counters &, const Counters &) = default;
  friend llvm::hash_code hash_value(const Counters &counters) {
    return hashOf(ValueHash()(counters.ofHeight), counters.caller);
  }
};

/// The construction of Theorem 24. A counter that fills up vouches for the last final state at its
/// height the first time, and takes that back each time after. The final states are those with the
/// priority `final`, the least of two, whose parity may be odd.
class Counting final : public Annotated<Counters, Counters> {
public:
  Counting(const Automaton &automaton, const PatternSearch &search, uint32_t full, Budget &budget)
      : Annotated(Steps(automaton).view(budget), budget), heights(search.heights), full(full),
        final(*llvm::min_element(prioritiesOf(automaton))) {
    for (const auto &[pair, height] : heights)
      highest = std::max(highest, height);
    for (Priority parity : {0, 1}) {
      for (const Automaton::State &state : automaton.states)
        meetsParity[parity].push_back(state.priority % 2 == parity);
      markBackwards(moveGraph(automaton), meetsParity[parity]);
    }
  }

private:
  Counters start(StateId) override { return {{highest + 1, {0, true}}}; }

  /// Whether the priority stays the same from here on, so that there is nothing to count.
  bool isOver(StateId state) const {
    return !meetsParity[0][state.index()] || !meetsParity[1][state.index()];
  }

  void advance(const Taken &move, Emit emit) override {
    Counters saved{move.note.ofHeight, move.source};
    if (inner->priority(move.target) == final || isOver(move.target))
      return emit(start({}), saved);
    Counters next{(move.popped ? *move.popped : move.note).ofHeight};
    uint32_t counted = !move.popped ? 1
                       : inner->priority(move.popped->caller) == final
                           ? 0
                           : 1 + heights.lookup({move.popped->caller, move.target});
    for (uint32_t height = 0; height <= highest; ++height) {
      auto &[count, vouches] = next.ofHeight[height];
      vouches = vouches && count < full;
      count = count % full + (height < counted);
    }
    emit(std::move(next), saved);
  }

  Priority priorityOf(StateId state, const Counters &counters) override {
    if (isOver(state))
      return inner->priority(state);
    Priority priority = final;
    for (auto [count, vouches] : llvm::reverse(counters.ofHeight)) {
      if (count == full)
        return priority + !vouches;
      priority += 2;
    }
    return priority;
  }

  const llvm::DenseMap<ClosedPair, uint32_t> &heights;
  uint32_t full;
  Priority final;
  uint32_t highest = 0;
  std::vector<bool> meetsParity[2];
};

/// Whether two complete deterministic parity automata over the same steps differ on some word.
llvm::Expected<bool> differ(const Automaton &first, const Automaton &second, Budget &budget) {
  for (auto [accepting, rejecting] : {std::pair(first, second), std::pair(second, first)}) {
    for (Automaton::State &state : rejecting.states)
      ++state.priority;
    LazyVpa both = intersect(Steps(accepting).buchiView(budget), Steps(rejecting).buchiView(budget),
                             Conjunction::InTurn, budget);
    CARETAKER_TAKE(std::optional<Word> word, findWord(std::move(both), /*isFinite=*/false, budget));
    if (word)
      return true;
  }
  return false;
}

/// The proof lets counters run to the cube of the number of states. Far smaller ones mostly do, so
/// they are tried first, and each result is compared with the original.
llvm::Expected<Automaton> removeStairByCounting(const StairForm &form, const PatternSearch &search,
                                                Budget &budget) {
  for (uint32_t full = 1;; full += 1 + full / 2) {
    Counting counting(form.graph.automaton, search, full, budget);
    CARETAKER_TAKE(Automaton result,
                   listReachable(counting, Acceptance::Parity, /*isStair=*/false, budget));
    CARETAKER_TAKE(bool isWrong, differ(form.graph.automaton, result, budget));
    if (!isWrong)
      return form.steps.restore(std::move(result));
  }
}

std::string explain(const ForbiddenPattern &pattern, const Alphabet &steps) {
  auto spell = [&](llvm::ArrayRef<LetterId> letters) {
    Word word;
    for (LetterId letter : letters)
      if (!steps[letter].name.empty())
        word.stem.push_back(steps[letter].name);
    return "'" + printWord(word) + "'";
  };
  return fmt::format(
      "The automaton has a forbidden pattern, after the word {}:\n"
      "  u = {}, v = {}, w = {}, x = {}, y = {}, z = {}\n"
      "From there u v w leaves calls open, and x y ... y z closes those of the last u. A word made "
      "of these is {} exactly if infinitely many u stay open, and no deterministic parity "
      "automaton "
      "can tell that.\n",
      spell(pattern.stem), spell(pattern.rise), spell(pattern.cross), spell(pattern.rest),
      spell(pattern.turn), spell(pattern.unrest), spell(pattern.fall),
      pattern.isRisingAccepted ? "accepted" : "rejected");
}

/// Each further priority multiplies the size of the classification game.
constexpr Priority mostPrioritiesTried = 8;

} // namespace

llvm::Expected<Answer> unstair(const Automaton &automaton, Budget &budget) {
  CARETAKER_TRY(requireInfiniteWords(automaton, "removing the stair"));
  CARETAKER_TAKE(Automaton result, determinize(automaton, budget));
  result.acceptance = Acceptance::Parity;
  result = reduce(result, budget);
  if (!result.isStair || !result.usesStack() || !findAlternatingMove(result)) {
    result.isStair = false;
    return Answer{std::move(result)};
  }

  CARETAKER_TAKE(StairForm form, StairForm::of(result, budget));
  CARETAKER_TAKE(PatternSearch search, findForbiddenPattern(form.graph, budget));
  if (search.pattern)
    return Answer{std::nullopt, explain(*search.pattern, form.steps.alphabet())};
  Priority count = countPriorities(form.graph.automaton);
  if (count <= 2) {
    CARETAKER_TAKE(result, removeStairByCounting(form, search, budget));
    return Answer{reduce(result, budget)};
  }
  for (Priority last = std::max(count, mostPrioritiesTried); count <= last; ++count) {
    CARETAKER_TAKE(std::optional<Automaton> found, classify(form, count, budget));
    if (found)
      return Answer{reduce(*found, budget)};
  }
  return llvm::make_error<Undecided>(
      fmt::format("there is no forbidden pattern, but no parity automaton with up to {} priorities "
                  "either; beyond two priorities on the stair, this question is open",
                  count - 1));
}

} // namespace caretaker
