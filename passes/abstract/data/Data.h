#pragma once

#include "abstract/Invocation.h"
#include "abstract/data/Facts.h"
#include "abstract/data/Memory.h"

namespace caretaker {

/// An instruction's result, or one of the places in which an arena keeps a value in passing.
class Register {
public:
  Register(InstructionId instruction) : key(instruction.index()) {}
  /// What the setjmp at this instruction put in its buffer.
  static Register token(InstructionId setJump) { return {Group::Token, setJump.index()}; }
  /// While the cleanup handler behind this setjmp is pushed: whether an outer one is too.
  static Register cleanup(InstructionId setJump) { return {Group::Cleanup, setJump.index()}; }
  /// A parameter, or for `resultSlot` the result, of the call with this cause that is under way.
  static Register ofCall(Cause cause, int parameter) {
    return {Group::Call, static_cast<uint32_t>(cause) << causeShift | (parameter + 1)};
  }
  /// The characters to which a slot of that call points, so that its tests at one moment agree.
  static Register textOfCall(Cause cause, Slot slot) { return ofCall(cause, firstText + slot); }
  /// The caller's term for an input of the callee.
  static Register binding(size_t input) { return {Group::Binding, static_cast<uint32_t>(input)}; }
  /// What a function returns, or the value of a longjmp under way.
  static Register outcome() { return {Group::Outcome, 0}; }
  /// The token that a longjmp under way seeks, or true while a thread that ends runs its handlers.
  static Register jumpToken() { return {Group::Outcome, 1}; }

  InstructionId instruction() const {
    return key >> groupShift ? InstructionId() : InstructionId(key);
  }
  bool belongsToCall(Cause cause) const {
    return key >> causeShift == ofCall(cause, resultSlot).key >> causeShift;
  }
  bool isTextOfCall(Cause cause) const {
    return belongsToCall(cause) && *this >= textOfCall(cause, resultSlot);
  }
  uint32_t number() const { return key; }
  friend auto operator<=>(Register, Register) = default;

private:
  enum class Group : uint8_t { Token = 1, Cleanup, Call, Binding, Outcome };
  static constexpr unsigned groupShift = 28;
  static constexpr unsigned causeShift = 24;
  static constexpr int firstText = 1 << (causeShift - 1);
  Register(Group group, uint32_t index) : key(static_cast<uint32_t>(group) << groupShift | index) {}

  uint32_t key;
};

/// How values are recognised as the instance's object.
enum class Following : uint8_t {
  Unborn,
  /// By being equal to it.
  ByValue,
  /// By being copies of it. So a descriptor is not mistaken for an earlier one of the same number.
  ByOrigin,
  /// Its value now names a newer object.
  Retired,
};

/// What an arena knows of data in one frame: terms over symbols, and facts about those.
struct Data {
  /// The part that calls pass down and returns pass up whole.
  struct Threaded {
    Following following = Following::Unborn;
    /// A library's caller can reach the object.
    bool hasEscaped = false;
    /// The process is stopping in a call, such as exit.
    bool isStopping = false;
    /// Some open frame has pushed a thread's cleanup handler.
    bool hasCleanup = false;
    /// Any exit handler may run any number of times, in place of `exitHandlers`.
    bool hasUnknownHandlers = false;
    /// In the order of registration.
    llvm::SmallVector<FunctionId, 0> exitHandlers;
    friend bool operator==(const Threaded &, const Threaded &) = default;
  };

  /// Ascending. A register that is left out has an unknown value.
  llvm::SmallVector<std::pair<Register, TermId>, 0> registers;
  Cells cells;
  Facts facts;
  /// What has become of each symbol that the frame shares with its caller.
  llvm::SmallVector<TermId, 0> inputs;
  TermId object;
  Threaded threaded;
  uint32_t symbolCount = 0;

  TermId get(Register place) const;
  /// None makes the value unknown.
  void set(Register place, TermId value);
  TermId take(Register place);
  TermId newSymbol(Terms &terms, Sort sort, unsigned width) {
    return terms.symbol(sort, width, symbolCount++);
  }

  /// Returns false if the fact contradicts what is known. Terms held outside go stale.
  bool assume(Terms &terms, TermId term, const ValueSet &values);
  bool assume(Terms &terms, TermId condition, bool truth) {
    return assume(terms, condition, ValueSet::only(1, truth));
  }
  /// Replaces a symbol with a new one of another sort, and returns that.
  TermId changeSort(Terms &terms, TermId symbol, Sort sort);

  /// Forgets, by degree: the values that were merely read from memory; all facts and memory that do
  /// not tell which pointers are the object; which pointers are not the object.
  void blur(const Terms &terms, unsigned degree);
  /// Forgets the cells that hold a value of which nothing else speaks.
  void dropEmptyCells(const Terms &terms);

  /// Drops what nothing refers to and numbers the symbols in order, so that equal knowledge is
  /// equal data. Returns the old symbols, by their new numbers.
  llvm::SmallVector<TermId> canonicalize(Terms &terms, unsigned level);

  friend bool operator==(const Data &left, const Data &right);
  friend size_t hash_value(const Data &data);

private:
  void apply(Terms &terms, const Substitution &substitution);
};

} // namespace caretaker
