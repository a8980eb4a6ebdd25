#include "higher/nested/VerifyNested.h"

#include "games/parity/ParityGame.h"
#include "higher/Generator.h"
#include "higher/nested/ClaimGraph.h"
#include "higher/nested/SolveNested.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

/// Enough of a lost play to see how it goes, on a line or two.
constexpr size_t shownMoves = 40;

/// A strategy's moves, read back as the pushes and pops of a nested arena.
class FramedStrategy {
public:
  /// What the strategy does next, once its silent moves that leave the stack alone are made.
  struct Step {
    /// `Wait` is for a move of the game, or forever. `Other` uses the stack in any other way.
    enum Kind : uint8_t { Wait, Push, Pop, Other } kind = Wait;
    uint32_t level = 0;
    /// Where it waits, where a push leads, or the state that takes a pop's symbol off.
    StateId state;
    SymbolId saved = {};
  };

  explicit FramedStrategy(const StackMachine &machine)
      : machine(machine), movesFrom(machine.movesBySource()), stuck(movesFrom.add({})) {
    steps.resize(movesFrom.size());
    for (const MachineMove &move : machine.moves) {
      if (move.action != LevelAction::None)
        lowest = std::min(lowest, move.actionLevel);
      else if (!move.pushed.empty())
        lowest = 1;
      if (isPlainPop(move))
        resumes[{move.source, *move.top}] = move.target;
    }
  }

  /// The arena's frames of lower levels are none of the strategy's business.
  uint32_t lowestLevel() const { return lowest; }

  Step stepAt(StateId state) {
    llvm::SmallVector<StateId> passed;
    for (; !steps[state]; state = onlyMove(state)->target) {
      if (const MachineMove *move = onlyMove(state);
          !move || !isSilent(*move) || usesStack(*move)) {
        steps[state] = classify(state);
        break;
      }
      // This stands if the silent moves come back here.
      steps[state] = Step{Step::Wait, 0, stuck};
      passed.push_back(state);
    }
    for (StateId earlier : passed)
      steps[earlier] = steps[state];
    return *steps[state];
  }

  bool hasEnded(const Step &step) const { return movesFrom[step.state].empty() && !step.level; }

  /// Where it goes from waiting when it emits, or else reads, that name; none if it does not.
  StateId after(StateId state, llvm::StringRef name, bool emits) const {
    for (uint32_t index : movesFrom[state]) {
      const MachineMove &move = machine.moves[index];
      if (LetterId letter = emits ? move.emit : move.on; letter && machine.letters[letter] == name)
        return move.target;
    }
    return {};
  }

  StateId resume(StateId state, SymbolId saved) const {
    StateId target = resumes.lookup({state, saved});
    return target ? target : stuck;
  }

private:
  static bool isSilent(const MachineMove &move) { return !move.on && !move.emit; }
  static bool usesStack(const MachineMove &move) {
    return move.top || !move.pushed.empty() || move.action != LevelAction::None;
  }
  static bool isPlainPop(const MachineMove &move) {
    return isSilent(move) && move.pops && *move.top && move.pushed.empty() &&
           move.action == LevelAction::None;
  }

  const MachineMove *onlyMove(StateId state) const {
    return movesFrom[state].size() == 1 ? &machine.moves[movesFrom[state].front()] : nullptr;
  }
  bool allMoves(StateId state, bool (*test)(const MachineMove &)) const {
    return llvm::all_of(movesFrom[state], [&](uint32_t at) { return test(machine.moves[at]); });
  }

  Step classify(StateId state) const {
    if (allMoves(state, [](const MachineMove &move) { return !usesStack(move); }))
      return {Step::Wait, 0, state};
    if (allMoves(state, isPlainPop))
      return {Step::Pop, 1, state};
    const MachineMove *move = onlyMove(state);
    if (!move || !isSilent(*move) || move->top)
      return {Step::Other, 0, state};
    if (move->action == LevelAction::Drop && allMoves(move->target, isPlainPop))
      return {Step::Pop, move->actionLevel, move->target};
    if (move->pushed.size() == 1 && move->action == LevelAction::None)
      return {Step::Push, 1, move->target, move->pushed.front()};
    if (move->pushed.size() == 1 && move->action == LevelAction::Copy &&
        allMoves(move->target, isPlainPop))
      return {Step::Push, move->actionLevel, resume(move->target, move->pushed.front()),
              move->pushed.front()};
    return {Step::Other, 0, state};
  }

  const StackMachine &machine;
  IdVector<StateId, std::vector<uint32_t>> movesFrom;
  /// An added state without moves.
  StateId stuck;
  uint32_t lowest = UINT32_MAX;
  IdVector<StateId, std::optional<Step>> steps;
  llvm::DenseMap<std::pair<StateId, SymbolId>, StateId> resumes;
};

/// An arena with a strategy beside it. The strategy's state is none once it has met a move that it
/// cannot read. It loses at the next choice, since the move may yet turn out not to apply.
class FixedArena : public NestedArena {
public:
  /// `doubted` loses a play in which the strategy's stack gets out of step.
  FixedArena(NestedArena &arena, llvm::ArrayRef<std::string> names, const StackMachine &machine,
             Player doubted)
      : arena(arena), names(names), strategy(machine), start(machine.initial),
        player(*machine.player), doubted(doubted), lost(states.intern({{}, StateId(0)})),
        adrift(states.intern({{}, StateId(1)})) {}

  uint32_t levels() const override { return arena.levels(); }
  bool isStair(uint32_t level) const override { return arena.isStair(level); }
  StateId initial() override { return states.intern({arena.initial(), start}); }

  Player owner(StateId state) override {
    return state == lost ? player : state == adrift ? doubted : arena.owner(states[state].first);
  }
  Priority priority(StateId state) override {
    return states[state].first ? arena.priority(states[state].first) : noPriority;
  }

  llvm::SmallVector<NestedMove, 4> moves(StateId state) override {
    auto [position, memory] = states[state];
    llvm::SmallVector<NestedMove, 4> result;
    if (!position)
      return result;
    bool isOwn = arena.owner(position) == player;
    for (const NestedMove &move : arena.moves(position)) {
      NestedMove joint = move.label ? choose(move, memory, isOwn) : accompany(move, memory);
      if (joint.target || joint.exit)
        result.push_back(joint);
    }
    return result;
  }

  StateId resume(uint32_t level, SymbolId saved, ExitId exit) override {
    auto [frame, symbol] = frames[saved];
    auto [inArena, memory] = exits[exit];
    return states.intern({arena.resume(level, frame, inArena),
                          memory && symbol ? strategy.resume(memory, symbol) : memory});
  }

private:
  using Step = FramedStrategy::Step;

  /// Leads nowhere if the move is the player's and the strategy does not make it.
  NestedMove choose(const NestedMove &move, StateId memory, bool isOwn) {
    if (!memory)
      return NestedMove::step(lost);
    Step step = strategy.stepAt(memory);
    if (step.kind != Step::Wait)
      return NestedMove::step(adrift);
    StateId next = strategy.after(step.state, names[move.label.index()], isOwn);
    if (isOwn && !next)
      return {};
    return NestedMove::step(states.intern({move.target, next}), move.label);
  }

  NestedMove accompany(const NestedMove &move, StateId memory) {
    if (move.kind == MoveKind::Internal)
      return NestedMove::step(states.intern({move.target, memory}));
    Step step{Step::Wait, 0, memory};
    if (memory && move.level >= strategy.lowestLevel()) {
      step = strategy.stepAt(memory);
      bool keepsStep = step.kind == (move.kind == MoveKind::Push ? Step::Push : Step::Pop) &&
                       step.level == move.level;
      if (!keepsStep && !strategy.hasEnded(step))
        return NestedMove::step(adrift);
    }
    if (move.kind == MoveKind::Pop)
      return NestedMove::pop(move.level, exits.intern({move.exit, step.state}));
    return NestedMove::push(move.level, states.intern({move.target, step.state}),
                            frames.intern({move.saved, step.saved}));
  }

  NestedArena &arena;
  llvm::ArrayRef<std::string> names;
  FramedStrategy strategy;
  StateId start;
  Player player;
  Player doubted;
  Interner<StateId, std::pair<StateId, StateId>> states;
  Interner<SymbolId, std::pair<SymbolId, SymbolId>> frames;
  Interner<ExitId, std::pair<ExitId, StateId>> exits;
  StateId lost;
  StateId adrift;
};

/// Whether the player wins even if a frame may end in any way that it does under any caller. That
/// takes no claims, and is enough for a strategy whose states know what lies beneath a frame.
llvm::Expected<bool> winsOverSummaries(FixedArena &arena, Player player, Budget &budget) {
  using Kind = ClaimGraph::Kind;
  ClaimGraph graph(arena, /*jumpsEverywhere=*/true, budget);
  if (!graph.explore())
    return budget.error("following the strategy");
  ParityGame game;
  while (game.size() < graph.size()) {
    NodeId id(game.size());
    const ClaimGraph::Node &node = graph[id];
    llvm::SmallVector<Vertex> successors;
    for (NodeId next : node.successors)
      successors.push_back(next.index());
    if (node.kind == Kind::Offer)
      for (OutcomeId outcome : graph.frameOf(id).outcomes)
        successors.push_back(graph.jump(node.call, outcome).index());
    bool isDeadEnd = node.kind == Kind::Position && successors.empty();
    game.add(isDeadEnd ? node.owner : opponent(player), node.priority, successors);
  }
  CARETAKER_TAKE(ParitySolution solution, solveParity(game, budget));
  return solution.winners[graph.root().index()] == player;
}

/// The one play that the opponent's strategy leaves of a `FixedArena`.
llvm::Expected<LostPlay> replay(StackMachine rival, llvm::ArrayRef<std::string> names,
                                Budget &budget) {
  for (MachineMove &move : rival.moves)
    if (move.on)
      move.emit = std::exchange(move.on, {});
  MachineRun run(rival);
  LostPlay play;
  while (!play.isWhole && play.moves.size() < shownMoves) {
    CARETAKER_TAKE(LetterId letter, run.next(budget));
    if (!(play.isWhole = !letter))
      play.moves.push_back(names[letter.index()]);
  }
  return play;
}

} // namespace

llvm::Expected<std::optional<LostPlay>> findLostPlay(NestedArena &arena,
                                                     llvm::ArrayRef<std::string> names,
                                                     const StackMachine &strategy,
                                                     const SolveRequest &request) {
  Player player = *strategy.player;
  std::vector<std::string> stackNames = namesOfLevels(arena.levels());
  FixedArena strict(arena, names, strategy, player);
  CARETAKER_TAKE(bool wins, winsOverSummaries(strict, player, request.budget));
  if (wins)
    return std::nullopt;
  CARETAKER_TAKE(Solved solved, solveNested(strict, stackNames, names.size(),
                                            {request.budget, false, request.progress}));
  if (solved.winner == player)
    return std::nullopt;

  FixedArena lenient(arena, names, strategy, opponent(player));
  CARETAKER_TAKE(solved, solveNested(lenient, stackNames, names.size(),
                                     {request.budget, true, request.progress}));
  if (solved.winner == player)
    return llvm::make_error<Undecided>("the strategy's stack does not keep step with the game's, "
                                       "so the two cannot be checked together");
  return replay(std::move(*solved.strategy), names, request.budget);
}

} // namespace caretaker
