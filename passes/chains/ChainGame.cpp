#include "chains/ChainGame.h"

#include "higher/nested/SolveNested.h"

namespace caretaker {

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
  StackMachine arena = arenaOfAllWords(chain, speller);
  CARETAKER_TAKE(Solved solved, solveChainGame(arena, ChainInput::Letters, chain,
                                               {request.budget, true, request.progress}));
  if (solved.winner != speller)
    return std::nullopt;
  solved.strategy->letters = arena.letters;
  solved.strategy->player.reset();
  return std::move(solved.strategy);
}

llvm::Expected<bool> acceptsLasso(const Chain &chain, llvm::ArrayRef<LetterId> stem,
                                  llvm::ArrayRef<LetterId> loop, Budget &budget) {
  size_t length = stem.size() + loop.size();
  StackMachine arena = arenaOfAllWords(chain, Player::Eve);
  arena.states.resize(length);
  arena.moves.assign(length, {});
  for (auto [at, move] : llvm::enumerate(arena.moves)) {
    move.source = StateId(at);
    move.target = StateId(at + 1 < length ? at + 1 : stem.size());
    move.on = at < stem.size() ? stem[at] : loop[at - stem.size()];
  }
  CARETAKER_TAKE(Solved solved, solveChainGame(arena, ChainInput::Letters, chain, {budget}));
  return solved.winner == Player::Eve;
}

} // namespace caretaker
