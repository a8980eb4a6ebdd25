#include "verify/cache/SearchCache.h"

#include "spec/Property.h"
#include "support/Files.h"
#include "support/Format.h"
#include "verify/Z3Solver.h"
#include "verify/cache/Fingerprint.h"
#include "verify/cache/StoredSearch.h"
#include "verify/replay/Narrate.h"

#include <llvm/Support/FileSystem.h>

namespace caretaker {

/// A search that took less than this share of its budget is not much dearer than its fingerprint.
constexpr uint64_t cheapDivisor = 1000;

/// Searches for loops, and those with schedules, read more than `Reads` tells.
static bool isCacheable(const Question &question) {
  return !question.watchesRecursion && question.watches.front()->isSafety() &&
         llvm::all_of(question.watches, [](const RuleWord *word) {
           return word->rule().property->schedules.empty();
         });
}

SearchCache::SearchCache(std::string folder, uint64_t context, const Program &program)
    : folder(std::move(folder)),
      context(hashOf(
          context, contentHash(fileStamp(llvm::sys::fs::getMainExecutable("caretaker", nullptr))))),
      names(program) {}

std::string SearchCache::pathOf(const Question &question, bool isSpoilt) const {
  const ProgramIndex &index = *question.index;
  const Invocation &birth = question.instance.birth;
  std::string subject = question.watches.front()->rule().name + describe(index, question.instance);
  uint64_t key = hashOf(context, contentHash(subject), names.functions[birth.site.function],
                        birth.site.instruction, names.functions[birth.callee], isSpoilt);
  // With this prefix the entry is pruned as the models are.
  return fmt::format("{}/llvmcache-search-{:016x}", folder, key);
}

std::optional<Outcome> SearchCache::find(const Question &question, bool isSpoilt) const {
  std::string path = pathOf(question, isSpoilt);
  if (!llvm::sys::fs::is_regular_file(path))
    return std::nullopt;
  std::optional<StoredSearch> stored = parseStoredSearch(
      llvm::expectedToStdOptional(readFile(path)).value_or(""), *question.index, names);
  if (!stored || stored->fingerprint != fingerprintOf(question, stored->reads, names))
    return std::nullopt;
  return std::move(stored->outcome);
}

Outcome SearchCache::record(const Question &question, bool isSpoilt, const Budget &budget,
                            llvm::function_ref<Outcome(const Question &)> search) const {
  if (!isCacheable(question))
    return search(question);
  uint64_t cheap = budget.remaining() / cheapDivisor;
  StoredSearch stored;
  stored.reads = recordReads(*question.index, [&](const ProgramIndex &observed) {
    Question same = question;
    same.index = &observed;
    stored.outcome = search(same);
  });
  bool savesWork = isSpoilt || !stored.outcome.isProof() || stored.outcome.precision;
  // What was left in doubt for want of Z3 must not outlast its installation.
  if (!savesWork || budget.spent() < cheap || !isZ3Installed())
    return std::move(stored.outcome);
  stored.fingerprint = fingerprintOf(question, stored.reads, names);
  // Without the entry the next run only takes longer.
  if (!llvm::sys::fs::create_directories(folder))
    llvm::consumeError(writeFile(pathOf(question, isSpoilt), serialize(stored, names)));
  return std::move(stored.outcome);
}

} // namespace caretaker
