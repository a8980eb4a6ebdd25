#include "spec/nested/StackLimit.h"

#include "spec/Property.h"
#include "spec/resolve/Values.h"
#include "spec/word/Letters.h"
#include "support/Format.h"

#include <llvm/Support/FileSystem.h>

namespace caretaker {
namespace {

/// With two stack symbols a controller then has up to 256 states for each of the automaton's.
constexpr uint32_t usualWindow = 8;
/// Even a counter's controller grows with the square of the window.
constexpr int64_t largestWindow = 1024;

} // namespace

llvm::Expected<StackLimit> readStackLimit(const RuleSyntax &rule, Names &names) {
  const SpecFiles &files = names.files();
  if (rule.isAssumption || !rule.object.empty())
    return inputError(files.placeOf(rule.name),
                      "'stack limit' cannot be assumed, and takes no 'for'");
  std::vector<std::string> paths;
  for (const NameSyntax &file : rule.limit) {
    CARETAKER_TAKE(paths.emplace_back(), files.pathBeside(file));
    if (!llvm::sys::fs::exists(paths.back()))
      return inputError(files.placeOf(file.token),
                        fmt::format("there is no file '{}'", paths.back()));
  }
  StackLimit limit{{}, usualWindow};
  CARETAKER_TAKE(limit.chain, readChain(paths));
  if (limit.chain.back().automaton().isStair)
    return inputError(files.placeOf(rule.limit.back().token),
                      "the last automaton of a rule's chain cannot have stair acceptance");
  for (size_t index = 1; index < limit.chain.size(); ++index)
    for (const std::string &symbol : limit.chain[index - 1].automaton().symbols)
      if (!limit.chain[index].automaton().findLetter(symbol))
        names.warn(rule.limit[index].token,
                   fmt::format("this automaton has no letter '{}', which the one before pushes; it "
                               "rejects every word that has it",
                               symbol));
  if (rule.window) {
    int64_t window = ValueResolver(names, {}).integer(*rule.window);
    if (window < 1 || window > largestWindow)
      return inputError(files.placeOf(rule.window->token),
                        fmt::format("a window lies between 1 and {}", largestWindow));
    limit.window = static_cast<uint32_t>(window);
  }
  return limit;
}

std::unique_ptr<BuchiVpa> wordsWithBadLimit(const Property &property, const WordAlphabet &alphabet,
                                            Doubt doubt, Budget &budget) {
  IdVector<LetterId, LetterId> limitLetters(alphabet.letters.size());
  for (LetterId letter : alphabet.letters.ids())
    for (LetterId own : property.atomOfLetter.ids())
      if (!limitLetters[letter] &&
          llvm::binary_search(alphabet.atoms[letter], property.atomOfLetter[own]))
        limitLetters[letter] = own;
  return badLimitAutomaton(property.limit->chain, property.limit->window, doubt, alphabet.letters,
                           std::move(limitLetters), budget);
}

} // namespace caretaker
