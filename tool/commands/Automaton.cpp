#include "Commands.h"

#include "AutomatonOptions.h"
#include "automata/Adapters.h"
#include "automata/AutFormat.h"
#include "automata/Boolean.h"
#include "automata/Membership.h"
#include "automata/Priorities.h"
#include "automata/Reduce.h"
#include "simplify/Compare.h"
#include "simplify/Index.h"
#include "simplify/Regularity.h"
#include "simplify/Simplify.h"
#include "simplify/Unstair.h"
#include "spec/Translate.h"
#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

using Status = llvm::Expected<ExitStatus>;

/// The run that `accepts` shows gets this part of the budget, since the answer is known by then.
constexpr uint64_t witnessShare = 10;

/// What the command line gives to one verb.
struct Arguments {
  AutomatonOptions options;
  std::string paths[2];
  /// A word, a formula or a kind of acceptance.
  std::string text;
  bool onStair = false;
  std::vector<std::string> letters[3];
};

struct Job {
  const Arguments &arguments;
  std::vector<Automaton> automata;
  Budget budget;

  Status write(llvm::Expected<Automaton> result) const {
    if (!result)
      return result.takeError();
    CARETAKER_TRY(arguments.options.write(*result));
    return ExitStatus::Yes;
  }
  Status writeReduced(llvm::Expected<Automaton> result) {
    return result ? write(reduce(*result, budget)) : result.takeError();
  }
};

Status reply(bool isYes, llvm::StringRef details = "") {
  llvm::outs() << (isYes ? "yes\n" : "no\n") << details;
  return isYes ? ExitStatus::Yes : ExitStatus::No;
}

/// The automaton goes to `-o`, or else after the first line.
Status reply(const Job &job, llvm::Expected<Answer> answer) {
  if (!answer)
    return answer.takeError();
  if (!answer->automaton)
    return reply(false, answer->reason);
  CARETAKER_TAKE(std::string text, job.arguments.options.writeOrReturn(*answer->automaton));
  return reply(true, text);
}

std::string describe(const Word &word) {
  return word.stem.empty() && word.loop.empty() ? "the empty word" : "the word above";
}

Status runAccepts(Job &job) {
  CARETAKER_TAKE(Word word, parseWord(job.arguments.text, job.automata[0]));
  CARETAKER_TAKE(bool isAccepted, accepts(job.automata[0], word, job.budget));
  CARETAKER_TAKE(std::optional<std::string> why,
                 attempt(job.budget, witnessShare, [&](Budget &part) {
                   return explainMembership(job.automata[0], word, isAccepted, part);
                 }));
  return reply(isAccepted, why.value_or("The budget is too small to show a run.\n"));
}

Status runEmpty(Job &job) {
  CARETAKER_TAKE(std::optional<Word> word, findWord(job.automata[0], job.budget));
  if (!word)
    return reply(true);
  return reply(false, fmt::format("{}\n{} accepts {}.\n", printWord(*word), job.automata[0].file,
                                  describe(*word)));
}

Status runComparison(Job &job, Relation relation) {
  CARETAKER_TAKE(Comparison result,
                 compare(job.automata[0], job.automata[1], relation, job.budget));
  std::string details;
  if (result.witness)
    details = fmt::format("{}\n{} accepts {}, and {} does not.\n", printWord(*result.witness),
                          job.automata[result.acceptedBy].file, describe(*result.witness),
                          job.automata[1 - result.acceptedBy].file);
  if (job.arguments.options.hasOutput()) {
    CARETAKER_TAKE(std::optional<Automaton> words, attempt(job.budget, 1, [&](Budget &part) {
                     return counterexamples(result, relation, part);
                   }));
    if (words) {
      CARETAKER_TAKE(std::string text, job.arguments.options.writeOrReturn(*words));
      details += text;
    } else {
      llvm::errs() << renderDiagnostic(
          {}, "warning", "the budget ran out before the counterexamples' automaton was written");
    }
  }
  return reply(!result.witness, details);
}

Status runIndex(Job &job) {
  const Automaton &automaton = job.automata[0];
  bool onStair = job.arguments.onStair || automaton.isStair;
  CARETAKER_TAKE(Answer answer, (onStair ? stairIndex : parityIndex)(automaton, job.budget));
  std::string text;
  if (job.arguments.options.hasOutput()) {
    CARETAKER_TAKE(text, job.arguments.options.writeOrReturn(*answer.automaton));
  }
  llvm::outs() << countPriorities(*answer.automaton) << '\n' << answer.reason << text;
  return ExitStatus::Yes;
}

Status runConvert(Job &job) {
  std::string kind = job.arguments.text;
  std::replace(kind.begin(), kind.end(), '-', ' ');
  const std::vector<std::string> kinds = {"buchi", "parity", "weak", "finite"};
  llvm::SmallVector<llvm::StringRef> words;
  llvm::SplitString(kind, words);
  bool isStair = !words.empty() && words[0] == "stair";
  std::string rest = llvm::join(llvm::drop_begin(words, isStair), " ");
  bool greatestDecides = rest == "parity max even";
  if (greatestDecides || rest == "parity min even" || (isStair && rest.empty()))
    rest = "parity";
  if (!llvm::is_contained(llvm::ArrayRef(kinds).take_front(isStair ? 2 : 4), rest))
    return inputError(fmt::format("--to takes buchi, parity, stair-buchi, stair-parity, weak or "
                                  "finite, not '{}'{}",
                                  job.arguments.text, isStair ? "" : suggestion(rest, kinds)));
  Acceptance acceptance = rest == "buchi"    ? Acceptance::Buchi
                          : rest == "parity" ? Acceptance::Parity
                          : rest == "weak"   ? Acceptance::Weak
                                             : Acceptance::Finite;
  CARETAKER_TAKE(Answer answer, convert(job.automata[0], acceptance, isStair, job.budget));
  if (!answer.automaton)
    return reply(false, answer.reason);
  CARETAKER_TRY(
      job.arguments.options.write(reduce(*answer.automaton, job.budget), greatestDecides));
  return ExitStatus::Yes;
}

/// The declared letters, and as internal ones the atoms that none of them has.
llvm::Expected<Alphabet> alphabetFor(const LetterFormula &formula, const Arguments &arguments) {
  Automaton declared;
  std::vector<std::string> atoms = formula.atoms().vec();
  for (LetterKind kind : {LetterKind::Call, LetterKind::Return, LetterKind::Internal})
    for (const std::string &list : arguments.letters[static_cast<size_t>(kind)]) {
      llvm::SmallVector<llvm::StringRef> names;
      llvm::SplitString(list, names);
      for (llvm::StringRef name : names) {
        if (name.find_first_of("#()") != name.npos || name.contains("->"))
          return inputError(fmt::format("'{}' cannot be the name of a letter", name));
        if (declared.findLetter(name))
          return inputError(fmt::format("the letter '{}' is declared twice", name));
        declared.alphabet.add({name.str(), kind});
        for (llvm::StringRef part : llvm::split(name, ','))
          llvm::erase(atoms, part);
      }
    }
  bool declaresNone = declared.alphabet.empty();
  for (const std::string &atom : atoms)
    declared.alphabet.add({atom});
  if (declaresNone)
    for (const Letter &letter :
         {Letter{"call", LetterKind::Call}, Letter{"return", LetterKind::Return}, Letter{"other"}})
      if (!declared.findLetter(letter.name))
        declared.alphabet.add(letter);
  return std::move(declared.alphabet);
}

Status runTranslate(Job &job) {
  SourceText source("<formula>", job.arguments.text);
  CARETAKER_TAKE(LetterFormula formula, LetterFormula::parse(source, source.text()));
  CARETAKER_TAKE(Alphabet alphabet, alphabetFor(formula, job.arguments));
  return job.writeReduced(toAutomaton(*formula.translate(alphabet, job.budget), job.budget));
}

/// Declares a verb that reads `count` automata. The caller adds the verb's own options.
std::pair<Command, Arguments &> addVerb(Command &parent, const std::string &name,
                                        const std::string &summary, size_t count, bool writes,
                                        std::function<Status(Job &)> run) {
  auto arguments = std::make_shared<Arguments>();
  Command verb = parent.subcommand(name, summary);
  for (size_t index = 0; index < count; ++index)
    verb.required(index == 0 ? "A" : "B", arguments->paths[index],
                  "An .aut or HOA file, or - for standard input");
  arguments->options.declare(verb, writes);
  verb.onRun([arguments, count, run = std::move(run)]() -> Status {
    Job job{*arguments, {}, Budget(arguments->options.steps)};
    for (const std::string &path : llvm::ArrayRef(arguments->paths, count)) {
      CARETAKER_TAKE(job.automata.emplace_back(), readAutomaton(path));
    }
    return run(job);
  });
  return {verb, *arguments};
}

void addQuestions(Command &command) {
  auto [member, word] =
      addVerb(command, "accepts", "Does A accept the word?", 1, false, runAccepts);
  member.required("word", word.text, "Letters; a last part in round brackets repeats forever");
  addVerb(command, "empty", "Does A reject every word?", 1, false, runEmpty);
  addVerb(command, "includes", "Does A accept all words of B?", 2, true,
          [](Job &job) { return runComparison(job, Relation::Includes); });
  addVerb(command, "equivalent", "Do A and B accept the same words?", 2, true,
          [](Job &job) { return runComparison(job, Relation::Equals); });
  addVerb(command, "regular", "Can A do without a stack?", 1, true,
          [](Job &job) { return reply(job, removeStack(job.automata[0], job.budget)); });
  addVerb(command, "unstair", "Is there a deterministic parity automaton without stair for A?", 1,
          true, [](Job &job) { return reply(job, unstair(job.automata[0], job.budget)); });
  auto [index, kind] =
      addVerb(command, "index", "The least number of priorities for A", 1, true, runIndex);
  index.flag("--stair", kind.onStair, "Count for stair acceptance even if A has none");
}

void addConstructions(Command &command) {
  auto [translate, formula] =
      addVerb(command, "translate", "A Büchi automaton for a CARET formula", 0, true, runTranslate);
  translate.required("formula", formula.text, "A formula whose atoms are letters");
  translate.option("--calls", formula.letters[0], "Letters that are calls");
  translate.option("--returns", formula.letters[1], "Letters that are returns");
  translate.option("--internals", formula.letters[2], "Other letters, besides the formula's own");
  addVerb(command, "determinize", "A deterministic automaton for the words of A", 1, true,
          [](Job &job) { return job.writeReduced(determinize(job.automata[0], job.budget)); });
  addVerb(command, "complement", "An automaton for the words that A rejects", 1, true,
          [](Job &job) { return job.writeReduced(complement(job.automata[0], job.budget)); });
  addVerb(command, "union", "An automaton for the words of A or B", 2, true, [](Job &job) {
    return job.writeReduced(unite(job.automata[0], job.automata[1], job.budget));
  });
  addVerb(command, "intersect", "An automaton for the words of both A and B", 2, true,
          [](Job &job) {
            return job.writeReduced(intersect(job.automata[0], job.automata[1], job.budget));
          });
  addVerb(command, "simplify", "The simplest automaton found for the words of A", 1, true,
          [](Job &job) { return job.write(simplify(job.automata[0], job.budget)); });
  auto [change, kind] =
      addVerb(command, "convert", "A with another kind of acceptance", 1, true, runConvert);
  change.required("--to", kind.text, "buchi, parity, stair-buchi, stair-parity or weak");
  addVerb(command, "print", "A as it is, in any format", 1, true,
          [](Job &job) { return job.write(job.automata[0]); });
}

} // namespace

void addAutomatonCommand(Command &program) {
  Command command = program.subcommand("automaton", "Question, combine and simplify automata");
  command.examples(
      "  caretaker automaton accepts a.aut 'c c (c r)'\n"
      "  caretaker automaton regular a.aut -o finite.aut\n"
      "  caretaker automaton translate 'G (c -> Xa r)' --calls c --returns r --format dot\n");
  addQuestions(command);
  addConstructions(command);
}

} // namespace caretaker
