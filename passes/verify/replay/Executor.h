#pragma once

#include "abstract/data/Data.h"
#include "abstract/data/Effects.h"
#include "verify/replay/Replay.h"

#include <map>

namespace caretaker {

/// Makes a `Replay`. Executor.cpp has the instructions and calls, Objects.cpp the rule's tests.
class Executor {
public:
  Executor(const Question &question, const RunPath &path, Replay &replay, Budget &budget);

  /// Each event of the path in turn; `execute` follows for the needed ones.
  void advanceTo(EventId id);
  void execute();
  /// After a Phi: moves its value on by the skipped turns.
  void skipTurns(SkippedTurns &skip, int64_t stride);

private:
  using Sources = llvm::SmallVector<EventId, 2>;

  // Executor.cpp
  void executeInstruction(const Event &event);
  Traced load(const Event &event);
  /// What is left of a global's initial value. A width of 0 asks for an Image.
  Cells initialCells(const Access &access, unsigned width);
  /// Fills in what memory is known to hold. Returns whether it may have been written since.
  bool recall(const Access &access, unsigned width, Traced &result);
  /// Which of a write's operands is its address.
  size_t destinationOf(const Event &write) const;
  void write(llvm::SmallVector<Traced> operands);
  Traced parameterValue(const Event &event);
  void applyWriteEvent(EventId id, Cells &target);
  void executeStep(const Event &event);
  void requireCallee(const Event &event);
  llvm::SmallVector<Traced> modelledArguments(const Event &event);
  void pass(const Event &event);
  void deliver(const Event &event);
  void divert(const Event &event);
  void reachFrame(const Event &event);
  Traced valueOf(ActivationId activation, FunctionId function, Operand operand);
  Traced valueOf(const Event &event, Operand operand) {
    return valueOf(event.activation, event.step.site.function, operand);
  }
  Traced slotValue(const Event &event, Slot slot);
  void define(ActivationId activation, InstructionId instruction, Traced value);
  /// A lost value is one that the program determines but the model cannot follow.
  TermId newSymbol(Sort sort, unsigned width, bool isLost);
  TermId unknown(FunctionId function, Operand operand, bool isLost);
  void require(TermId term, const ValueSet &values, Sources sources);
  void require(TermId condition, bool truth, Sources sources) {
    require(condition, ValueSet::only(1, truth), std::move(sources));
  }

  // Objects.cpp
  void checkTests(const Event &event);
  void excludeForbidden(const Event &event, PositionKind kind);
  void requireCondition(const Event &event, const Pattern &pattern, bool truth);
  void checkIdentity(const Event &event, Slot slot, bool isNewObject);
  void compareByValue(const Traced &value, bool isPointer, bool isSame, bool isNewObject);
  void noteEscape(const Traced &value, const Sources &route);
  void noteStore(const Traced &address, const Traced &value);
  /// The operands are destination, source and length.
  void noteCopy(llvm::ArrayRef<Traced> operands);
  void noteArgumentsKept(const Event &event);
  bool isPublished(TermId address) const;
  bool isLost(TermId term) const;
  void noteGuess();

  const Question &question;
  const ProgramIndex &index;
  const RunPath &path;
  Replay &replay;
  Budget &budget;
  Terms &terms;
  Memory memory;

  EventId now;
  llvm::DenseMap<std::pair<ActivationId, InstructionId>, EventId> definitions;
  /// The values of the Phis under way, which all read the registers as they were before.
  llvm::SmallVector<std::pair<InstructionId, EventId>> phis;
  /// By the call's first event.
  std::map<std::pair<EventId, Slot>, Traced> slots;
  std::vector<bool> lostSymbols;
  Cells cells;
  /// The events that may have written memory, with their operands.
  std::map<EventId, llvm::SmallVector<Traced>> writes;
  /// For each activation, what its setjmps put in their buffers.
  std::map<std::pair<ActivationId, InstructionId>, Traced> tokens;
  Traced jumpToken;
  Traced jumpValue;
  /// The result that the controller has just supplied.
  TermId supplied;

  Following following = Following::Unborn;
  Traced object;
  /// For `for m`: the values that were not the object before the first that was.
  std::vector<std::pair<Traced, bool>> earlierMismatches;
  /// Fresh memory that a library's caller can reach, with the events that made it so.
  llvm::DenseMap<TermId, EventId> published;
  Sources escapeRoute;
  bool mayHaveEscaped = false;
};

} // namespace caretaker
