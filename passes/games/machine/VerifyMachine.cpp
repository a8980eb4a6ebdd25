#include "games/machine/VerifyMachine.h"

#include "games/CheckStrategy.h"
#include "games/machine/MoveIndex.h"
#include "support/Interner.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

/// How many symbols more than its longest push a machine may keep in one frame of the game.
constexpr size_t mostSlack = 16;

/// Runs a machine as a strategy. The memory is its state and the top of its stack, in which none
/// marks the bottom. A push of the game saves all but `kept` symbols, and its pop brings them back.
class Runner final : public Strategy {
public:
  Runner(const Game &game, const Machine &machine, size_t kept, size_t widest)
      : game(game), machine(machine), index(machine.graph), kept(kept), widest(widest) {
    for (const Transition &move : machine.graph.transitions)
      if (move.top)
        testing.insert(move.source);
  }

  Player player() const override { return machine.player; }
  MemoryId initial() override {
    return memories.intern({{machine.graph.initial.front(), {SymbolId()}}, 0});
  }

  Step follow(StateId state, MemoryId memory, const Move &move, MemoryId saved) override {
    auto [now, ahead] = memories[memory];
    if (move.kind == MoveKind::Pop && saved)
      now.stack.insert(now.stack.begin(), savings[saved].begin(), savings[saved].end());
    if (LetterId name = game.nameOf(move)) {
      size_t before = now.stack.size();
      if (!play(now, game.rules().graph.alphabet[name].name, game.arena().owner(state) == player()))
        return {};
      ahead = now.stack.size() - std::min(before, now.stack.size());
    } else if (const Transition *silent = silentMove(now)) {
      take(now, *silent);
    }
    if (now.stack.size() > widest) {
      hasLostTrack = true;
      return {};
    }
    MemoryId saving;
    if (move.kind == MoveKind::Push) {
      ahead -= ahead > 0;
      auto split = now.stack.end() - std::min(kept + ahead, now.stack.size());
      saving = savings.intern({now.stack.begin(), split});
      now.stack.erase(now.stack.begin(), split);
    }
    return {memories.intern({std::move(now), ahead}), saving};
  }

  /// Whether it ever refused a move because it could not keep track.
  bool hasLostTrack = false;

private:
  static void take(Configuration &now, const Transition &move) {
    if (move.top == SymbolId() && move.pops)
      now.stack.push_back(SymbolId());
    now.take(move);
  }

  llvm::SmallVector<const Transition *> movesAt(const Configuration &now) const {
    return now.stack.empty() ? index.regardless(now.state) : index.at(now.state, now.top());
  }

  const Transition *silentMove(const Configuration &now) const {
    llvm::SmallVector<const Transition *> moves = movesAt(now);
    return !moves.empty() && !moves.front()->letter ? moves.front() : nullptr;
  }

  /// A machine is deterministic, so a move that needs no look at the stack is the one that it
  /// makes.
  bool play(Configuration &now, llvm::StringRef name, bool isOwn) {
    for (size_t left = widest * machine.graph.states.size();
         const Transition *silent = silentMove(now); --left) {
      if (left == 0 || now.stack.size() > widest) {
        hasLostTrack = true;
        return false;
      }
      take(now, *silent);
    }
    for (const Transition *move : movesAt(now))
      if (machine.emits(*move) == isOwn && machine.graph.alphabet[move->letter].name == name) {
        take(now, *move);
        return true;
      }
    hasLostTrack |= now.stack.empty() && testing.contains(now.state);
    return false;
  }

  const Game &game;
  const Machine &machine;
  MoveIndex index;
  size_t kept;
  size_t widest;
  llvm::DenseSet<StateId> testing;
  /// With the number of symbols pushed at once whose frames the game has yet to open.
  Interner<MemoryId, std::pair<Configuration, size_t>> memories;
  Interner<MemoryId, std::vector<SymbolId>> savings;
};

} // namespace

llvm::Expected<std::optional<Lasso>> findLostPlay(const Game &game, const Machine &machine,
                                                  Budget &budget) {
  size_t longestPush = 0;
  for (const Transition &move : machine.graph.transitions)
    longestPush = std::max(longestPush, move.pushed.size());
  size_t widest = longestPush + mostSlack;
  for (size_t kept = 0; kept < widest; kept = std::max<size_t>(1, 2 * kept)) {
    Runner runner(game, machine, kept, kept + widest);
    CARETAKER_TAKE(std::optional<Lasso> lost,
                   findLostPlay(game.arena(), game.condition(), runner, budget));
    // Losing track only ends plays, so a win and a lost loop are real.
    if (!lost || !lost->loop.empty() || !runner.hasLostTrack)
      return lost;
  }
  return llvm::make_error<Undecided>("the strategy's stack does not keep step with the game's, so "
                                     "the two cannot be checked together");
}

std::string spellPlay(const Game &game, const Lasso &play) {
  auto spell = [&](const Run &run) {
    std::vector<llvm::StringRef> names;
    for (const Move &move : run)
      if (LetterId name = game.nameOf(move))
        names.push_back(game.rules().graph.alphabet[name].name);
    return llvm::join(names, " ");
  };
  std::string stem = spell(play.stem);
  return play.loop.empty() ? stem : stem + (stem.empty() ? "(" : " (") + spell(play.loop) + ")";
}

} // namespace caretaker
