#include "simplify/Answer.h"

#include "support/Format.h"

namespace caretaker {

llvm::Error requireInfiniteWords(const Automaton &automaton, llvm::StringRef subject) {
  if (automaton.acceptance != Acceptance::Finite)
    return llvm::Error::success();
  return inputError(
      {automaton.file, 0, 0, ""},
      fmt::format("{} is for automata on infinite words, not 'accept finite'", subject));
}

} // namespace caretaker
