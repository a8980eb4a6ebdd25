#pragma once

#include "automata/Vpa.h"
#include "spec/logic/Formula.h"
#include "support/Budget.h"

#include <memory>

namespace caretaker {

/// An alphabet whose letters say which atoms hold.
struct AtomAlphabet {
  Alphabet letters;
  /// Ascending.
  IdVector<LetterId, std::vector<AtomId>> atoms;
};

/// A Büchi automaton that can compare its states.
class OrderedVpa : public BuchiVpa {
public:
  /// True promises that, over any one stack, `wider` accepts every word that `narrower` does.
  virtual bool covers(StateId wider, StateId narrower) = 0;
};

/// A lazy automaton for the words that satisfy the formula, after Alur, Etessami and Madhusudan
/// 2004, with states made by expanding obligations against each letter. At worst 2^O(n) states.
std::unique_ptr<OrderedVpa> makeTableau(std::shared_ptr<const Formulas> formulas, FormulaId formula,
                                        std::shared_ptr<const AtomAlphabet> alphabet,
                                        Budget &budget);

} // namespace caretaker
