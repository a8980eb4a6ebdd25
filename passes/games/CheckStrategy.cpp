#include "games/CheckStrategy.h"

#include "support/Diagnostic.h"
#include "support/TupleIds.h"

namespace caretaker {
namespace {

/// What a play has guessed about its own future: `undecided`, `detour`, or the losing priority that
/// is to recur with none below it.
using Guess = uint32_t;
constexpr Guess undecided = UINT32_MAX;
/// Inside a call that will return, where a condition on the stair sees nothing.
constexpr Guess detour = UINT32_MAX - 1;

/// The plays that keep to a strategy. Those that it loses have a run with infinitely many accepting
/// moves. A position without a memory is one where it has lost already.
class Plays final : public PushdownSystem {
public:
  Plays(Arena &arena, Condition condition, Strategy &strategy)
      : arena(arena), condition(condition), strategy(strategy), player(strategy.player()) {}

  StateId initial() override {
    return positions.intern(arena.initial(), strategy.initial(), undecided);
  }

  void moves(StateId position, llvm::SmallVectorImpl<Move> &out) override {
    auto [state, memory, guess] = positions[position];
    if (!memory || winnerAt(state)) {
      if (!memory || winnerAt(state) != player)
        out.push_back({.target = lost(), .cost = 0});
      return;
    }
    llvm::SmallVector<Move> offered;
    arena.moves(state, offered);
    bool hasMove = false;
    for (const Move &move : offered)
      hasMove |= follow(position, move, SymbolId(), out);
    if (!hasMove && arena.owner(state) == player && !arena.mayPop(state))
      out.push_back({.target = lost(), .cost = 0});
  }

  bool mayPop(StateId position) override {
    auto [state, memory, guess] = positions[position];
    return memory && !winnerAt(state) && arena.mayPop(state);
  }

  void pops(StateId position, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    auto [state, memory, guess] = positions[position];
    if (!mayPop(position) || (top && seesOnlyStair() && guess < detour))
      return;
    llvm::SmallVector<Move> offered;
    arena.pops(state, top ? std::get<0>(frames[top]) : top, offered);
    bool hasMove = false;
    for (const Move &move : offered)
      hasMove |= follow(position, move, top, out);
    if (hasMove || arena.owner(state) != player)
      return;
    offered.clear();
    arena.moves(state, offered);
    if (llvm::none_of(offered, [&](const Move &move) {
          return bool(strategy.follow(state, memory, move, MemoryId()));
        }))
      out.push_back({.kind = MoveKind::Pop, .target = lost(), .symbol = top, .cost = 0});
  }

  bool isAccepting(const Move &move) {
    auto [state, memory, guess] = positions[move.target];
    if (!memory || losesEveryInfinitePlay())
      return true;
    if (guess >= detour)
      return false;
    if (hasPriorities())
      return arena.priority(state) == guess;
    return !losesUnbounded() || move.kind == MoveKind::Push;
  }

  /// The arena's moves of a lasso, up to where it is lost, if it is so at some point.
  Lasso project(Lasso lasso) const {
    Lasso play;
    for (Run Lasso::*part : {&Lasso::stem, &Lasso::loop})
      for (Move move : lasso.*part) {
        auto [state, memory, guess] = positions[move.target];
        move.target = state;
        if (move.symbol)
          move.symbol = std::get<0>(frames[move.symbol]);
        if (state)
          (play.*part).push_back(move);
        if (!memory) {
          llvm::append_range(play.stem, std::exchange(play.loop, {}));
          return play;
        }
      }
    return play;
  }

private:
  StateId lost() { return positions.intern(StateId(), MemoryId(), undecided); }

  bool hasPriorities() const {
    return condition == Condition::Parity || condition == Condition::StairParity;
  }
  bool isAboutHeight() const {
    return condition == Condition::Bounded || condition == Condition::Unbounded;
  }
  bool seesOnlyStair() const { return condition == Condition::StairParity || isAboutHeight(); }
  bool losesUnbounded() const {
    return (condition == Condition::Bounded) == (player == Player::Eve);
  }
  bool losesEveryInfinitePlay() const {
    return condition == (player == Player::Eve ? Condition::Reachability : Condition::Safety);
  }

  std::optional<Player> winnerAt(StateId state) {
    if (condition != Condition::Safety && condition != Condition::Reachability)
      return std::nullopt;
    Player favoured = favouredBy(arena.priority(state));
    if ((favoured == Player::Eve) == (condition == Condition::Safety))
      return std::nullopt;
    return favoured;
  }

  /// Appends the ways to take a move of the arena. Returns whether the strategy allows it.
  bool follow(StateId position, Move move, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
    auto [state, memory, guess] = positions[position];
    Strategy::Step step =
        strategy.follow(state, memory, move, top ? std::get<1>(frames[top]) : MemoryId());
    if (!step && arena.owner(state) == player)
      return false;
    auto take = [&](Guess next, Guess onReturn) {
      if (step && next < detour && hasPriorities() && arena.priority(move.target) < next)
        return;
      out.push_back(move);
      out.back().target = positions.intern(move.target, step.memory, step ? next : undecided);
      out.back().symbol =
          move.kind == MoveKind::Push ? frames.intern(move.symbol, step.saved, onReturn) : top;
    };

    if (guess == undecided) {
      take(undecided, undecided);
      if (isAboutHeight())
        take(0, undecided);
      else if (hasPriorities() && favouredBy(arena.priority(move.target)) != player)
        take(arena.priority(move.target), undecided);
    } else if (move.kind == MoveKind::Push && seesOnlyStair()) {
      take(detour, guess);
      if (guess != detour && (hasPriorities() || losesUnbounded()))
        take(guess, undecided);
    } else {
      take(top && seesOnlyStair() ? std::get<2>(frames[top]) : guess, undecided);
    }
    return bool(step);
  }

  Arena &arena;
  Condition condition;
  Strategy &strategy;
  Player player;
  TupleIds<StateId, StateId, MemoryId, Guess> positions;
  /// With the guess to take up again after a detour.
  TupleIds<SymbolId, SymbolId, MemoryId, Guess> frames;
};

} // namespace

llvm::Expected<std::optional<Lasso>> findLostPlay(Arena &arena, Condition condition,
                                                  Strategy &strategy, Budget &budget) {
  Plays plays(arena, condition, strategy);
  CARETAKER_TAKE(
      std::optional<Lasso> lasso,
      findLasso(plays, [&](const Move &move) { return plays.isAccepting(move); }, budget));
  if (budget.exhausted())
    return budget.error("checking the strategy");
  if (!lasso)
    return std::nullopt;
  return plays.project(std::move(*lasso));
}

llvm::Error checkStrategy(Arena &arena, Condition condition, Strategy &strategy, Budget &budget) {
  CARETAKER_TAKE(std::optional<Lasso> play, findLostPlay(arena, condition, strategy, budget));
  if (play)
    return llvm::make_error<Undecided>(
        "the solver's strategy failed its check; this is a bug in caretaker");
  return llvm::Error::success();
}

} // namespace caretaker
