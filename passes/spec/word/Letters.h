#pragma once

#include "spec/RuleWord.h"
#include "spec/logic/Tableau.h"

#include <llvm/ADT/StringMap.h>

#include <array>
#include <set>

namespace caretaker {

/// A set of return letters.
using ShapeId = Id<struct ShapeTag>;

/// The letters of a rule's word, and how they follow each other in words that programs make: a
/// return matches a call that allows it, and an `end` letter repeats forever.
struct WordAlphabet : AtomAlphabet {
  /// The letters that may come anywhere: calls, marks and denials.
  std::vector<LetterId> free;
  /// For each range of depths, the end at an entry's return and that at an exit, which may be one.
  std::vector<LetterId> ends;
  /// For a call letter, the returns that may match it.
  IdVector<LetterId, ShapeId> shapeOf;
  IdVector<ShapeId, std::vector<LetterId>> returnsOf;
};

/// The letters of one class at one kind of position.
struct LetterChoice {
  /// The atoms that hold after some of the tests have matched.
  struct Outcome {
    std::vector<AtomId> atoms;
    /// For each test, the outcome if it matches too.
    std::vector<uint32_t> withTest;
    /// One for each range of depths.
    std::vector<LetterId> letters;
  };

  std::vector<const Pattern *> tests;
  /// The first is that of no match. Empty if the word leaves such positions out.
  std::vector<Outcome> outcomes;
};

/// Sorts a program's functions and marks into classes, and gives each class its letters.
struct RuleLetters {
  WordAlphabet alphabet;
  /// Each indexed by `PositionKind`.
  IdVector<ClassId, std::array<LetterChoice, 5>> classes;
  std::vector<ClassId> classOfFunction;
  llvm::StringMap<ClassId> classOfMark;
  std::vector<uint32_t> depthBounds;
  /// The classes of the program's own functions and marks.
  std::set<ClassId> present;

  const LetterChoice &choice(ClassId subject, PositionKind kind) const {
    return classes[subject][static_cast<size_t>(kind)];
  }
};

/// With `addsSpelt`, names that the property spells out get a class even if the program lacks them.
/// Fails with `Undecided` if there are too many letters.
llvm::Expected<RuleLetters> makeLetters(const Property &property,
                                        llvm::ArrayRef<NamedFunction> functions,
                                        llvm::ArrayRef<std::string> marks, bool addsSpelt = true);

} // namespace caretaker
