#include "verify/Grounds.h"

#include "pointers/Prelude.h"
#include "support/Format.h"
#include "verify/replay/Narrate.h"

#include <fmt/ranges.h>

#include <set>

namespace caretaker {

static std::string listOf(const std::set<std::string> &names) {
  constexpr size_t shown = 12;
  std::vector<std::string> first(names.begin(),
                                 std::next(names.begin(), std::min(shown, names.size())));
  return fmt::format("{}{}", fmt::join(first, ", "),
                     names.size() > shown ? fmt::format(" and {} more", names.size() - shown) : "");
}

static std::set<std::string> unknownFunctions(const ProgramIndex &index) {
  std::set<std::string> names;
  for (FunctionId id : index.reachable())
    if (index.isOfAnotherFile(id))
      names.insert(index.function(id).name);
  return names;
}

static void addUnknownFunctions(std::vector<std::string> &grounds,
                                const std::set<std::string> &names) {
  if (!names.empty())
    grounds.push_back(
        fmt::format("These functions have no body here, and call none that the rule names: {}.",
                    listOf(names)));
}

static std::string placeOf(const ProgramIndex &index, Site site) {
  SourcePoint point = pointOf(index, site);
  return fmt::format("{}:{}", point.file, point.line);
}

static bool namesSomeMark(const ProgramIndex &index, const RuleWord &word) {
  return llvm::any_of(index.program().globals.ids(), [&](GlobalId id) {
    return word.classOfMark(llvm::StringRef(index.program().globals[id].bytes).split('\0').first);
  });
}

std::string gapInModel(const ProgramIndex &index, const RuleWord &word) {
  const std::vector<std::string> &missing = index.program().missingFiles;
  if (std::set<std::string> unknown =
          missing.empty() ? std::set<std::string>() : unknownFunctions(index);
      !missing.empty() && (!unknown.empty() || index.isLibrary()))
    return fmt::format("there is no model of {}, which may define {}",
                       listOf({missing.begin(), missing.end()}),
                       unknown.empty() ? "an entry" : listOf(unknown));

  bool hasLetters = word.rule().isStackBounded || !index.marks().empty() ||
                    llvm::any_of(index.reachable(),
                                 [&](FunctionId id) { return word.classOfFunction(id.index()); });
  for (FunctionId id : index.reachable())
    if (hasLetters && index.behaviour(id).flow == Behaviour::Flow::Unmodelled)
      return fmt::format("the program calls {}, whose control flow is not modelled",
                         index.function(id).name);

  auto isCalled = [&](llvm::StringRef name) {
    return llvm::any_of(index.reachable(),
                        [&](FunctionId id) { return index.function(id).name == name; });
  };
  if (hasLetters && !word.rule().isStackBounded && isCalled("pthread_cancel") &&
      (isCalled(pushCleanupName) || !word.allowsEarlyEnd()))
    return "the program calls pthread_cancel, and where a cancelled thread stops is not modelled";

  std::set<Site> unnamed;
  for (const auto &[site, name] : index.marks())
    if (name.empty())
      unnamed.insert(site);
  if (!unnamed.empty() && namesSomeMark(index, word))
    return fmt::format("the name of the mark at {} is not a string literal",
                       placeOf(index, *unnamed.begin()));
  return "";
}

std::vector<std::string> groundsOf(const ProgramIndex &index, const Spec &spec, const Rule &rule) {
  std::set<std::string> entries;
  for (Entry entry : index.entries())
    entries.insert(index.function(entry.function).name);
  std::vector<std::string> grounds = {fmt::format(
      "Each run starts at {}{}.", entries.size() > 1 ? "one of " : "", listOf(entries))};
  if (index.isLibrary())
    grounds.emplace_back("Each call into the library is a run of its own.");
  if (index.isLibrary() && !rule.births.empty())
    grounds.emplace_back(
        "An object that was returned, or stored in a global or in the caller's memory, "
        "is the caller's to release.");
  if (rule.endsWhenShared && !index.pointers().threads().empty())
    grounds.emplace_back("An object that was given to another thread, or stored where one may read "
                         "it, is that thread's to release.");
  if (!rule.object.empty() && rule.births.empty())
    grounds.emplace_back("A pointer variable that is null names no object.");
  for (const Rule &assumption : spec.assumptions)
    grounds.push_back(fmt::format("The assumption {} ({}:{}) is kept.", assumption.name,
                                  assumption.place.file, assumption.place.line));
  addUnknownFunctions(grounds, unknownFunctions(index));
  llvm::append_range(grounds, index.pointers().assumptions());
  return grounds;
}

std::vector<std::string> groundsOfNames(const Program &program, const Rule &rule) {
  std::vector<std::string> grounds = {
      "The program calls only the functions that its source names, and no order of them breaks "
      "the rule."};
  if (rule.isForHandlers)
    grounds.emplace_back("Only the program sets signal handlers.");
  std::set<std::string> unknown;
  for (const Function &function : program.functions)
    if (pointers::isOfAnotherFile(function))
      unknown.insert(function.name);
  addUnknownFunctions(grounds, unknown);
  return grounds;
}

std::optional<std::string> deepestChain(const ProgramIndex &index) {
  struct Chain {
    size_t depth = 0;
    FunctionId next;
  };
  IdVector<FunctionId, Chain> chains(index.program().functions.size());
  for (FunctionId id : index.reachable()) {
    if (index.isRecursive(id))
      return std::nullopt;
    for (FunctionId callee : index.callees(id))
      if (chains[callee].depth > chains[id].depth)
        chains[id] = {chains[callee].depth, callee};
    chains[id].depth += index.function(id).hasBody();
  }
  FunctionId deepest;
  for (Entry entry : index.entries())
    if (!deepest || chains[entry.function].depth > chains[deepest].depth)
      deepest = entry.function;
  std::vector<std::string> names;
  for (FunctionId id = deepest; id; id = chains[id].next)
    names.push_back(index.function(id).name);
  return fmt::format("the deepest chain of calls has {} frame{}: {}", names.size(),
                     names.size() == 1 ? "" : "s", fmt::join(names, " -> "));
}

} // namespace caretaker
