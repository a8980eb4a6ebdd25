#include "higher/rounds/VerifyRounds.h"

#include "higher/Generator.h"
#include "higher/LevelArena.h"
#include "higher/rounds/RunAhead.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

/// An endless generator's run, with a round after each letter. The labels are the inputs and then
/// the outputs.
class RoundArena : public NestedArena {
public:
  RoundArena(const StackMachine &generator, const RoundCondition &condition)
      : generator(generator), run(makeLevelArena(generator)), condition(condition) {}

  uint32_t levels() const override { return run->levels(); }
  StateId initial() override { return between(run->initial(), StateId(0)); }
  Player owner(StateId state) override {
    return std::get<3>(states[state]) ? Player::Eve : Player::Adam;
  }

  Priority priority(StateId state) override {
    auto [position, progress, parameter, input] = states[state];
    return parameter ? condition.priorities[progress] : noPriority;
  }

  llvm::SmallVector<NestedMove, 4> moves(StateId state) override {
    auto [position, progress, parameter, input] = states[state];
    const RoundLetters &letters = condition.letters;
    llvm::SmallVector<NestedMove, 4> result;
    if (input) {
      for (size_t output : llvm::seq(letters.outputs.size())) {
        LetterId round = letters.round(parameter.index(), input.index(), output);
        result.push_back(NestedMove::step(between(position, condition.successors[progress][round]),
                                          LabelId(letters.inputs.size() + output)));
      }
    } else if (parameter) {
      for (size_t chosen : llvm::seq(letters.inputs.size()))
        result.push_back(NestedMove::step(
            states.intern({position, progress, parameter, LetterId(chosen)}), LabelId(chosen)));
    } else {
      for (const NestedMove &move : run->moves(position))
        result.push_back(follow(move, progress));
    }
    return result;
  }

  StateId resume(uint32_t level, SymbolId saved, ExitId exit) override {
    return between(run->resume(level, saved, exits[exit].first), exits[exit].second);
  }

private:
  StateId between(StateId position, StateId progress) {
    return states.intern({position, progress, {}, {}});
  }

  NestedMove follow(NestedMove move, StateId progress) {
    if (move.kind == MoveKind::Pop)
      return NestedMove::pop(move.level, exits.intern({move.exit, progress}));
    LetterId emitted = move.label ? generator.moves[move.label.index()].emit : LetterId();
    move.target = states.intern({move.target, progress, emitted, {}});
    move.label = {};
    return move;
  }

  const StackMachine &generator;
  std::unique_ptr<NestedArena> run;
  const RoundCondition &condition;
  /// The states of the run and of the condition, and the letters so far of a round.
  Interner<StateId, std::tuple<StateId, StateId, LetterId, LetterId>> states;
  Interner<ExitId, std::pair<ExitId, StateId>> exits;
};

} // namespace

llvm::Expected<std::optional<LostPlay>> findLostRounds(const StackMachine &generator,
                                                       const RoundCondition &condition,
                                                       const StackMachine &strategy,
                                                       const SolveRequest &request) {
  CARETAKER_TRY(requireEndless(generator, request.budget));
  std::vector<std::string> names = condition.letters.inputs;
  llvm::append_range(names, condition.letters.outputs);
  RoundArena arena(generator, condition);
  llvm::Expected<std::optional<LostPlay>> lost = findLostPlay(arena, names, strategy, request);
  for (size_t lead : generatorLeads) {
    if (lost || request.budget.exhausted())
      break;
    llvm::consumeError(lost.takeError());
    CARETAKER_TAKE(Rounds ahead, runAhead(generator, condition, lead, request.budget));
    RoundArena later(ahead.generator, ahead.condition);
    lost = findLostPlay(later, names, strategy, request);
  }
  return lost;
}

} // namespace caretaker
