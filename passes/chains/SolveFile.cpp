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

llvm::Expected<StackMachine> arenaOf(const GameFile &file) {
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

/// Adam's moves come first, one for each input, and then Eve's, by input and output.
StackMachine arenaOfRounds(const GameFile &file) {
  StackMachine arena;
  arena.initial = arena.states.add({"", Player::Adam});
  auto addMove = [&](StateId source, StateId target) -> MachineMove & {
    arena.moves.emplace_back().source = source;
    arena.moves.back().target = target;
    return arena.moves.back();
  };
  while (arena.moves.size() < file.inputs.size())
    addMove(arena.initial, arena.states.add({"", Player::Eve}));
  for (auto [index, input] : llvm::enumerate(file.inputs))
    for (llvm::StringRef output : file.outputs)
      addMove(StateId(index + 1), arena.initial).on =
          arena.letters.add(fmt::format("{},{}", input, output));
  return arena;
}

/// Turns a strategy for `arenaOfRounds` from moves to inputs and outputs.
void nameRoundLetters(const GameFile &file, StackMachine &strategy) {
  size_t inputs = file.inputs.size();
  for (MachineMove &move : strategy.moves)
    for (LetterId *letter : {&move.on, &move.emit})
      if (*letter && letter->index() >= inputs)
        *letter = LetterId(inputs + (letter->index() - inputs) % file.outputs.size());
  strategy.letters.clear();
  for (llvm::StringRef name : llvm::concat<const llvm::StringRef>(file.inputs, file.outputs))
    strategy.letters.add(name.str());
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
  if (!request.budget.spend(letters.size()))
    return request.budget.error("listing the letters of a round");
  Alphabet alphabet = letters.alphabet();
  CARETAKER_TAKE(std::unique_ptr<StairVpa> automaton, services.condition(alphabet));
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
  if (llvm::StringRef word = findStackOperator(file.formula); !word.empty())
    return file.source->errorAt(word, "above level 1 there are no calls and returns");
  Alphabet alphabet;
  for (const std::string &name : arena.letters)
    alphabet.add({name});
  CARETAKER_TAKE(std::unique_ptr<StairVpa> automaton, services.condition(alphabet));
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
  if (file.isInRounds()) {
    if (!request.budget.spend(file.inputs.size() * file.outputs.size()))
      return request.budget.error("listing the letters of a round");
    CARETAKER_TAKE(Solved solved, solveChainFile(file, arenaOfRounds(file), services, request));
    if (solved.strategy)
      nameRoundLetters(file, *solved.strategy);
    return solved;
  }
  if (!hasChain && !readsLetters && file.win != Win::Parity)
    return file.source->errorAt(file.winText, "above level 1 a stack has no one height; use 'win "
                                              "parity', 'win caret' or 'win automaton'");

  CARETAKER_TAKE(StackMachine arena, arenaOf(file));
  if (start)
    CARETAKER_TRY(startAt(arena, *start));
  return hasChain ? solveChainFile(file, arena, services, request)
                  : solveLevelFile(file, arena, services, request);
}

} // namespace caretaker
