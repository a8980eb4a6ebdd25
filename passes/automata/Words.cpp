#include "automata/Words.h"

#include "automata/Boolean.h"
#include "automata/Search.h"
#include "automata/lazy/Annotated.h"
#include "automata/lazy/Steps.h"
#include "automata/lazy/VpaSystem.h"
#include "support/Format.h"
#include "support/SourceText.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

enum class Progress : uint8_t { Waiting, SawFinal, ThenRead };

/// Accepts only the runs that also read infinitely many letters.
class ReadsForever final : public Annotated<Progress, bool> {
public:
  using Annotated::Annotated;

private:
  Progress start(StateId) override { return Progress::Waiting; }
  void advance(const Taken &move, Emit emit) override {
    if (move.note != Progress::SawFinal && inner->priority(move.target) % 2 != 0)
      return emit(Progress::Waiting, false);
    emit(alphabet()[move.letter].name.empty() ? Progress::SawFinal : Progress::ThenRead, false);
  }
  Priority priorityOf(StateId, const Progress &note) override { return note != Progress::ThenRead; }
};

std::vector<std::string> lettersOf(const Run &run, const Alphabet &alphabet) {
  std::vector<std::string> names;
  for (const Move &move : run)
    if (move.label && !alphabet[LetterId(move.label.index())].name.empty())
      names.push_back(alphabet[LetterId(move.label.index())].name);
  return names;
}

/// The same infinite word with the shortest loop, and then the shortest stem.
Word shorten(Word word) {
  std::vector<std::string> &loop = word.loop;
  for (size_t period = 1; period < loop.size(); ++period)
    if (loop.size() % period == 0 && std::equal(loop.begin() + period, loop.end(), loop.begin()))
      loop.resize(period);
  size_t start = 0;
  for (; !word.stem.empty() && word.stem.back() == loop[(start + loop.size() - 1) % loop.size()];
       word.stem.pop_back())
    start = (start + loop.size() - 1) % loop.size();
  std::rotate(loop.begin(), loop.begin() + start, loop.end());
  return word;
}

/// Accepts just that word.
Automaton automatonOf(const Word &word, const Automaton &reader) {
  Automaton automaton;
  automaton.alphabet = reader.alphabet;
  automaton.acceptance = word.loop.empty() ? Acceptance::Finite : Acceptance::Weak;
  automaton.initial = {StateId(0)};
  size_t length = word.stem.size() + word.loop.size();
  for (const std::string &name : llvm::concat<const std::string>(word.stem, word.loop)) {
    size_t position = automaton.states.size();
    Transition move;
    move.source = automaton.states.add({"", word.loop.empty() ? 1U : 0U});
    move.target = StateId(position + 1 == length ? word.stem.size() : position + 1);
    move.letter = reader.findLetter(name);
    if (move.letter)
      automaton.transitions.push_back(std::move(move));
  }
  if (word.loop.empty())
    automaton.states.add({"", 0});
  return automaton;
}

} // namespace

llvm::Expected<Word> parseWord(llvm::StringRef text, const Automaton &automaton) {
  SourceText source("<word>", text.str());
  Word word;
  enum { InStem, InLoop, AfterLoop } part = InStem;
  llvm::StringRef rest = source.text();
  while (!(rest = rest.ltrim()).empty()) {
    llvm::StringRef token = rest.take_front(std::max<size_t>(1, rest.find_first_of("() \t\n\r")));
    rest = rest.drop_front(token.size());
    if (part == AfterLoop)
      return source.errorAt(token, "nothing can follow the part that repeats forever");
    if (token == "(" && automaton.acceptance == Acceptance::Finite)
      return source.errorAt(token, "this automaton reads finite words, so nothing can repeat");
    if (token == "(" && part == InStem) {
      part = InLoop;
    } else if (token == ")" && !word.loop.empty()) {
      part = AfterLoop;
    } else if (token == "(" || token == ")") {
      return source.errorAt(token, "expected a letter");
    } else if (automaton.findLetter(token)) {
      (part == InStem ? word.stem : word.loop).push_back(token.str());
    } else {
      std::vector<std::string> names;
      for (const Letter &letter : automaton.alphabet)
        names.push_back(letter.name);
      return source.errorAt(token, fmt::format("the automaton has no letter '{}'{}", token,
                                               suggestion(token, names)));
    }
  }
  if (part == InLoop)
    return source.errorAt(rest, "expected ')'");
  if (part == InStem && automaton.acceptance != Acceptance::Finite)
    return source.errorAt(rest, "this automaton reads infinite words; end with the part that "
                                "repeats forever, in round brackets");
  return word;
}

std::string printWord(const Word &word) {
  std::string text = llvm::join(word.stem, " ");
  if (!word.loop.empty())
    text += (text.empty() ? "(" : " (") + llvm::join(word.loop, " ") + ")";
  return text;
}

llvm::Expected<std::optional<Word>> findWord(LazyVpa automaton, bool isFinite, Budget &budget) {
  const Alphabet &alphabet = automaton->alphabet();
  if (!isFinite && llvm::any_of(alphabet, [](const Letter &step) { return step.name.empty(); }))
    automaton = std::make_unique<ReadsForever>(std::move(automaton), budget);
  VpaSystem system(*automaton, budget);
  auto isFinal = [&](StateId state) {
    return VpaSystem::stateOf(state) && automaton->priority(VpaSystem::stateOf(state)) % 2 == 0;
  };
  if (!isFinite) {
    auto isAccepting = [&](const Move &move) { return isFinal(move.target); };
    CARETAKER_TAKE(std::optional<Lasso> lasso, findLasso(system, isAccepting, budget));
    if (!lasso)
      return std::nullopt;
    return shorten({lettersOf(lasso->stem, alphabet), lettersOf(lasso->loop, alphabet)});
  }
  RunSearch search(system, budget);
  while (true) {
    CARETAKER_TAKE(StateId state, search.nextState());
    if (!state)
      return std::nullopt;
    if (isFinal(state)) {
      CARETAKER_TAKE(Run run, search.runTo(state));
      return Word{lettersOf(run, alphabet), {}};
    }
  }
}

llvm::Expected<std::optional<Word>> findWord(const Automaton &automaton, Budget &budget) {
  return findWord(Steps(automaton).buchiView(budget), automaton.acceptance == Acceptance::Finite,
                  budget);
}

llvm::Expected<bool> accepts(const Automaton &automaton, const Word &word, Budget &budget) {
  CARETAKER_TAKE(LazyVpa product,
                 intersectWithStackless(Steps(automaton), automatonOf(word, automaton), budget));
  CARETAKER_TAKE(std::optional<Word> found,
                 findWord(std::move(product), word.loop.empty(), budget));
  return found.has_value();
}

} // namespace caretaker
