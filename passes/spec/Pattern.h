#pragma once

#include "support/Diagnostic.h"

#include <optional>
#include <string>
#include <vector>

namespace caretaker {

/// A value at a call: 0, 1, 2, ... are the arguments.
using Slot = int;
constexpr Slot resultSlot = -1;

/// A `where` condition, with C's meaning. A slot has the type that the function declares, and the
/// usual arithmetic conversions apply. A literal is an int if it fits, else a long.
struct Expression {
  enum class Kind : uint8_t {
    Integer,
    /// The slot `value`.
    Value,
    /// The slot `value` points to the characters of `text`.
    IsString,
    /// The slot `value` points to a mutex that its holder may lock again.
    IsRecursiveMutex,
    /// The next firing of the schedule whose key is `text` brings the letter `value`.
    IsScheduled,
    Not,
    Negate,
    Complement,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    And,
    Or,
  };

  Kind kind = Kind::Integer;
  int64_t value = 0;
  std::string text;
  std::vector<Expression> operands;
};

enum class PatternKind : uint8_t { Call, Return, Denied, Mark };

/// One alternative of an atom, with events and their parameters substituted away. Literal and
/// repeated arguments have become part of the condition. It matches no call that lacks a slot that
/// it uses.
struct Pattern {
  PatternKind kind = PatternKind::Call;
  /// A name or glob, of a function or a mark.
  std::string name;
  /// The slots that must hold the rule's object.
  std::vector<Slot> objectSlots;
  std::optional<Expression> condition;
  Place place;

  bool matchesName(llvm::StringRef candidate) const;
  /// Whether the name alone does not decide a match.
  bool testsData() const { return condition || !objectSlots.empty(); }
  /// Every slot that the object or the condition uses, ascending.
  std::vector<Slot> slots() const;
};

/// Whether the name has one of the shell's wildcards: `*`, `?` or `[...]`.
bool isGlob(llvm::StringRef name);
bool matchesGlob(const std::string &glob, llvm::StringRef candidate);

} // namespace caretaker
