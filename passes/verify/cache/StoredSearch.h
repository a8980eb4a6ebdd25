#pragma once

#include "verify/Prover.h"
#include "verify/cache/Reads.h"
#include "verify/cache/StableNames.h"

namespace caretaker {

/// An entry of the cache.
struct StoredSearch {
  Reads reads;
  uint64_t fingerprint = 0;
  Outcome outcome;
};

std::string serialize(const StoredSearch &search, const ProgramNames &names);

/// Nothing if the bytes are damaged, or speak of something that the program no longer has.
std::optional<StoredSearch> parseStoredSearch(llvm::StringRef bytes, const ProgramIndex &index,
                                              const ProgramNames &names);

} // namespace caretaker
