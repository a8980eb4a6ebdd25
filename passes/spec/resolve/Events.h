#pragma once

#include "spec/resolve/Values.h"

namespace caretaker {

/// Expands events and sets of functions into patterns.
class EventResolver {
public:
  explicit EventResolver(Names &names) : names(names) {}

  /// The alternatives of a pattern or an event. `ofRule` asks for a warning about variables that
  /// constrain nothing, since in a rule they mostly mean a forgotten `for`.
  std::vector<Pattern> patternsOf(const FormulaSyntax &atom, const Environment &environment,
                                  bool ofRule);
  /// The alternatives of an event whose one parameter, if it has any, is the rule's object.
  std::vector<Pattern> patternsOf(const DefinitionSyntax &event, llvm::StringRef token,
                                  bool hasObject);
  /// Resolves an event only to find its errors.
  void check(const DefinitionSyntax &event) { alternativesOf(event, event.name.token); }

private:
  using Slots = std::vector<Slot>;
  /// A pattern with the slots of each of its formal parameters.
  struct Alternative {
    Pattern pattern;
    std::vector<Slots> parameters;
  };
  /// A pattern with the slots of each variable written in it.
  struct Match {
    Pattern pattern;
    std::map<std::string, Slots> variables;
  };

  const std::vector<Alternative> &alternativesOf(const DefinitionSyntax &event,
                                                 llvm::StringRef token);
  void addAlternatives(const FormulaSyntax &body, const DefinitionSyntax &event,
                       std::vector<Alternative> &out);
  std::vector<Alternative> unappliedOf(const FormulaSyntax &atom);
  Match apply(Alternative alternative, const FormulaSyntax &atom, const Environment &environment);
  /// Requires the slots of each remaining variable to be equal.
  static Pattern close(Match match);

  Names &names;
  std::map<const DefinitionSyntax *, std::vector<Alternative>> events;
};

} // namespace caretaker
