#include "GameOptions.h"

#include "automata/AutFormat.h"
#include "games/Dot.h"
#include "games/machine/MachineText.h"
#include "spec/Translate.h"
#include "support/Files.h"
#include "support/Format.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

void warnOfAbsentAtoms(const GameFile &file, const LetterFormula &formula) {
  llvm::DenseSet<llvm::StringRef> letters(file.inputs.begin(), file.inputs.end());
  letters.insert(file.outputs.begin(), file.outputs.end());
  for (const GameFile::Move &move : file.moves)
    for (llvm::StringRef part : llvm::split(move.syntax.on, ','))
      letters.insert(part);
  for (const std::string &atom : formula.atoms())
    if (!letters.contains(atom))
      llvm::errs() << renderDiagnostic(
          file.source->placeAt(file.formula.data() - file.source->text().data()), "warning",
          fmt::format("no move has the letter '{}', so it never holds", atom));
}

} // namespace

void GameOptions::declare(Command &command, const std::string &help) {
  command.required("game", path, help);
  command.option("--budget", steps, "Steps to spend before answering 'unknown'");
}

bool isPgFile(const SourceText &source) {
  return llvm::StringRef(source.name()).ends_with_insensitive(".pg") ||
         source.text().starts_with("parity ");
}

llvm::Expected<LoadedGame> loadGame(SourceText source) {
  if (isPgFile(source))
    return inputError(Place{source.name()}, "this needs a .game file");
  LoadedGame game;
  CARETAKER_TAKE(game.file, parseGameFile(std::move(source)));
  const GameFile &file = game.file;
  if (file.win == GameFile::Win::Automaton) {
    CARETAKER_TAKE(game.words.automaton, readAutomaton(file.pathOf(file.automata.front())));
    if (game.words.automaton->acceptance == Acceptance::Finite)
      return file.source->errorAt(
          file.automata.front(),
          "a game needs an automaton on infinite words, not 'accept finite'");
  } else if (file.win == GameFile::Win::Caret) {
    CARETAKER_TAKE(LetterFormula formula, LetterFormula::parse(*file.source, file.formula));
    game.atoms = formula.atoms();
    if (file.parameter.empty())
      warnOfAbsentAtoms(file, formula);
    game.words.translate = [formula](const Alphabet &alphabet, bool isNegated, Budget &budget) {
      return (isNegated ? formula.negated() : formula).translate(alphabet, budget);
    };
  }
  return game;
}

void MachineOutputs::declare(Command &command) {
  command.option("--strategy-c", c, "Write the strategy to this file as standalone C");
  command.option("--strategy-dot", dot, "Write the strategy to this file for Graphviz");
}

llvm::Error MachineOutputs::write(const Machine &machine) const {
  if (!c.empty())
    CARETAKER_TRY(writeFile(c, printMachineAsC(machine)));
  return dot.empty() ? llvm::Error::success() : writeFile(dot, printMachineAsDot(machine));
}

} // namespace caretaker
