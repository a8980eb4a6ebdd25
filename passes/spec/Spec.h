#pragma once

#include "spec/Pattern.h"

#include <memory>

namespace caretaker {

/// What a rule or an assumption says: a formula or an automaton, with its atoms and `frames`.
struct Property;

struct Rule {
  std::string name;
  /// What a finding says. May be empty.
  std::string message;
  /// Why breaking the rule is harmful. May be empty.
  std::string reason;
  Place place;
  /// The shipped pack that declares it; empty for a user's rule.
  std::string pack;
  /// The variable after `for`; empty if the rule has no object.
  std::string object;
  /// The alternatives of the event after `from`, each with its object slot. Each is also one of the
  /// tests of the rule's word, and is known there by its address.
  std::vector<const Pattern *> births;
  bool isStackBounded = false;
  /// `under handlers`: the rule reads only the words of signal handlers.
  bool isForHandlers = false;
  /// `until shared`: an object that is stored where another thread may read it has no `end`.
  bool endsWhenShared = false;
  std::shared_ptr<const Property> property;
};

/// A `may` line: a move that the controller owns.
struct Permission {
  enum class Kind : uint8_t { Deny, Choose, InsertBefore, InsertAfter };
  Kind kind = Kind::Deny;
  /// The calls (for InsertAfter, the returns) at which the move is offered.
  Pattern pattern;
  /// What a denied call returns (none or one), or the results to choose from.
  std::vector<int64_t> results;
  /// The name or number that a denied call leaves in errno; may be empty.
  std::string errnoValue;
  /// The function to insert.
  std::string inserted;
  Place place;
};

struct DeclaredEntry {
  std::string function;
  Place place;
};

/// Spec files with their imports, names resolved.
struct Spec {
  std::vector<Rule> rules;
  std::vector<Rule> assumptions;
  std::vector<Permission> permissions;
  std::vector<DeclaredEntry> entries;
  /// Rendered diagnostics about likely mistakes.
  std::vector<std::string> warnings;
  /// A hash of the files that it was read from, and of which assumptions are on.
  uint64_t digest = 0;
};

} // namespace caretaker
