#pragma once

#include "spec/Spec.h"
#include "spec/logic/Formula.h"

// The syntax tree of a .caret file. Each `token` is a slice of the file's text.

namespace caretaker {

/// An argument, a result or a condition.
struct ValueSyntax {
  enum class Kind : uint8_t { Wildcard, Integer, String, Name, Operator };
  Kind kind = Kind::Wildcard;
  llvm::StringRef token;
  int64_t value = 0;
  std::string text;
  Expression::Kind operation = Expression::Kind::Integer;
  std::vector<ValueSyntax> operands;
  unsigned height = 0;
};

/// A name or glob, or a reference to a definition: `name`, `@set`, `pack.name`, `@pack.set`.
struct NameSyntax {
  llvm::StringRef token;
  /// Without the qualifier; a set's keeps its '@'.
  std::string text;
  llvm::StringRef qualifier;
  bool isSet = false;
};

enum class Modality : uint8_t { Next, Eventually, Always, Until, WeakUntil, Release };

struct FormulaSyntax {
  enum class Kind : uint8_t {
    True,
    False,
    IsCall,
    IsReturn,
    Not,
    And,
    Or,
    Implies,
    Iff,
    Temporal,
    // The atoms.
    End,
    Depth,
    Pattern,
    In,
    Reference,
  };
  Kind kind = Kind::False;
  /// All of an atom, or an operator.
  llvm::StringRef token;
  std::vector<FormulaSyntax> operands;
  Modality modality = Modality::Next;
  Path path = Path::Global;
  /// The N of `depth <= N`.
  std::optional<ValueSyntax> bound;

  PatternKind patternKind = PatternKind::Call;
  NameSyntax name;
  std::vector<ValueSyntax> arguments;
  std::optional<ValueSyntax> result;
  std::optional<ValueSyntax> condition;
};

struct DefinitionSyntax {
  enum class Kind : uint8_t { Event, Let, Functions, Constant, Extension, Schedule };
  Kind kind = Kind::Event;
  NameSyntax name;
  std::vector<llvm::StringRef> parameters;
  FormulaSyntax body;
  std::vector<NameSyntax> functions;
  /// Of a schedule, whose event is the body.
  NameSyntax generator;
  ValueSyntax value;
};

struct RuleSyntax {
  llvm::StringRef name;
  bool isAssumption = false;
  bool isOptional = false;
  bool isForHandlers = false;
  bool endsWhenShared = false;
  llvm::StringRef object;
  std::optional<FormulaSyntax> birth;
  std::vector<NameSyntax> frames;
  std::string message;
  std::string reason;
  bool isStackBounded = false;
  /// The file of `automaton "file"`.
  std::optional<NameSyntax> automaton;
  /// The files of `stack limit`, and its `window`.
  std::vector<NameSyntax> limit;
  std::optional<ValueSyntax> window;
  FormulaSyntax formula;
};

struct PermissionSyntax {
  llvm::StringRef token;
  Permission::Kind kind = Permission::Kind::Deny;
  FormulaSyntax pattern;
  /// Ranges, as their first and last values.
  std::vector<std::pair<ValueSyntax, ValueSyntax>> results;
  std::optional<ValueSyntax> errnoValue;
  llvm::StringRef inserted;
};

/// One name of an `enable` or `disable` line.
struct SwitchSyntax {
  NameSyntax rules;
  bool enables = false;
};

struct FileSyntax {
  std::vector<NameSyntax> imports;
  std::vector<DefinitionSyntax> definitions;
  std::vector<RuleSyntax> rules;
  std::vector<PermissionSyntax> permissions;
  std::vector<llvm::StringRef> entries;
  std::vector<SwitchSyntax> switches;
};

} // namespace caretaker
