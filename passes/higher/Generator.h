#pragma once

#include "higher/HigherStack.h"
#include "higher/rounds/Lookahead.h"

namespace caretaker {

/// Reads a .gen file. It is not yet known to be deterministic or endless.
llvm::Expected<StackMachine> parseGenerator(const SourceText &source);

/// Fails with an `InputError` unless the generator emits infinitely many letters and has just one
/// move at every point of its run. This is decided exactly, for the whole run.
llvm::Error requireEndless(const StackMachine &generator, Budget &budget);

/// Makes the same check, and returns the letters that are emitted infinitely often, ascending.
llvm::Expected<std::vector<LetterId>> recurringLetters(const StackMachine &generator,
                                                       Budget &budget);

/// The same check, for a look-ahead on `makeLevelArena(generator)`, which also gives its segments.
llvm::Expected<Lookahead::Segments> findEndlessSegments(const StackMachine &generator,
                                                        NestedArena &arena, Lookahead &lookahead);

/// Runs a generator or a strategy, which must outlive this.
class MachineRun {
public:
  explicit MachineRun(const StackMachine &machine)
      : machine(machine), movesFrom(machine.movesBySource()), state(machine.initial),
        stack(machine.level) {}

  /// Runs to the next letter emitted. None if the machine stops or has to read first.
  llvm::Expected<LetterId> next(Budget &budget);
  /// Takes a move that reads the letter, once `next` has given none. False if there is none.
  bool read(LetterId letter) { return take(letter) != nullptr; }

  /// The state and the stack, as in `q [[A B] [A]]`.
  std::string spell() const;

private:
  const MachineMove *take(LetterId on);

  const StackMachine &machine;
  IdVector<StateId, std::vector<uint32_t>> movesFrom;
  StateId state;
  HigherStack stack;
  size_t peak = 0;
};

/// The first `count` letters of an endless generator.
llvm::Expected<std::vector<LetterId>> generatePrefix(const StackMachine &generator, size_t count,
                                                     Budget &budget);

} // namespace caretaker
