#include "chains/SolveFile.h"

#include "chains/ChainGame.h"
#include "higher/Generator.h"
#include "higher/LevelGame.h"
#include "higher/rounds/ParameterGame.h"
#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

using Win = GameFile::Win;

llvm::Error undecidable(llvm::StringRef what) {
  return llvm::make_error<Undecided>(
      fmt::format("{} has two independent stacks, and such games are undecidable", what));
}

llvm::Expected<StackMachine> machineOf(const GameFile &file) {
  if (file.level > highestLevel)
    return inputError({file.source->name(), 0, 0, ""},
                      fmt::format("the highest level is {}", highestLevel));
  MachineBuilder builder(*file.source);
  builder.machine.level = file.level;
  for (const GameFile::State &state : file.states)
    builder.machine.states[builder.state(state.name)] = {state.name.str(), state.owner,
                                                         state.priority};
  builder.machine.initial = file.initial;
  for (const GameFile::Move &move : file.moves)
    CARETAKER_TRY(builder.addMove(move.syntax));
  return std::move(builder.machine);
}

/// The arena of a game in rounds, which has no stack.
StackMachine machineOf(const GameRules &rules) {
  StackMachine arena;
  for (Player owner : rules.owners)
    arena.states.add({"", owner});
  arena.initial = rules.graph.initial.front();
  for (auto [transition, letter] : llvm::zip_equal(rules.graph.transitions, rules.letters)) {
    MachineMove &move = arena.moves.emplace_back();
    move.source = transition.source;
    move.target = transition.target;
    move.on = letter.empty() ? LetterId() : arena.letters.add(letter);
  }
  return arena;
}

std::vector<std::string> moveNames(const GameRules &rules) {
  std::vector<std::string> names;
  for (const Transition &move : rules.graph.transitions)
    names.push_back(rules.graph.alphabet[move.letter].name);
  return names;
}

Alphabet alphabetOf(const StackMachine &arena) {
  Alphabet alphabet;
  for (const std::string &name : arena.letters)
    alphabet.add({name});
  return alphabet;
}

llvm::Expected<Solved> solveChainFile(const GameFile &file, const StackMachine &arena,
                                      const FileServices &services, const SolveRequest &request) {
  if (file.level > 1)
    return file.source->errorAt(file.winText, "a chain needs an arena of level 1");
  ChainInput input = file.win == Win::Limit ? ChainInput::Limit : ChainInput::Letters;
  for (const MachineMove &move : arena.moves)
    if (input == ChainInput::Letters && !move.pushed.empty())
      return inputError(arena.placeOf(move),
                        "under 'win chain' the arena has no stack; 'win limit' "
                        "judges the limit of the arena's stack");
  std::vector<std::string> paths;
  for (llvm::StringRef name : file.automata)
    paths.push_back(file.pathOf(name));
  CARETAKER_TAKE(Chain chain, readChain(paths));
  auto hasParts = [](llvm::StringRef letter) { return letter.contains(','); };
  if (input == ChainInput::Letters && llvm::any_of(arena.letters, hasParts)) {
    Automaton first = overLetters(chain.front().automaton(), alphabetOf(arena));
    CARETAKER_TAKE(chain.front(), Link::make(std::move(first), chain.size() == 1));
  }
  using Names = llvm::ArrayRef<std::string>;
  for (const std::string &warning : warnOfUnread(
           input == ChainInput::Limit ? Names(arena.symbols) : Names(arena.letters), chain))
    services.warn(warning);
  return solveChainGame(arena, input, chain, request);
}

llvm::Expected<Solved> solveParameterFile(const GameFile &file, const FileServices &services,
                                          const SolveRequest &request) {
  if (file.win == Win::Chain)
    return undecidable("a game with both a parameter and a chain");
  if (services.words.automaton && services.words.automaton->usesStack())
    return undecidable("a game with both a parameter and an automaton with a stack");
  CARETAKER_TAKE(SourceText text, services.generator());
  CARETAKER_TAKE(StackMachine generator, parseGenerator(text));
  for (llvm::StringRef name : llvm::concat<const llvm::StringRef>(file.inputs, file.outputs))
    if (llvm::is_contained(generator.letters, name))
      return file.source->errorAt(name, fmt::format("the generator emits '{}' too", name));
  // A generator without letters would leave the condition none; this says what is wrong with it.
  if (generator.letters.empty())
    CARETAKER_TRY(requireEndless(generator, request.budget));

  RoundLetters letters{generator.letters,
                       {file.inputs.begin(), file.inputs.end()},
                       {file.outputs.begin(), file.outputs.end()}};
  for (const std::string &atom : services.atoms)
    if (!llvm::is_contained(
            llvm::concat<std::string>(letters.parameters, letters.inputs, letters.outputs), atom))
      services.warn(renderDiagnostic(
          file.source->placeAt(file.formula.data() - file.source->text().data()), "warning",
          fmt::format("no round has the letter '{}', so it never holds", atom)));
  if (!request.budget.spend(letters.size()))
    return request.budget.error("listing the letters of a round");
  Alphabet alphabet = letters.alphabet();
  CARETAKER_TAKE(std::unique_ptr<StairVpa> automaton,
                 conditionAutomaton(services.words, alphabet, request.budget));
  CARETAKER_TAKE(RoundCondition condition,
                 listCondition(*automaton, std::move(letters), request.budget));
  return solveParameterGame(generator, condition, request);
}

/// The first word of a formula that speaks of calls and returns, or nothing.
llvm::StringRef findStackOperator(llvm::StringRef formula) {
  constexpr llvm::StringLiteral operators[] = {"Xa", "Fa", "Ga", "Ua",      "Wa",        "Xc",
                                               "Fc", "Gc", "Uc", "is_call", "is_return", "depth"};
  auto isInWord = [](char character) { return llvm::isAlnum(character) || character == '_'; };
  while (!(formula = formula.drop_until(isInWord)).empty()) {
    llvm::StringRef word = formula.take_while(isInWord);
    if (llvm::is_contained(operators, word))
      return word;
    formula = formula.drop_front(word.size());
  }
  return {};
}

llvm::Expected<Solved> solveLevelFile(const GameFile &file, const StackMachine &arena,
                                      const FileServices &services, const SolveRequest &request) {
  if (file.win == Win::Parity)
    return solveLevelGame(arena, request);
  const WordCondition &words = services.words;
  if (llvm::StringRef word = findStackOperator(file.formula); !word.empty())
    return file.source->errorAt(word, "above level 1 there are no calls and returns");
  if (words.automaton && words.automaton->usesStack())
    return undecidable("an arena of a higher level under an automaton with a stack");
  Alphabet alphabet = alphabetOf(arena);
  CARETAKER_TAKE(std::unique_ptr<StairVpa> automaton,
                 conditionAutomaton(words, alphabet, request.budget));
  return solveLevelGame(arena, *automaton, request);
}

} // namespace

llvm::Expected<Solved> solveTowerFile(const GameFile &file, const SourceText *start,
                                      const FileServices &services, const SolveRequest &request) {
  bool hasChain = file.win == Win::Chain || file.win == Win::Limit;
  bool readsLetters = file.win == Win::Caret || file.win == Win::Automaton;
  if (start && (file.isInRounds() || (!hasChain && file.win != Win::Parity)))
    return start->errorAt(start->text(), "another start needs an arena with 'win parity', "
                                         "'win chain' or 'win limit'");
  if (!file.parameter.empty())
    return solveParameterFile(file, services, request);
  if (!hasChain && !readsLetters && file.win != Win::Parity)
    return file.source->errorAt(file.winText, "above level 1 a stack has no one height; use 'win "
                                              "parity', 'win caret' or 'win automaton'");

  CARETAKER_TAKE(GameRules rules, rulesOf(file, request.budget));
  CARETAKER_TAKE(StackMachine arena, file.isInRounds()
                                         ? llvm::Expected<StackMachine>(machineOf(rules))
                                         : machineOf(file));
  if (start)
    CARETAKER_TRY(startAt(arena, *start));
  CARETAKER_TAKE(Solved solved, hasChain ? solveChainFile(file, arena, services, request)
                                         : solveLevelFile(file, arena, services, request));
  // The moves that build another start are nobody's choice, and become silent.
  if (solved.strategy)
    renameLetters(*solved.strategy, moveNames(rules));
  return solved;
}

llvm::Expected<StackMachine> solveRegions(const GameFile &file, const SolveRequest &request) {
  if (file.win != Win::Parity)
    return file.source->errorAt(file.winText, "--regions needs 'win parity'");
  CARETAKER_TAKE(GameRules rules, rulesOf(file, request.budget));
  CARETAKER_TAKE(StackMachine arena, machineOf(file));
  return solveAllConfigurations(arena, moveNames(rules), request);
}

} // namespace caretaker
