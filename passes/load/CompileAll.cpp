#include "load/CompileAll.h"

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

/// In bytes. A server must free what it has made of a file, which for a larger one takes longer
/// than starting a process.
constexpr uint64_t largestServed = 2 << 20;

uint64_t sizeOf(const CompileJob &job) {
  uint64_t size = 0;
  return llvm::sys::fs::file_size(job.path(), size) ? 0 : size;
}

class Compiler {
public:
  Compiler(Toolchain toolchain, const CompileOptions &options)
      : toolchain(std::move(toolchain)), options(options),
        cache(options.cacheFolder, this->toolchain.identity()) {}

  CompiledFiles run(llvm::ArrayRef<CompileJob> jobs) {
    result.files.resize(jobs.size());
    if (jobs.size() > 1)
      servers.emplace(toolchain);
    std::vector<size_t> order = descendingOrder(llvm::map_to_vector(jobs, sizeOf));
    size_t done = 0;
    Workers(options.threads).forEach(jobs.size(), [&](size_t turn) {
      const CompileJob &job = jobs[order[turn]];
      result.files[order[turn]] = compile(job);
      std::lock_guard lock(mutex);
      if (options.onProgress)
        options.onProgress(++done, jobs.size(), job.file);
    });
    cache.prune();
    return std::move(result);
  }

private:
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
    bool looksLikeFlag = job.file.starts_with('-') || job.file.starts_with('@');
    words.push_back(looksLikeFlag ? "./" + job.file : job.file);
    return words;
  }

  llvm::Expected<ProcessResult> runClang(const CompileJob &job) {
    std::vector<std::string> flags = job.flags;
    {
      std::lock_guard lock(mutex);
      std::erase_if(flags, [&](const std::string &flag) { return unknownFlags.contains(flag); });
    }
    bool isServed = servers && sizeOf(job) <= largestServed;
    while (true) {
      if (std::optional<std::string> served =
              isServed ? servers->run(job.directory, commandFor(job, flags)) : std::nullopt)
        return ProcessResult{.output = std::move(*served)};
      CARETAKER_TAKE(ProcessResult ran, captureProcess(commandFor(job, flags), job.directory));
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

  CompiledFile compile(const CompileJob &job) {
    if (std::optional<UnitModel> kept = cache.find(job))
      return CompiledFile{std::move(kept), "", true};
    if (!llvm::sys::fs::is_directory(job.directory))
      return CompiledFile{{}, renderDiagnostic({job.directory}, "error", "this folder is missing")};
    llvm::Expected<ProcessResult> attempt = runClang(job);
    if (!attempt)
      return CompiledFile{{}, llvm::toString(attempt.takeError()) + '\n'};
    ProcessResult &ran = *attempt;
    if (ran.status != 0 && ran.errors.empty())
      ran.errors =
          renderDiagnostic({job.file}, "error",
                           fmt::format("Clang ended with status {}, as it does when an expression "
                                       "nests too deeply for it or memory runs out",
                                       ran.status));
    if (ran.status != 0)
      return CompiledFile{{}, std::move(ran.errors)};
    llvm::Expected<ExtractedFile> file = ExtractedFile::parse(ran.output);
    if (!file)
      return CompiledFile{
          {}, ran.errors + renderDiagnostic({job.file}, "error", llvm::toString(file.takeError()))};
    if (llvm::Error unstored = cache.store(job, ran.output)) {
      std::lock_guard lock(mutex);
      llvm::handleAllErrors(std::move(unstored),
                            [&](const InputError &error) { result.cacheFailure = error.cause; });
    }
    return CompiledFile{std::move(file->model)};
  }

  Toolchain toolchain;
  const CompileOptions &options;
  ModelCache cache;
  std::optional<ServerPool> servers;
  std::mutex mutex;
  llvm::StringSet<> unknownFlags;
  CompiledFiles result;
};

} // namespace

llvm::Expected<CompiledFiles> compileAll(llvm::ArrayRef<CompileJob> jobs,
                                         const CompileOptions &options) {
  if (jobs.empty())
    return CompiledFiles();
  CARETAKER_TAKE(Toolchain toolchain, Toolchain::find());
  return Compiler(std::move(toolchain), options).run(jobs);
}

} // namespace caretaker
