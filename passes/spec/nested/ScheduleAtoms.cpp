#include "spec/nested/ScheduleAtoms.h"

#include "higher/Generator.h"
#include "spec/Packs.h"
#include "support/Format.h"

#include <llvm/Support/FileSystem.h>

namespace caretaker {
namespace {

/// A spec must load quickly. The shipped generators need under a thousandth of this.
constexpr uint64_t generatorSteps = 3'000'000;

/// A quoted name is a file beside the spec, and a bare one a shipped generator.
llvm::Expected<SourceText> readGeneratorOf(const NameSyntax &name, const SpecFiles &files) {
  if (name.token.starts_with('"')) {
    CARETAKER_TAKE(std::string path, files.pathBeside(name));
    if (!llvm::sys::fs::exists(path))
      return inputError(files.placeOf(name.token), fmt::format("there is no file '{}'", path));
    return SourceText::read(path);
  }
  if (std::optional<SourceText> shipped = findShippedGenerator(name.text))
    return std::move(*shipped);
  return inputError(files.placeOf(name.token),
                    fmt::format("no generator '{}' is shipped{}; a file's name is in quotes",
                                name.text, suggestion(name.text, shippedGeneratorNames())));
}

/// All but the steps.
llvm::Expected<Schedule> readSchedule(const DefinitionSyntax &syntax, const SpecFiles &files) {
  Schedule schedule;
  schedule.name = syntax.name.text;
  schedule.place = files.placeOf(syntax.name.token);
  schedule.key = fmt::format("{}:{}", schedule.place.file, schedule.name);
  CARETAKER_TAKE(SourceText text, readGeneratorOf(syntax.generator, files));
  CARETAKER_TAKE(schedule.generator, parseGenerator(text));
  Budget budget(generatorSteps, "a simpler generator");
  CARETAKER_TAKE(schedule.recurring, recurringLetters(schedule.generator, budget));
  CARETAKER_TAKE(schedule.first, MachineRun(schedule.generator).next(budget));
  return schedule;
}

std::vector<Pattern> stepsOf(const DefinitionSyntax &schedule, Names &names,
                             EventResolver &events) {
  std::vector<Pattern> steps = events.patternsOf(schedule, schedule.name.token, false);
  for (const Pattern &step : steps)
    if (step.kind != PatternKind::Call && step.kind != PatternKind::Denied)
      names.fail(schedule.body.token, "only calls and denials can step a schedule");
  return steps;
}

} // namespace

void checkSchedule(const DefinitionSyntax &schedule, Names &names, EventResolver &events) {
  stepsOf(schedule, names, events);
  names.fail(readSchedule(schedule, names.files()).takeError());
}

FormulaId ScheduleAtoms::fires(const Schedule &schedule) {
  std::vector<Pattern> steps;
  for (const Pattern *step : schedule.steps)
    steps.push_back(*step);
  return property.formulas.atom(addAtom(schedule.name, std::move(steps)));
}

FormulaId ScheduleAtoms::brings(const Schedule &schedule, LetterId letter) {
  std::vector<Pattern> tests;
  for (const Pattern *step : schedule.steps)
    tests.emplace_back(*step).condition =
        Expression{Expression::Kind::IsScheduled, letter.index(), schedule.key};
  std::string name = fmt::format("{}({})", schedule.name, schedule.generator.letters[letter]);
  FormulaId isNext = property.formulas.atom(addAtom(std::move(name), std::move(tests)));
  return property.formulas.all({fires(schedule), isNext});
}

FormulaId ScheduleAtoms::lower(const DefinitionSyntax &syntax, const FormulaSyntax &use) {
  const Schedule *&schedule = known[&syntax];
  if (!schedule) {
    auto read = std::make_shared<Schedule>();
    names.fail(readSchedule(syntax, names.files()).moveInto(*read));
    read->steps =
        property.atoms[addAtom("step of " + read->name, stepsOf(syntax, names, events))].patterns;
    schedule = property.schedules.emplace_back(std::move(read)).get();
  }
  if (names.failed())
    return Formulas::constant(false);
  const IdVector<LetterId, std::string> &letters = schedule->generator.letters;
  if (use.arguments.size() != 1 || use.result || use.condition) {
    names.fail(use.token, fmt::format("a schedule is asked for one letter, as in '{}({})'",
                                      schedule->name, letters.back()));
    return Formulas::constant(false);
  }
  const ValueSyntax &argument = use.arguments.front();
  llvm::StringRef name =
      argument.kind == ValueSyntax::Kind::String ? argument.text : argument.token;
  LetterId letter(llvm::find(letters, name) - letters.begin());
  if (letter.index() == letters.size()) {
    names.fail(argument.token, fmt::format("the generator of '{}' has no letter '{}'{}",
                                           schedule->name, name, suggestion(name, letters)));
    return Formulas::constant(false);
  }

  // To keep the rule's past small, speak of what the schedule is not at before the first firing.
  Formulas &formulas = property.formulas;
  FormulaId firing = fires(*schedule);
  FormulaId bringing = brings(*schedule, letter);
  if (letter != schedule->first)
    return formulas.until(Path::Past, negation(firing), bringing);
  return negation(
      formulas.until(Path::Past, negation(firing), formulas.all({firing, negation(bringing)})));
}

FormulaId ScheduleAtoms::fairness() {
  Formulas &formulas = property.formulas;
  auto recurs = [&](FormulaId formula) {
    auto eventually = [&](FormulaId goal) {
      return formulas.until(Path::Global, Formulas::constant(true), goal);
    };
    return negation(eventually(negation(eventually(formula))));
  };
  std::vector<FormulaId> facts;
  for (const std::shared_ptr<const Schedule> &schedule : property.schedules) {
    // A letter that the rule never asks for cannot matter to it, except as "none of the others".
    std::vector<FormulaId> asked, parts;
    bool othersRecur = false;
    for (LetterId letter : schedule->generator.letters.ids()) {
      bool isRecurring = llvm::is_contained(schedule->recurring, letter);
      if (llvm::none_of(property.patterns, [&](const Pattern &pattern) {
            return schedule->letterTestedBy(pattern) == letter;
          })) {
        othersRecur |= isRecurring;
        continue;
      }
      asked.push_back(brings(*schedule, letter));
      parts.push_back(isRecurring ? recurs(asked.back()) : negation(recurs(asked.back())));
    }
    FormulaId others = recurs(formulas.all({fires(*schedule), negation(formulas.any(asked))}));
    parts.push_back(othersRecur ? others : negation(others));
    facts.push_back(formulas.any({negation(recurs(fires(*schedule))), formulas.all(parts)}));
  }
  return formulas.all(facts);
}

} // namespace caretaker
