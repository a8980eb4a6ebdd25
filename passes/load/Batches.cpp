#include "load/Batches.h"

#include "support/Parallel.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <map>

namespace caretaker {

/// In bytes. A server must free what it has made of a file, which for a larger one takes longer
/// than starting a process.
constexpr uint64_t largestServed = 2 << 20;
/// A file's headers take about as long as so many bytes of its own.
constexpr uint64_t headersWeight = 20'000;
/// Each batch reads the common headers again, but with few the threads end far apart.
constexpr uint64_t batchesForEachThread = 3;

static bool hasDirectives(const CompileJob &job) {
  return job.language == "c" || (job.language.empty() && job.file.ends_with(".c"));
}

std::vector<Batch> batchesOf(llvm::ArrayRef<CompileJob> jobs, llvm::ArrayRef<size_t> wanted,
                             unsigned threads) {
  std::vector<uint64_t> sizes;
  uint64_t total = 0;
  for (size_t job : wanted) {
    uint64_t size = 0;
    total += headersWeight +
             sizes.emplace_back(llvm::sys::fs::file_size(jobs[job].path(), size) ? 0 : size);
  }
  uint64_t heaviest = threads > 1 ? total / (threads * batchesForEachThread) : total;

  std::vector<Batch> batches;
  std::vector<uint64_t> weights;
  std::map<std::vector<std::string>, size_t> latest;
  for (auto [index, size] : llvm::zip(wanted, sizes)) {
    const CompileJob &job = jobs[index];
    uint64_t weight = headersWeight + size;
    size_t batch = batches.size();
    if (size <= largestServed && hasDirectives(job)) {
      std::vector<std::string> key = job.flags;
      key.insert(key.end(),
                 {job.directory, job.language, llvm::sys::path::parent_path(job.file).str()});
      auto [found, isNew] = latest.try_emplace(std::move(key), batch);
      if (!isNew && weights[found->second] + weight > heaviest)
        found->second = batch;
      batch = found->second;
    }
    if (batch == batches.size()) {
      batches.push_back({.isServed = size <= largestServed});
      weights.push_back(0);
    }
    batches[batch].jobs.push_back(index);
    weights[batch] += weight;
  }
  return largestFirst(std::move(batches), weights);
}

} // namespace caretaker
