#include "load/CompileAll.h"

#include "load/Batches.h"
#include "load/ModelCache.h"
#include "load/ServerPool.h"
#include "load/Toolchain.h"
#include "support/Diagnostic.h"
#include "support/Format.h"
#include "support/Parallel.h"
#include "support/Process.h"

#include <llvm/ADT/SmallVectorExtras.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/Support/FileSystem.h>

namespace caretaker {
namespace {

/// The file as an argument that cannot be taken for a flag.
std::string argumentFor(const CompileJob &job) {
  return job.file.starts_with('-') || job.file.starts_with('@') ? "./" + job.file : job.file;
}

class Compiler {
public:
  Compiler(Toolchain toolchain, llvm::ArrayRef<CompileJob> jobs, const CompileOptions &options)
      : toolchain(std::move(toolchain)), jobs(jobs), options(options),
        cache(options.cacheFolder, this->toolchain.identity()) {}

  CompiledFiles run() {
    result.files.resize(jobs.size());
    Workers workers(options.threads);
    workers.forEach(jobs.size(), [&](size_t job) {
      if (std::optional<UnitModel> kept = cache.find(jobs[job]))
        finish(job, {std::move(kept), "", true});
    });
    std::vector<size_t> missing;
    for (size_t job = 0; job < jobs.size(); ++job)
      if (!hasModel(job))
        missing.push_back(job);
    if (missing.size() > 1)
      servers.emplace(toolchain);
    std::vector<Batch> batches = batchesOf(jobs, missing, options.threads);
    workers.forEach(batches.size(), [&](size_t turn) { compile(std::move(batches[turn])); });
    cache.prune();
    return std::move(result);
  }

private:
  /// Lacks only the file.
  std::vector<std::string> commandFor(const CompileJob &job,
                                      llvm::ArrayRef<std::string> flags) const {
    std::vector<std::string> words{toolchain.clang};
    llvm::append_range(words, flags);
    // -Wno-everything also accepts the old C that GCC only warns of.
    words.insert(words.end(),
                 {"-fsyntax-only", "-Wno-everything", "-fno-crash-diagnostics", "-ferror-limit=5",
                  "-fplugin=" + toolchain.plugin, "-fplugin-arg-caretaker-print-model"});
    if (!job.language.empty())
      words.insert(words.end(), {"-x", job.language});
    return words;
  }

  std::vector<std::string> knownFlagsOf(const CompileJob &job) {
    std::vector<std::string> flags = job.flags;
    std::lock_guard lock(mutex);
    std::erase_if(flags, [&](const std::string &flag) { return unknownFlags.contains(flag); });
    return flags;
  }

  void compile(Batch batch) {
    std::vector<size_t> &left = batch.jobs;
    std::optional<std::vector<std::string>> sharedFlags;
    while (!left.empty()) {
      size_t job = left.front();
      // The file before may have shown that the batch failed for an unknown flag.
      std::vector<std::string> flags = knownFlagsOf(jobs[job]);
      if (left.size() > 1 && flags != std::exchange(sharedFlags, flags)) {
        serve(left, flags);
        std::erase_if(left, [&](size_t each) { return hasModel(each); });
        continue;
      }
      if (batch.isServed)
        serve(job, flags);
      if (!hasModel(job))
        finish(job, compileAlone(jobs[job], std::move(flags)));
      left.erase(left.begin());
    }
  }

  bool hasModel(size_t job) const { return result.files[job].model.has_value(); }

  /// Finishes the jobs that get an answer.
  void serve(llvm::ArrayRef<size_t> batch, llvm::ArrayRef<std::string> flags) {
    if (!servers)
      return;
    const CompileJob &first = jobs[batch.front()];
    auto files = llvm::map_to_vector(batch, [&](size_t job) { return argumentFor(jobs[job]); });
    servers->run(first.directory, commandFor(first, flags), files,
                 [&](size_t index, llvm::StringRef printed) {
                   if (CompiledFile file = keep(jobs[batch[index]], printed); file.model)
                     finish(batch[index], std::move(file));
                 });
  }

  llvm::Expected<ProcessResult> runClang(const CompileJob &job, std::vector<std::string> flags) {
    while (true) {
      std::vector<std::string> command = commandFor(job, flags);
      command.push_back(argumentFor(job));
      CARETAKER_TAKE(ProcessResult ran, captureProcess(command, job.directory));
      std::vector<std::string> culprits = refusedFlags(flags, ran.errors);
      if (ran.status == 0 || !options.dropsRefusedFlags || culprits.empty())
        return ran;
      std::erase_if(flags,
                    [&](const std::string &flag) { return llvm::is_contained(culprits, flag); });
      // A flag that Clang knows may be refused only beside others, so that is not remembered.
      std::lock_guard lock(mutex);
      for (const std::string &flag : culprits)
        if (ran.errors.find("unknown argument: '" + flag + "'") != std::string::npos ||
            ran.errors.find("unknown argument '" + flag + "'") != std::string::npos)
          unknownFlags.insert(flag);
    }
  }

  CompiledFile compileAlone(const CompileJob &job, std::vector<std::string> flags) {
    if (!llvm::sys::fs::is_directory(job.directory))
      return CompiledFile{{}, renderDiagnostic({job.directory}, "error", "this folder is missing")};
    llvm::Expected<ProcessResult> attempt = runClang(job, std::move(flags));
    if (!attempt)
      return CompiledFile{{}, llvm::toString(attempt.takeError()) + '\n'};
    ProcessResult &ran = *attempt;
    if (ran.status != 0 && ran.errors.empty())
      ran.errors =
          renderDiagnostic({job.file}, "error",
                           fmt::format("Clang ended with status {}, as it does when an expression "
                                       "nests too deeply for it or memory runs out",
                                       ran.status));
    CompiledFile file = ran.status == 0 ? keep(job, ran.output) : CompiledFile();
    if (!file.model)
      file.errors.insert(0, ran.errors);
    return file;
  }

  /// Reads what the plugin printed, and stores it in the cache.
  CompiledFile keep(const CompileJob &job, llvm::StringRef printed) {
    llvm::Expected<ExtractedFile> file = ExtractedFile::parse(printed);
    if (!file)
      return {{}, renderDiagnostic({job.file}, "error", llvm::toString(file.takeError()))};
    if (llvm::Error unstored = cache.store(job, printed)) {
      std::lock_guard lock(mutex);
      llvm::handleAllErrors(std::move(unstored),
                            [&](const InputError &error) { result.cacheFailure = error.cause; });
    }
    return {std::move(file->model)};
  }

  void finish(size_t job, CompiledFile file) {
    result.files[job] = std::move(file);
    std::lock_guard lock(mutex);
    if (options.onProgress)
      options.onProgress(++finished, jobs.size(), jobs[job].file);
  }

  Toolchain toolchain;
  llvm::ArrayRef<CompileJob> jobs;
  const CompileOptions &options;
  ModelCache cache;
  std::optional<ServerPool> servers;
  std::mutex mutex;
  llvm::StringSet<> unknownFlags;
  size_t finished = 0;
  CompiledFiles result;
};

} // namespace

llvm::Expected<CompiledFiles> compileAll(llvm::ArrayRef<CompileJob> jobs,
                                         const CompileOptions &options) {
  if (jobs.empty())
    return CompiledFiles();
  CARETAKER_TAKE(Toolchain toolchain, Toolchain::find());
  return Compiler(std::move(toolchain), jobs, options).run();
}

} // namespace caretaker
