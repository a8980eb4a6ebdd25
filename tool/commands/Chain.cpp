#include "Commands.h"
#include "StatusLine.h"
#include "automata/Words.h"
#include "chains/ChainGame.h"
#include "higher/Generator.h"
#include "support/Files.h"
#include "support/Format.h"

namespace caretaker {
namespace {

/// As much of a witness as fits on a line or two.
constexpr size_t shownLetters = 32;

struct ChainOptions {
  std::vector<std::string> automata;
  std::string word;
  std::string output;
  uint64_t steps = Budget::defaultSteps;
};

llvm::Expected<Chain> load(const ChainOptions &options) {
  CARETAKER_TAKE(Chain chain, readChain(options.automata));
  for (const std::string &warning : warnOfUnread({}, chain))
    llvm::errs() << warning;
  return chain;
}

ExitStatus answer(bool isYes) {
  llvm::outs() << (isYes ? "yes\n" : "no\n");
  return isYes ? ExitStatus::Yes : ExitStatus::No;
}

/// Answers whether no word is accepted, or with `isAccepted` false whether none is rejected.
llvm::Expected<ExitStatus> hasNoWord(const ChainOptions &options, bool isAccepted) {
  Budget budget(options.steps);
  CARETAKER_TAKE(Chain chain, load(options));
  StatusLine status;
  CARETAKER_TAKE(std::optional<StackMachine> witness,
                 findChainWord(chain, isAccepted, {budget, true, status.listener()}));
  status.clear();
  if (!witness)
    return answer(true);
  CARETAKER_TAKE(std::vector<LetterId> prefix, generatePrefix(*witness, shownLetters, budget));
  if (!options.output.empty())
    CARETAKER_TRY(writeFile(options.output, printStackMachine(*witness)));
  ExitStatus no = answer(false);
  for (LetterId letter : prefix)
    llvm::outs() << witness->letters[letter] << ' ';
  llvm::outs() << "...\n";
  return no;
}

llvm::Expected<ExitStatus> acceptsWord(const ChainOptions &options) {
  Budget budget(options.steps);
  CARETAKER_TAKE(Chain chain, load(options));
  Automaton first = chain.front().automaton();
  first.acceptance = Acceptance::Parity;
  CARETAKER_TAKE(Word word, parseWord(options.word, first));
  auto lettersOf = [&](const std::vector<std::string> &names) {
    return llvm::to_vector(
        llvm::map_range(names, [&](const std::string &name) { return first.findLetter(name); }));
  };
  CARETAKER_TAKE(bool isAccepted,
                 acceptsLasso(chain, lettersOf(word.stem), lettersOf(word.loop), budget));
  return answer(isAccepted);
}

} // namespace

void addChainCommand(Command &program) {
  auto options = std::make_shared<ChainOptions>();
  Command chain = program.subcommand("chain", "Ask about the language of a chain of automata");
  chain.examples("  caretaker chain empty erase.aut stocked.aut -o witness.gen\n"
                 "  caretaker chain accepts erase.aut stocked.aut --word 'p (p c undo)'");
  auto addVerb = [&](const std::string &name, const std::string &summary) {
    Command verb = chain.subcommand(name, summary);
    verb.option("automata", options->automata, "The .aut files, from the first to the last");
    verb.option("--budget", options->steps, "Steps to spend before answering 'unknown'");
    return verb;
  };
  for (bool isAccepted : {true, false}) {
    Command verb = isAccepted ? addVerb("empty", "Does it accept no word?")
                              : addVerb("universal", "Does it accept every word?");
    verb.option("-o,--output", options->output, "Write a generator of the witness to this file");
    verb.onRun([options, isAccepted] { return hasNoWord(*options, isAccepted); });
  }
  Command accepts = addVerb("accepts", "Does it accept this word?");
  accepts.required("--word", options->word,
                   "As in 'a b (c d)'; the bracketed part repeats forever");
  accepts.onRun([options] { return acceptsWord(*options); });
}

} // namespace caretaker
