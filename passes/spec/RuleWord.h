#pragma once

#include "automata/Vpa.h"
#include "spec/Spec.h"
#include "support/Budget.h"

#include <llvm/ADT/BitVector.h>

namespace caretaker {

/// Functions, or marks, that a rule cannot tell apart.
using ClassId = Id<struct ClassTag>;

/// An unwind is the return, without a value, of a frame that longjmp skips.
enum class PositionKind : uint8_t { Call, Return, Unwind, Denied, Mark };

/// Bit i tells whether `RuleWord::tests(...)[i]` matches.
using TestMask = uint64_t;

struct NamedFunction {
  llvm::StringRef name;
  bool hasBody = false;
};

/// Turns what a program does into the letters of one rule's word. Immutable, so threads may share
/// it.
class RuleWord {
public:
  /// `functions` and `marks` are the program's. The rule must outlive the word.
  static llvm::Expected<std::unique_ptr<RuleWord>> make(const Rule &rule,
                                                        llvm::ArrayRef<NamedFunction> functions,
                                                        llvm::ArrayRef<std::string> marks);
  virtual ~RuleWord() = default;

  virtual const Rule &rule() const = 0;
  virtual const Alphabet &alphabet() const = 0;

  /// The class of `functions[index]`; none if nothing that it does is in the word.
  virtual ClassId classOfFunction(size_t index) const = 0;
  virtual ClassId classOfMark(llvm::StringRef name) const = 0;
  /// The patterns that such a position matches or not depending on data.
  virtual llvm::ArrayRef<const Pattern *> tests(ClassId subject, PositionKind kind) const = 0;
  /// The letter of a position, or none if the word leaves it out. `depth` counts the word's open
  /// frames there; a call counts itself.
  virtual LetterId letter(ClassId subject, PositionKind kind, TestMask matched,
                          uint32_t depth) const = 0;
  /// `byExit`: the whole process stopped in a call (exit, abort, exec), as the atom `exited` asks,
  /// rather than the entry returning or its thread ending.
  virtual LetterId endLetter(uint32_t depth, bool byExit = false) const = 0;
  /// The N of each `depth <= N`, ascending. Depths beyond the last give the same letters.
  virtual llvm::ArrayRef<uint32_t> depthBounds() const = 0;

  /// True promises that a call of this class and its return, next to each other and with no test
  /// matched, can be left out of any word without changing the verdict or the first bad position.
  virtual bool ignoresUnmatched(ClassId subject) const = 0;
  /// Marks states of `monitor` from which it cannot become violated, if only the tests that
  /// `mayMatch` allows ever match again. It may mark none, and be empty.
  virtual llvm::BitVector safeStates(llvm::function_ref<bool(const Pattern *)> mayMatch) const = 0;
  /// True promises that each stretch in which `monitor` is away from its initial state starts with
  /// a match of the object, and that the rule is broken if it is with no such match before one
  /// stretch.
  virtual bool hasSeparateEpisodes() const = 0;
  /// True promises that whatever has come before the object's first match, `monitor` is then in its
  /// initial state or can no longer be violated.
  virtual bool ignoresPast() const = 0;
  /// True promises that no word breaks the rule just by ending early.
  virtual bool allowsEarlyEnd() const = 0;
  /// True promises that every word that breaks the rule has a bad prefix.
  virtual bool isSafety() const = 0;
  /// For a rule `G !(a | b | ...)` of plain atoms, those atoms' patterns; else nothing.
  virtual std::optional<std::vector<const Pattern *>> forbiddenPatterns() const = 0;

  // Each call makes a new lazy automaton, which charges `budget` as it grows.

  /// Violated once no continuation that a program could make satisfies the rule. For a safety
  /// rule, a word that goes on with `end` forever is judged within finitely many `end`s.
  virtual std::unique_ptr<Monitor> monitor(Budget &budget) const = 0;
  virtual std::unique_ptr<BuchiVpa> breakingWords(Budget &budget) const = 0;
  /// Under `stack limit`, `breakingWords` may have too many words and this too few; else they
  /// agree.
  virtual std::unique_ptr<BuchiVpa> surelyBreakingWords(Budget &budget) const = 0;
  virtual std::unique_ptr<BuchiVpa> keepingWords(Budget &budget) const = 0;
};

/// True promises that no word of these functions and marks breaks the rule, so the program need
/// not be looked at. Cheaper than making the rule's word.
bool holdsByNamesAlone(const Rule &rule, llvm::ArrayRef<NamedFunction> functions,
                       llvm::ArrayRef<std::string> marks);

} // namespace caretaker
