#pragma once

#include "automata/Alphabet.h"
#include "spec/Pattern.h"
#include "spec/logic/Formula.h"

#include <deque>
#include <memory>

namespace caretaker {

struct Automaton;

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

  /// If present, it takes the formula's place.
  std::shared_ptr<const Automaton> automaton;
  /// What each of the automaton's letters stands for.
  IdVector<LetterId, AtomId> atomOfLetter;
};

} // namespace caretaker
