#include "chains/ChainGame.h"

#include "higher/nested/SolveNested.h"

namespace caretaker {
namespace {

/// An arena with the first automaton's letters, and no moves yet.
StackMachine arenaFor(const Chain &chain, size_t stateCount, Player owner) {
  StackMachine arena;
  arena.states.resize(stateCount, {"", owner});
  arena.initial = StateId(0);
  for (const Letter &letter : chain.front().automaton().alphabet)
    arena.letters.add(letter.name);
  return arena;
}

void addMove(StackMachine &arena, size_t source, LetterId letter, size_t target) {
  MachineMove &move = arena.moves.emplace_back();
  move.source = StateId(source);
  move.target = StateId(target);
  move.on = letter;
}

} // namespace

llvm::Expected<Solved> solveChainGame(const StackMachine &arena, ChainInput input,
                                      const Chain &chain, const SolveRequest &request) {
  std::vector<std::string> stackNames;
  for (const Link &link : llvm::reverse(chain))
    stackNames.push_back("the stack of " + link.automaton().file);
  stackNames.emplace_back("the arena's stack");
  return solveNested(*makeChainArena(arena, input, chain), stackNames, arena.moves.size(), request);
}

llvm::Expected<std::optional<StackMachine>> findChainWord(const Chain &chain, bool isAccepted,
                                                          const SolveRequest &request) {
  Player speller = isAccepted ? Player::Eve : Player::Adam;
  StackMachine arena = arenaFor(chain, 1, speller);
  for (LetterId letter : arena.letters.ids())
    addMove(arena, 0, letter, 0);
  CARETAKER_TAKE(Solved solved, solveChainGame(arena, ChainInput::Letters, chain,
                                               {request.budget, true, request.progress}));
  if (solved.winner != speller)
    return std::nullopt;
  solved.strategy->letters = arena.letters;
  return std::move(solved.strategy);
}

llvm::Expected<bool> acceptsLasso(const Chain &chain, llvm::ArrayRef<LetterId> stem,
                                  llvm::ArrayRef<LetterId> loop, Budget &budget) {
  size_t length = stem.size() + loop.size();
  StackMachine arena = arenaFor(chain, length, Player::Eve);
  for (size_t at = 0; at < length; ++at)
    addMove(arena, at, at < stem.size() ? stem[at] : loop[at - stem.size()],
            at + 1 < length ? at + 1 : stem.size());
  CARETAKER_TAKE(Solved solved, solveChainGame(arena, ChainInput::Letters, chain, {budget}));
  return solved.winner == Player::Eve;
}

} // namespace caretaker
