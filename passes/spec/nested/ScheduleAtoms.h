#pragma once

#include "spec/Property.h"
#include "spec/nested/Schedule.h"
#include "spec/resolve/Events.h"

namespace caretaker {

/// Lowers the atoms `schedule(letter)` of one rule.
class ScheduleAtoms {
public:
  /// Adds an atom with that name and those alternatives to the property.
  using AddAtom = std::function<AtomId(std::string, std::vector<Pattern>)>;

  ScheduleAtoms(Names &names, EventResolver &events, Property &property, AddAtom addAtom)
      : names(names), events(events), property(property), addAtom(std::move(addAtom)) {}

  /// Holds from a firing that brings the letter up to the next firing.
  FormulaId lower(const DefinitionSyntax &schedule, const FormulaSyntax &use);
  /// True of every word of a program: if a schedule is stepped forever, just its recurring letters
  /// recur.
  FormulaId fairness();

private:
  FormulaId fires(const Schedule &schedule);
  FormulaId brings(const Schedule &schedule, LetterId letter);

  Names &names;
  EventResolver &events;
  Property &property;
  AddAtom addAtom;
  std::map<const DefinitionSyntax *, const Schedule *> known;
};

/// Finds the errors in a schedule that no rule may use.
void checkSchedule(const DefinitionSyntax &schedule, Names &names, EventResolver &events);

} // namespace caretaker
