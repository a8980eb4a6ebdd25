#include "automata/AutFormat.h"
#include "automata/Boolean.h"
#include "automata/Reduce.h"
#include "automata/Words.h"

using namespace caretaker;

/// Whatever is read must get through the constructions, and be read again once written.
extern "C" int LLVMFuzzerTestOneInput(const char *data, size_t size) {
  SourceText source("fuzz", decodeText({data, size}));
  std::optional<Automaton> automaton = llvm::expectedToOptional(parseAutomaton(source));
  if (!automaton)
    return 0;
  Budget budget(2'000);
  llvm::consumeError(findWord(*automaton, budget).takeError());
  llvm::consumeError(complement(*automaton, budget).takeError());
  llvm::consumeError(parseWord(source.text().rsplit('\n').second, *automaton).takeError());
  if (!parseAutomaton(SourceText("again", printAutomaton(reduce(*automaton, budget)))))
    __builtin_trap();
  return 0;
}
