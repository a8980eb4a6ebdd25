#pragma once

#include "automata/Vpa.h"
#include "support/Budget.h"
#include "support/SourceText.h"

#include <memory>

namespace caretaker {

/// A CARET formula whose atoms are the names of letters, as games and `automaton translate` use it.
/// Cheap to copy.
class LetterFormula {
public:
  /// Parses all of `text`, which must be a slice of `source.text()`.
  static llvm::Expected<LetterFormula> parse(const SourceText &source, llvm::StringRef text);

  /// The names that it mentions, in order of first use.
  llvm::ArrayRef<std::string> atoms() const;
  LetterFormula negated() const;

  /// A lazy automaton for the infinite words that satisfy the formula, unmatched calls and returns
  /// included. An atom holds at the letters of that name; a letter named "x0,y1" makes both x0 and
  /// y1 hold. An atom that names no letter is false. Only `budget` must outlive the result.
  std::unique_ptr<BuchiVpa> translate(const Alphabet &alphabet, Budget &budget) const;

private:
  struct Parsed;
  std::shared_ptr<const Parsed> parsed;
  bool isNegated = false;
};

} // namespace caretaker
