#include "higher/LevelArena.h"

#include "support/Interner.h"

// `copy J` and `drop J` are a nested arena's push and pop of level J. `uncopy J` must also know
// that the copy is unchanged. Under the operations that have an inverse, the stacks of one level
// form a tree (Carayol 2005), so the copy is unchanged just if all that was done to it cancels out.
// A level that has to know keeps a log: each operation on the copy pushes a frame of that level,
// unless it is the inverse of the last one, and then it pops that frame.

namespace caretaker {
namespace {

struct Operation {
  enum Kind : uint8_t { Push, Pop, Copy, Uncopy, Drop, None };
  Kind kind = None;
  uint32_t level = 1;
  SymbolId symbol;

  Operation inverse() const {
    constexpr Kind inverses[] = {Pop, Push, Uncopy, Copy};
    return {inverses[kind], level, symbol};
  }
  bool operator==(const Operation &) const = default;
  friend llvm::hash_code hash_value(const Operation &operation) {
    return hashOf(operation.kind, operation.level, operation.symbol);
  }
};

/// An operation that the logs of the levels up to `unlogged` have yet to record.
using Task = std::pair<Operation, uint32_t>;

/// For each level J, at index J-1, the last thing done to the topmost stack of that level that has
/// not been undone: none if it is as small as it can be, else a push at level 1, and at higher
/// levels its `copy J` or the last entry of its log.
using Tops = llvm::SmallVector<Operation, 4>;

struct Control {
  StateId state;
  /// Whose move is under way.
  Player mover = Player::Eve;
  /// What is left of that move, the next task last. A push of no symbol stands for `unpushed`.
  llvm::SmallVector<Task, 3> tasks;
  Tops tops;
  Unpushed unpushed = {};

  bool operator==(const Control &) const = default;
  friend llvm::hash_code hash_value(const Control &control) {
    return hashOf(control.state, control.mover, ValueHash()(control.tasks),
                  ValueHash()(control.tops), control.unpushed);
  }
};

class LevelArena : public NestedArena {
public:
  explicit LevelArena(const StackMachine &machine)
      : machine(machine), movesFrom(machine.movesBySource()), keepsLog(machine.level + 1) {
    uint32_t highestUncopy = 0;
    for (const MachineMove &move : machine.moves)
      if (move.action == LevelAction::Uncopy)
        highestUncopy = std::max(highestUncopy, move.actionLevel);
    // Beneath a log, a drop is done by undoing its own level's log.
    for (const MachineMove &move : machine.moves)
      if (move.action == LevelAction::Uncopy ||
          (move.action == LevelAction::Drop && move.actionLevel < highestUncopy))
        keepsLog[move.actionLevel] = true;
  }

  uint32_t levels() const override { return machine.level; }
  StateId initial() override { return stateOf({machine.initial, {}, {}, Tops(machine.level)}); }

  Player owner(StateId state) override {
    const Control &control = states[state];
    return control.tasks.empty() ? machine.states[control.state].owner : control.mover;
  }

  Priority priority(StateId state) override {
    const Control &control = states[state];
    return control.tasks.empty() ? machine.states[control.state].priority : noPriority;
  }

  llvm::SmallVector<NestedMove, 4> moves(StateId state) override {
    const Control &control = states[state];
    if (!control.tasks.empty())
      return nextTask(control);
    llvm::SmallVector<NestedMove, 4> result;
    for (uint32_t index : movesFrom[control.state])
      if (const MachineMove &move = machine.moves[index]; passesTests(move, control.tops))
        result.push_back(NestedMove::step(stateOf(begin(move, control.tops)), LabelId(index)));
    return result;
  }

  StateId resume(uint32_t, SymbolId saved, ExitId exit) override {
    Control control = exits[exit];
    llvm::copy(savedTops[saved], control.tops.begin());
    return stateOf(std::move(control));
  }

private:
  static bool isLeast(const Tops &tops, uint32_t level) {
    return tops[level - 1].kind == Operation::None;
  }
  static bool isFreshCopy(const Tops &tops, uint32_t level) {
    return tops[level - 1] == Operation{Operation::Copy, level, {}};
  }

  static bool passesTests(const MachineMove &move, const Tops &tops) {
    if (move.top && *move.top != tops[0].symbol)
      return false;
    for (uint32_t level = 2; level <= move.emptyLevel; ++level)
      if (!isLeast(tops, level))
        return false;
    if (move.action == LevelAction::None || move.action == LevelAction::Copy)
      return true;
    bool changesCopy = (move.pops && *move.top) || !move.pushed.empty();
    if (move.action == LevelAction::Uncopy && !changesCopy)
      return isFreshCopy(tops, move.actionLevel);
    return !isLeast(tops, move.actionLevel);
  }

  Control begin(const MachineMove &move, const Tops &tops) const {
    Control control{move.target, {}, {}, tops};
    auto add = [&](Operation operation) { control.tasks.emplace_back(operation, machine.level); };
    if (move.action == LevelAction::Copy)
      add({Operation::Copy, move.actionLevel, {}});
    else if (move.action == LevelAction::Drop)
      add({Operation::Drop, move.actionLevel, {}});
    else if (move.action == LevelAction::Uncopy) {
      add({Operation::Uncopy, move.actionLevel, {}});
      control.mover = machine.states[move.source].owner;
    }
    // Dropping the stack makes it pointless to change it first.
    if (move.action == LevelAction::Drop)
      return control;
    control.unpushed = {move.pushed};
    if (!move.pushed.empty())
      add({Operation::Push, 1, {}});
    if (move.pops && *move.top)
      add({Operation::Pop, 1, *move.top});
    return control;
  }

  llvm::SmallVector<NestedMove, 4> nextTask(Control control) {
    auto [operation, unlogged] = control.tasks.pop_back_val();
    if (operation.kind == Operation::Push && !operation.symbol) {
      SymbolId next = control.unpushed.take();
      if (!control.unpushed.empty())
        control.tasks.emplace_back(operation, unlogged);
      operation.symbol = next;
    }
    uint32_t level = operation.level;
    bool isFresh = isFreshCopy(control.tops, level);
    if (operation.kind == Operation::Uncopy && !isFresh)
      return {};

    uint32_t log = unlogged;
    while (log > level && (!keepsLog[log] || isLeast(control.tops, log)))
      --log;
    if (log > level)
      return {record(operation, log, std::move(control))};
    if (operation.kind == Operation::Push || operation.kind == Operation::Copy)
      return {push(level, operation, std::move(control))};
    if (operation.kind == Operation::Drop && !isFresh)
      control.tasks.emplace_back(operation, unlogged);
    return {pop(level, std::move(control))};
  }

  NestedMove record(Operation operation, uint32_t log, Control control) {
    if (operation.kind == Operation::Drop) {
      // The last operation to undo is the copy itself.
      if (!isFreshCopy(control.tops, operation.level))
        control.tasks.emplace_back(operation, log);
      control.tasks.emplace_back(control.tops[operation.level - 1].inverse(), log);
      return NestedMove::step(stateOf(std::move(control)));
    }
    if (control.tops[log - 1] == operation.inverse())
      return pop(log, std::move(control));
    control.tasks.emplace_back(operation, log - 1);
    return push(log, operation, std::move(control));
  }

  NestedMove push(uint32_t level, Operation top, Control control) {
    SymbolId saved = savedTops.intern(Tops(control.tops.begin(), control.tops.begin() + level));
    control.tops[level - 1] = top;
    return NestedMove::push(level, stateOf(std::move(control)), saved);
  }

  NestedMove pop(uint32_t level, Control control) {
    std::fill_n(control.tops.begin(), level, Operation());
    return NestedMove::pop(level, exits.intern(std::move(control)));
  }

  StateId stateOf(Control control) {
    if (control.tasks.empty())
      control.mover = Player::Eve;
    return states.intern(std::move(control));
  }

  const StackMachine &machine;
  IdVector<StateId, std::vector<uint32_t>> movesFrom;
  std::vector<bool> keepsLog;
  Interner<StateId, Control> states;
  Interner<ExitId, Control> exits;
  Interner<SymbolId, Tops> savedTops;
};

} // namespace

std::unique_ptr<NestedArena> makeLevelArena(const StackMachine &machine) {
  return std::make_unique<LevelArena>(machine);
}

} // namespace caretaker
