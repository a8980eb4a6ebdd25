#include "automata/Membership.h"

#include "automata/Boolean.h"
#include "automata/lazy/Steps.h"
#include "support/Diagnostic.h"
#include "support/Format.h"

namespace caretaker {
namespace {

/// More would bury the answer.
constexpr size_t maxMovesShown = 200;
/// The runs on an infinite word may get stuck very late, or each at a later letter.
constexpr size_t maxLettersTried = 1 << 12;

/// The automaton in which each move reads its own number.
Automaton withNumberedMoves(Automaton automaton) {
  automaton.isVisibly = false;
  automaton.alphabet = {};
  for (auto [number, move] : llvm::enumerate(automaton.transitions))
    move.letter = automaton.alphabet.add({std::to_string(number)});
  return automaton;
}

/// Accepts the rows of numbers whose moves read the word. States 2n and 2n + 1 are before letter
/// n; the second is for after a silent move.
llvm::Expected<Automaton> numbersThatRead(const Word &word, const Automaton &automaton,
                                          Budget &budget) {
  Automaton reader;
  reader.acceptance = word.loop.empty() ? Acceptance::Finite : Acceptance::Buchi;
  reader.initial = {StateId(0)};
  size_t length = word.stem.size() + word.loop.size();
  for (size_t position = 0; position < length + word.loop.empty(); ++position) {
    bool isEnd = position == length;
    reader.states.add({"", isEnd || !word.loop.empty() ? 0U : 1U});
    reader.states.add({"", isEnd ? 0U : 1U});
    LetterId letter;
    if (!isEnd)
      letter = automaton.findLetter(position < word.stem.size()
                                        ? word.stem[position]
                                        : word.loop[position - word.stem.size()]);
    size_t next = position + 1 == length && !word.loop.empty() ? word.stem.size() : position + 1;
    if (!budget.spend(automaton.transitions.size()))
      return budget.error("finding a run");
    for (auto [number, move] : llvm::enumerate(automaton.transitions))
      if (!move.letter || move.letter == letter)
        for (size_t source : {2 * position, 2 * position + 1})
          reader.transitions.push_back({StateId(source),
                                        StateId(move.letter ? 2 * next : 2 * position + 1),
                                        LetterId(number)});
  }
  return reader;
}

Automaton acceptingEveryRun(Automaton automaton, bool isFinite) {
  automaton.acceptance = isFinite ? Acceptance::Finite : Acceptance::Weak;
  automaton.isStair = false;
  for (Automaton::State &state : automaton.states)
    state.priority = 0;
  return automaton;
}

std::string spellRun(const Automaton &automaton, const MoveRun &run) {
  std::string text;
  size_t length = run.stem.size() + run.loop.size();
  for (size_t at = 0; at < std::min(length, maxMovesShown); ++at) {
    if (at == run.stem.size())
      text += "then, repeating forever:\n";
    size_t move = at < run.stem.size() ? run.stem[at] : run.loop[at - run.stem.size()];
    text += fmt::format("  {}\n", automaton.spell(automaton.transitions[move]));
  }
  if (length > maxMovesShown)
    text += fmt::format("  ... {} more moves\n", length - maxMovesShown);
  return length ? text : "  no move\n";
}

/// Says where the runs get stuck, for a word on which there is none.
llvm::Expected<std::string> describeDeadEnd(const Automaton &automaton, const Word &word,
                                            Budget &budget) {
  Automaton reader = acceptingEveryRun(automaton, true);
  Word prefix{word.stem, {}};
  while (!word.loop.empty() && prefix.stem.size() < maxLettersTried)
    llvm::append_range(prefix.stem, word.loop);
  size_t read = 0;
  size_t unread = prefix.stem.size() + 1;
  while (read + 1 < unread) {
    size_t length = std::min(2 * read + 1, (read + unread) / 2);
    Word part{llvm::ArrayRef(prefix.stem).take_front(length).vec(), {}};
    CARETAKER_TAKE(bool isRead, accepts(reader, part, budget));
    (isRead ? read : unread) = length;
  }
  if (read == prefix.stem.size())
    return "No run reads the whole word.\n";
  return fmt::format("No run can read letter {} of the word, '{}'.\n", read + 1, prefix.stem[read]);
}

} // namespace

llvm::Expected<std::optional<MoveRun>> findAcceptingRun(const Automaton &automaton,
                                                        const Word &word, Budget &budget) {
  Automaton numbered = withNumberedMoves(automaton);
  CARETAKER_TAKE(Automaton reader, numbersThatRead(word, automaton, budget));
  reader.alphabet = numbered.alphabet;
  CARETAKER_TAKE(LazyVpa product,
                 intersectWithStackless(Steps(numbered), std::move(reader), budget));
  CARETAKER_TAKE(std::optional<Word> numbers,
                 findWord(std::move(product), word.loop.empty(), budget));
  if (!numbers)
    return std::nullopt;
  MoveRun run;
  for (const std::string &number : numbers->stem)
    run.stem.push_back(std::stoul(number));
  for (const std::string &number : numbers->loop)
    run.loop.push_back(std::stoul(number));
  return run;
}

llvm::Expected<std::string> explainMembership(const Automaton &automaton, const Word &word,
                                              bool isAccepted, Budget &budget) {
  CARETAKER_TAKE(
      std::optional<MoveRun> run,
      findAcceptingRun(isAccepted ? automaton : acceptingEveryRun(automaton, word.loop.empty()),
                       word, budget));
  if (!run)
    return describeDeadEnd(automaton, word, budget);
  return (isAccepted ? "This run accepts the word:\n"
                     : "No run on the word accepts it. This is one of them:\n") +
         spellRun(automaton, *run);
}

} // namespace caretaker
