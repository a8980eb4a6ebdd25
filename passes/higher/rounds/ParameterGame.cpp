#include "higher/rounds/ParameterGame.h"

#include "higher/Generator.h"
#include "higher/LevelArena.h"
#include "higher/nested/Tabulate.h"
#include "higher/rounds/RoundEffects.h"
#include "higher/rounds/RunAhead.h"
#include "support/Attempt.h"

namespace caretaker {
namespace {

/// The finite game that plays a segment of the parameter at a time: Eve makes a promise, and Adam
/// picks one of its outcomes.
class SegmentGame {
public:
  SegmentGame(const RoundEffects &effects, const Lookahead::Segments &segments)
      : effects(effects), segments(segments) {}

  llvm::Expected<Player> solve(Budget &budget) {
    startVertex(0, StateId(0));
    for (size_t next = 0; next < vertices.size(); ++next) {
      if (!budget.spend())
        return budget.error("solving the game on the generator's segments");
      expand(static_cast<Vertex>(next));
    }
    CARETAKER_TAKE(solution, solveParity(game, budget));
    return solution.winners[0];
  }

  /// The outcomes at which the winner aims over a segment: Eve's promise, or Adam's answers to all
  /// of hers. The winner must win from there.
  std::vector<RoundOutcome> aim(size_t segment, StateId state) const {
    Vertex start = starts.lookup({segment, state});
    std::vector<RoundOutcome> result;
    if (solution.winners[start] == Player::Eve)
      for (Vertex end : game.successors(solution.choices[start]))
        result.push_back(vertices[end].outcomes.front());
    else
      for (Vertex promise : game.successors(start))
        result.push_back(vertices[solution.choices[promise]].outcomes.front());
    llvm::sort(result);
    result.erase(llvm::unique(result), result.end());
    return result;
  }

private:
  struct Entry {
    enum Kind : uint8_t { Start, Promised, End } kind;
    size_t segment;
    Promise outcomes;
  };

  Vertex add(Entry entry) {
    vertices.push_back(std::move(entry));
    return static_cast<Vertex>(vertices.size() - 1);
  }

  Vertex startVertex(size_t segment, StateId state) {
    auto [found, isNew] = starts.try_emplace({segment, state});
    return isNew ? found->second = add({Entry::Start, segment, {{state}}}) : found->second;
  }

  void expand(Vertex vertex) {
    auto [kind, segment, outcomes] = vertices[vertex];
    llvm::SmallVector<Vertex> successors;
    if (kind == Entry::Start) {
      for (Promise &promise : effects.promises(segments.effects[segment], outcomes.front().state))
        successors.push_back(add({Entry::Promised, segment, std::move(promise)}));
      game.add(Player::Eve, noPriority, successors);
    } else if (kind == Entry::Promised) {
      for (RoundOutcome outcome : outcomes)
        successors.push_back(add({Entry::End, segment, {outcome}}));
      game.add(Player::Adam, noPriority, successors);
    } else {
      size_t next = segment + 1 < segments.effects.size() ? segment + 1 : segments.loopStart;
      game.add(Player::Eve, outcomes.front().least, startVertex(next, outcomes.front().state));
    }
  }

  const RoundEffects &effects;
  const Lookahead::Segments &segments;
  std::vector<Entry> vertices;
  llvm::DenseMap<std::pair<size_t, StateId>, Vertex> starts;
  ParityGame game;
  ParitySolution solution;
};

/// Runs the generator with its look-ahead. At the start of a segment it takes an aim, and in each
/// round it moves so that the aim can still be met over the rest of the segment. Once it is in a
/// state that it wins for every parameter, it plays by that.
class RoundStrategy : public NestedArena {
public:
  RoundStrategy(const StackMachine &generator, const RoundCondition &condition,
                const RoundEffects &effects, Lookahead &lookahead, const SegmentGame &game,
                Player player)
      : generator(generator), condition(condition), effects(effects), lookahead(lookahead),
        game(game), player(player) {}

  uint32_t levels() const override { return generator.level; }
  StateId initial() override { return arrive(lookahead.run().initial(), {{StateId(0)}, {}}); }
  Player owner(StateId state) override { return states[state].input ? Player::Eve : Player::Adam; }

  llvm::SmallVector<NestedMove, 4> moves(StateId state) override {
    const State &at = states[state];
    if (at.parameter)
      return at.input ? outputs(at) : inputs(at);
    NestedMove move = lookahead.run().moves(at.run).front();
    if (move.kind == MoveKind::Pop)
      return {NestedMove::pop(move.level, exits.intern({move.exit, at.play}))};
    LetterId parameter = move.label ? generator.moves[move.label.index()].emit : LetterId();
    move.target = parameter ? states.intern({move.target, at.play, parameter, {}})
                            : arrive(move.target, at.play);
    move.label = {};
    return {move};
  }

  StateId resume(uint32_t level, SymbolId saved, ExitId exit) override {
    auto [inRun, play] = exits[exit];
    return arrive(lookahead.run().resume(level, saved, inRun), play);
  }

private:
  using AimId = Id<struct AimTag>;
  /// The outcome of the segment so far, and the aim; no aim in a state that is won for sure.
  using Play = std::pair<RoundOutcome, AimId>;

  struct State {
    StateId run;
    Play play;
    /// The letters so far of a round that is under way.
    LetterId parameter;
    LetterId input;

    bool operator==(const State &) const = default;
    friend llvm::hash_code hash_value(const State &state) {
      return hashOf(state.run, state.play, state.parameter, state.input);
    }
  };

  StateId arrive(StateId run, Play play) {
    StateId state = play.first.state;
    if (effects.sureWinner(state))
      play = {{state}, {}};
    else if (std::optional<size_t> segment = lookahead.segmentAt(run))
      play = {{state}, aims.intern(game.aim(*segment, state))};
    return states.intern({run, play, {}, {}});
  }

  Play afterRound(const State &at, size_t input, size_t output) const {
    auto [outcome, aim] = at.play;
    StateId next = condition.successors[outcome.state][condition.letters.round(at.parameter.index(),
                                                                               input, output)];
    return {{next, std::min(outcome.least, condition.priorities[next])}, aim};
  }

  bool suitsEve(RoundOutcome outcome, AimId aim) const {
    bool meetsAim = llvm::any_of(aims[aim], [&](const RoundOutcome &aimed) {
      return aimed.state == outcome.state &&
             (player == Player::Eve ? isAsGood(outcome.least, aimed.least)
                                    : isAsGood(aimed.least, outcome.least));
    });
    return meetsAim == (player == Player::Eve);
  }

  /// Whether, after that round, Eve can end the segment in a way that suits her.
  bool staysWithEve(const State &at, size_t input, size_t output) {
    auto [soFar, aim] = afterRound(at, input, output);
    auto suits = [&](RoundOutcome end) {
      return suitsEve({end.state, std::min(end.least, soFar.least)}, aim);
    };
    return llvm::any_of(effects.promises(lookahead.restOfSegment(at.run), soFar.state),
                        [&](const Promise &promise) { return llvm::all_of(promise, suits); });
  }

  std::optional<size_t> goodOutput(const State &at, size_t input) {
    for (size_t output : llvm::seq(condition.letters.outputs.size()))
      if (staysWithEve(at, input, output))
        return output;
    return std::nullopt;
  }

  llvm::SmallVector<NestedMove, 4> inputs(State at) {
    auto isWinning = [&](size_t input) {
      return at.play.second ? !goodOutput(at, input)
                            : input == effects.sureInput(at.play.first.state, at.parameter.index());
    };
    llvm::SmallVector<NestedMove, 4> result;
    for (size_t input : llvm::seq(condition.letters.inputs.size()))
      if (player == Player::Eve || (result.empty() && isWinning(input))) {
        at.input = LetterId(input);
        result.push_back(NestedMove::step(states.intern(at), LabelId(input)));
      }
    return result;
  }

  llvm::SmallVector<NestedMove, 4> outputs(const State &at) {
    size_t input = at.input.index();
    std::optional<size_t> chosen;
    if (player == Player::Eve)
      chosen = at.play.second
                   ? goodOutput(at, input)
                   : effects.sureOutput(at.play.first.state, at.parameter.index(), input);
    llvm::SmallVector<NestedMove, 4> result;
    for (size_t output : llvm::seq(condition.letters.outputs.size()))
      if (player == Player::Adam || output == chosen)
        result.push_back(NestedMove::step(arrive(at.run, afterRound(at, input, output)),
                                          LabelId(condition.letters.inputs.size() + output)));
    return result;
  }

  const StackMachine &generator;
  const RoundCondition &condition;
  const RoundEffects &effects;
  Lookahead &lookahead;
  const SegmentGame &game;
  Player player;
  Interner<AimId, std::vector<RoundOutcome>> aims;
  Interner<StateId, State> states;
  Interner<ExitId, std::pair<ExitId, Play>> exits;
};

llvm::Expected<Solved> solveBySegments(const StackMachine &generator,
                                       const RoundCondition &condition,
                                       const SolveRequest &request) {
  Budget &budget = request.budget;
  std::vector<LetterId> emitted;
  for (const MachineMove &move : generator.moves)
    emitted.push_back(move.emit);
  CARETAKER_TAKE(RoundEffects effects, RoundEffects::make(condition, std::move(emitted), budget));
  std::unique_ptr<NestedArena> arena = makeLevelArena(generator);
  Lookahead lookahead(*arena, effects, budget, request.progress);
  CARETAKER_TAKE(Lookahead::Segments segments, findEndlessSegments(generator, *arena, lookahead));

  SegmentGame game(effects, segments);
  Solved solved;
  CARETAKER_TAKE(solved.winner, game.solve(budget));
  if (!request.wantsStrategy)
    return solved;

  if (request.progress)
    request.progress("listing the strategy");
  std::vector<std::string> labels = condition.letters.inputs;
  llvm::append_range(labels, condition.letters.outputs);
  RoundStrategy strategy(generator, condition, effects, lookahead, game, solved.winner);
  CARETAKER_TAKE(solved.strategy, tabulate(strategy, solved.winner, labels, budget));
  return solved;
}

/// Most games take a few thousand steps, and one that guesses at the parameter takes any number.
constexpr uint64_t partsForPlainTry = 128;
constexpr uint64_t partsForEachLead = 8;

} // namespace

llvm::Expected<Solved> solveParameterGame(const StackMachine &generator,
                                          const RoundCondition &condition,
                                          const SolveRequest &request) {
  CARETAKER_TRY(requireEndless(generator, request.budget));
  auto solve = [&](const StackMachine &source, const RoundCondition &judge, Budget &budget) {
    return solveBySegments(source, judge, {budget, request.wantsStrategy, request.progress});
  };
  CARETAKER_TAKE(std::optional<Solved> solved,
                 attempt(request.budget, partsForPlainTry,
                         [&](Budget &part) { return solve(generator, condition, part); }));
  for (size_t lead : generatorLeads) {
    if (solved)
      break;
    CARETAKER_TAKE(
        solved,
        attempt(request.budget, partsForEachLead, [&](Budget &part) -> llvm::Expected<Solved> {
          CARETAKER_TAKE(Rounds ahead, runAhead(generator, condition, lead, part));
          return solve(ahead.generator, ahead.condition, part);
        }));
  }
  return solved ? std::move(*solved) : solve(generator, condition, request.budget);
}

} // namespace caretaker
