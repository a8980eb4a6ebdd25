#pragma once

#include "automata/Alphabet.h"
#include "spec/Pattern.h"
#include "spec/logic/Formula.h"

#include <deque>
#include <memory>

namespace caretaker {

struct Automaton;
struct Schedule;
struct StackLimit;

struct Atom {
  enum class Kind : uint8_t { Patterns, End, Exited, ExternalCall, Depth };
  Kind kind = Kind::Patterns;
  /// As the spec first spells it.
  std::string name;
  /// The atom holds where any of these matches.
  std::vector<const Pattern *> patterns;
  /// The N of `depth <= N`.
  uint32_t bound = 0;
};

struct Property {
  /// Distinct.
  std::deque<Pattern> patterns;
  IdVector<AtomId, Atom> atoms;
  /// Names and globs of further functions in the word.
  std::vector<std::string> frames;
  /// Whether every function with a body is in the word.
  bool seesAllBodies = false;

  Formulas formulas;
  FormulaId formula;
  /// The negation of `formula`, and what is known of the schedules' infinite runs.
  FormulaId breach;
  std::vector<std::shared_ptr<const Schedule>> schedules;

  /// If present, it takes the formula's place.
  std::shared_ptr<const Automaton> automaton;
  /// So does this.
  std::shared_ptr<const StackLimit> limit;
  /// What each letter of the automaton, or of the limit's first, stands for.
  IdVector<LetterId, AtomId> atomOfLetter;
};

} // namespace caretaker
