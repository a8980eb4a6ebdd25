#include "synthesize/Suggest.h"

#include "support/Format.h"

namespace caretaker::synthesis {
namespace {

/// All pairs of them are tried, each by solving a game.
constexpr size_t maxDenials = 8;
constexpr size_t maxInsertions = 8;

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
        if (insertions.size() < maxInsertions)
          insertions.push_back(insertion(inserted, callee, isAfter));
    }
  }
  // Adding a call takes less from the program than refusing one.
  llvm::append_range(insertions, denials);
  return insertions;
}

std::vector<size_t>
fewestThatWin(size_t candidates,
              llvm::function_ref<std::optional<bool>(llvm::ArrayRef<size_t>)> wins) {
  for (size_t one = 0; one < candidates; ++one)
    if (wins({one}).value_or(false))
      return {one};
  std::vector<size_t> kept(llvm::seq(candidates).begin(), llvm::seq(candidates).end());
  if (candidates < 2 || wins(kept) == false)
    return {};
  for (size_t second = 1; second < candidates; ++second)
    for (size_t first = 0; first < second; ++first)
      if (wins({first, second}).value_or(false))
        return {first, second};
  if (!wins(kept).value_or(false))
    return {};
  for (size_t at = kept.size(); at-- > 0;) {
    std::vector<size_t> fewer = kept;
    fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(at));
    if (wins(fewer).value_or(false))
      kept = std::move(fewer);
  }
  return kept;
}

} // namespace caretaker::synthesis
