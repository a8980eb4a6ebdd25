#include "synthesize/Suggest.h"

#include "support/Format.h"

namespace caretaker::synthesis {
namespace {

/// For one loss. Each is tried alone, by solving a game.
constexpr size_t maxDenials = 8;
constexpr size_t maxInsertions = 8;
/// How many sets to look at in the search for a smaller one than the first that wins.
constexpr size_t maxSets = 2000;

Suggestion denial(const Function &function) {
  Suggestion line{{Permission::Kind::Deny, {PatternKind::Call, function.name}},
                  "may deny call " + function.name};
  if (function.result.width > 0) {
    int64_t failure = function.result.isPointer || !function.result.isSigned ? 0 : -1;
    line.permission.results = {failure};
    line.text += fmt::format(" returning {}", failure);
  }
  return line;
}

Suggestion insertion(const Function &inserted, const Function &at, bool isAfter) {
  Suggestion line{{isAfter ? Permission::Kind::InsertAfter : Permission::Kind::InsertBefore,
                   {isAfter ? PatternKind::Return : PatternKind::Call, at.name}},
                  fmt::format("may insert {} {} {}", inserted.name,
                              isAfter ? "after return" : "before call", at.name)};
  line.permission.inserted = inserted.name;
  return line;
}

std::vector<size_t> without(llvm::ArrayRef<size_t> set, size_t member) {
  std::vector<size_t> rest = set;
  std::erase(rest, member);
  return rest;
}

/// A smaller set that wins, if one turns up; else `best`. More lines never hurt the controller, so
/// every such set has the members without which all the others lose.
std::vector<size_t> improve(llvm::ArrayRef<size_t> all, std::vector<size_t> best, Probe wins) {
  if (best.size() <= 2) // Each has been tried alone.
    return best;
  std::vector<size_t> needed;
  std::vector<size_t> others;
  for (size_t one : all)
    (llvm::is_contained(best, one) && wins(without(all, one)) == false ? needed : others)
        .push_back(one);
  size_t sets = 0;
  for (size_t extra = 0; needed.size() + extra < best.size(); ++extra) {
    std::vector<bool> isTaken(others.size());
    std::fill_n(isTaken.begin(), extra, true);
    do {
      if (++sets > maxSets)
        return best;
      std::vector<size_t> set = needed;
      for (size_t at = 0; at < others.size(); ++at)
        if (isTaken[at])
          set.push_back(others[at]);
      llvm::sort(set);
      if (!set.empty() && wins(set).value_or(false))
        return set;
    } while (std::prev_permutation(isTaken.begin(), isTaken.end()));
  }
  return best;
}

} // namespace

std::vector<Suggestion> candidateLines(const ProgramIndex &index, const Spec &spec,
                                       llvm::ArrayRef<const RuleWord *> words, const Loss &loss) {
  auto isNamed = [&](FunctionId id) {
    return llvm::any_of(words,
                        [&](const RuleWord *word) { return word->classOfFunction(id.index()); });
  };
  auto isPermitted = [&](const Function &function) {
    return llvm::any_of(spec.permissions, [&](const Permission &permission) {
      return (permission.kind == Permission::Kind::Deny ||
              permission.kind == Permission::Kind::Choose) &&
             permission.pattern.matchesName(function.name) && !permission.pattern.condition;
    });
  };
  auto isKnown = [&](const Permission &line) {
    return llvm::any_of(spec.permissions, [&](const Permission &permission) {
      return permission.kind == line.kind && permission.inserted == line.inserted &&
             permission.pattern.name == line.pattern.name && !permission.pattern.condition;
    });
  };
  std::vector<FunctionId> callees;
  for (bool named : {true, false})
    for (FunctionId id : loss.callees)
      if (isNamed(id) == named && llvm::any_of(index.invocations(id), [](const Invocation &call) {
            return call.cause == Cause::Instruction;
          }))
        callees.push_back(id);

  std::vector<Suggestion> denials;
  std::vector<Suggestion> insertions;
  for (FunctionId id : callees) {
    const Function &callee = index.function(id);
    if (!callee.isNoReturn && !isPermitted(callee) && denials.size() < maxDenials)
      denials.push_back(denial(callee));
    if (!isNamed(id))
      continue;
    for (FunctionId other : index.program().functions.ids()) {
      const Function &inserted = index.function(other);
      if (other == id || !inserted.parameters.empty() || !isNamed(other) || inserted.name == "main")
        continue;
      for (bool isAfter : {false, true})
        if (Suggestion line = insertion(inserted, callee, isAfter);
            insertions.size() < maxInsertions && !isKnown(line.permission))
          insertions.push_back(std::move(line));
    }
  }
  // Adding a call takes less from the program than refusing one.
  llvm::append_range(insertions, denials);
  return insertions;
}

std::vector<size_t> fewestThatWin(size_t candidates, Probe wins,
                                  llvm::function_ref<size_t()> widen) {
  std::vector<size_t> all;
  std::optional<bool> isWon = false;
  while (isWon == false) {
    if (candidates == all.size())
      return {};
    for (size_t one = all.size(); one < candidates; ++one) {
      if (wins({one}).value_or(false))
        return {one};
      all.push_back(one);
    }
    if ((isWon = wins(all)) == false)
      candidates = widen();
  }
  if (!isWon) { // The game with all of them is too large.
    for (size_t second : all)
      for (size_t first = 0; first < second; ++first)
        if (wins({first, second}).value_or(false))
          return {first, second};
    return {};
  }
  std::vector<size_t> kept = all;
  for (size_t one : llvm::reverse(all))
    if (std::vector<size_t> fewer = without(kept, one); wins(fewer).value_or(false))
      kept = std::move(fewer);
  return improve(all, std::move(kept), wins);
}

} // namespace caretaker::synthesis
