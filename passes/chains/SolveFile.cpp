#include "chains/SolveFile.h"

#include "chains/ChainGame.h"
#include "higher/Generator.h"
#include "higher/LevelArena.h"
#include "higher/LevelGame.h"
#include "higher/rounds/ParameterGame.h"
#include "higher/rounds/RunAhead.h"
#include "higher/rounds/VerifyRounds.h"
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
  for (auto [state, owner] : llvm::zip_equal(rules.graph.states, rules.owners))
    arena.states.add({state.name, owner});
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

bool hasChain(const GameFile &file) { return file.win == Win::Chain || file.win == Win::Limit; }

ChainInput chainInputOf(const GameFile &file) {
  return file.win == Win::Limit ? ChainInput::Limit : ChainInput::Letters;
}

llvm::Expected<Chain> chainOf(const GameFile &file, const StackMachine &arena,
                              const FileServices &services) {
  if (file.level > 1)
    return file.source->errorAt(file.winText, "a chain needs an arena of level 1");
  ChainInput input = chainInputOf(file);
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
  return chain;
}

llvm::Expected<Rounds> roundsOf(const GameFile &file, const FileServices &services,
                                Budget &budget) {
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
    CARETAKER_TRY(requireEndless(generator, budget));

  RoundLetters letters{generator.letters,
                       {file.inputs.begin(), file.inputs.end()},
                       {file.outputs.begin(), file.outputs.end()}};
  for (const std::string &atom : services.atoms)
    if (!llvm::is_contained(
            llvm::concat<std::string>(letters.parameters, letters.inputs, letters.outputs), atom))
      services.warn(renderDiagnostic(
          file.source->placeAt(file.formula.data() - file.source->text().data()), "warning",
          fmt::format("no round has the letter '{}', so it never holds", atom)));
  if (!budget.spend(letters.size()))
    return budget.error("listing the letters of a round");
  Alphabet alphabet = letters.alphabet();
  CARETAKER_TAKE(std::unique_ptr<StairVpa> automaton,
                 conditionAutomaton(services.words, alphabet, budget));
  CARETAKER_TAKE(RoundCondition condition, listCondition(*automaton, std::move(letters), budget));
  return Rounds{std::move(generator), std::move(condition)};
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

/// `alphabet` is the arena's, and must outlive the result.
llvm::Expected<std::unique_ptr<StairVpa>> levelConditionOf(const GameFile &file,
                                                           const Alphabet &alphabet,
                                                           const WordCondition &words,
                                                           Budget &budget) {
  if (file.win != Win::Caret && file.win != Win::Automaton)
    return file.source->errorAt(file.winText, "above level 1 a stack has no one height; use 'win "
                                              "parity', 'win caret' or 'win automaton'");
  if (llvm::StringRef word = findStackOperator(file.formula); !word.empty())
    return file.source->errorAt(word, "above level 1 there are no calls and returns");
  if (words.automaton && words.automaton->usesStack())
    return undecidable("an arena of a higher level under an automaton with a stack");
  return conditionAutomaton(words, alphabet, budget);
}

llvm::Expected<Solved> solveArena(const GameFile &file, const StackMachine &arena,
                                  const FileServices &services, const SolveRequest &request) {
  if (file.win == Win::Parity)
    return solveLevelGame(arena, request);
  if (hasChain(file)) {
    CARETAKER_TAKE(Chain chain, chainOf(file, arena, services));
    return solveChainGame(arena, chainInputOf(file), chain, request);
  }
  Alphabet alphabet = alphabetOf(arena);
  CARETAKER_TAKE(auto condition, levelConditionOf(file, alphabet, services.words, request.budget));
  return solveLevelGame(arena, *condition, request);
}

} // namespace

llvm::Expected<NamedArena> namedArenaOf(const GameFile &file, Budget &budget) {
  CARETAKER_TAKE(GameRules rules, rulesOf(file, budget));
  CARETAKER_TAKE(StackMachine machine, file.isInRounds()
                                           ? llvm::Expected<StackMachine>(machineOf(rules))
                                           : machineOf(file));
  return NamedArena{std::move(machine), moveNames(rules)};
}

llvm::Expected<Solved> solveTowerFile(const GameFile &file, const SourceText *start,
                                      const FileServices &services, const SolveRequest &request) {
  if (start && (file.isInRounds() || (!hasChain(file) && file.win != Win::Parity)))
    return start->errorAt(start->text(), "another start needs an arena with 'win parity', "
                                         "'win chain' or 'win limit'");
  if (!file.parameter.empty()) {
    CARETAKER_TAKE(Rounds rounds, roundsOf(file, services, request.budget));
    return solveParameterGame(rounds.generator, rounds.condition, request);
  }
  CARETAKER_TAKE(NamedArena arena, namedArenaOf(file, request.budget));
  if (start)
    CARETAKER_TRY(startAt(arena.machine, *start));
  CARETAKER_TAKE(Solved solved, solveArena(file, arena.machine, services, request));
  // The moves that build another start are nobody's choice, and become silent.
  if (solved.strategy)
    renameLetters(*solved.strategy, arena.names);
  return solved;
}

llvm::Expected<std::optional<LostPlay>> verifyTowerFile(const GameFile &file,
                                                        const StackMachine &strategy,
                                                        const FileServices &services,
                                                        const SolveRequest &request) {
  if (!file.parameter.empty()) {
    CARETAKER_TAKE(Rounds rounds, roundsOf(file, services, request.budget));
    return findLostRounds(rounds.generator, rounds.condition, strategy, request);
  }
  CARETAKER_TAKE(NamedArena named, namedArenaOf(file, request.budget));
  const auto &[arena, names] = named;
  if (file.win == Win::Parity)
    return findLostPlay(*makeLevelArena(arena), names, strategy, request);
  if (hasChain(file)) {
    CARETAKER_TAKE(Chain chain, chainOf(file, arena, services));
    return findLostPlay(*makeChainArena(arena, chainInputOf(file), chain), names, strategy,
                        request);
  }
  Alphabet alphabet = alphabetOf(arena);
  CARETAKER_TAKE(auto condition, levelConditionOf(file, alphabet, services.words, request.budget));
  return findLostPlay(*makeJudgedArena(arena, *condition), names, strategy, request);
}

llvm::Expected<StackMachine> solveRegions(const GameFile &file, const SolveRequest &request) {
  if (file.win != Win::Parity)
    return file.source->errorAt(file.winText, "--regions needs 'win parity'");
  CARETAKER_TAKE(NamedArena arena, namedArenaOf(file, request.budget));
  return solveAllConfigurations(arena.machine, arena.names, request);
}

} // namespace caretaker
