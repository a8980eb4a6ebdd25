#include "load/Build.h"

#include "load/Binaries.h"
#include "load/CompileDatabase.h"
#include "model/Link.h"
#include "model/Serialize.h"
#include "support/Format.h"
#include "support/Parallel.h"

#include <llvm/ADT/StringSet.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/GlobPattern.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>

namespace caretaker {
namespace fs = llvm::sys::fs;
namespace {

/// Clang's own diagnostics, passed on as they are.
class CompilerErrors : public llvm::ErrorInfo<CompilerErrors, InputError> {
public:
  static char ID;
  explicit CompilerErrors(std::string text) : ErrorInfo(Place(), std::move(text)) {}
  void log(llvm::raw_ostream &out) const override { out << llvm::StringRef(cause).rtrim(); }
};
char CompilerErrors::ID = 0;

bool usesOtherCode(const Program &program) {
  return llvm::any_of(program.functions, [](const Function &function) {
    return !function.hasBody() && !function.isSystem && !function.name.starts_with("ct_");
  });
}

std::string thisFileAnd(size_t others) {
  return others ? fmt::format("this file and {} more", others) : "this file";
}

bool isHeader(const CompileJob &job) {
  return job.language.ends_with("-header") || job.file.ends_with(".h");
}

/// Without symbolic links, even if the file itself has not been made yet.
std::string canonicalPath(llvm::StringRef path) {
  llvm::SmallString<256> real;
  if (!fs::real_path(path, real))
    return real.str().str();
  llvm::StringRef folder = llvm::sys::path::parent_path(path);
  if (folder == path || path == ".")
    return path.str();
  return canonicalPath(folder.empty() ? "." : folder) + "/" + llvm::sys::path::filename(path).str();
}

/// Keeps the entries whose source or object is one of `files`.
llvm::Error keepNamed(std::vector<CompileJob> &entries, llvm::ArrayRef<std::string> files) {
  llvm::StringMap<bool> isFound;
  for (const std::string &file : files)
    isFound[canonicalPath(file)] = false;
  auto isNamed = [&](const CompileJob &job, llvm::StringRef file) {
    auto named = isFound.find(canonicalPath(displayPath(file, job.directory, "")));
    return named != isFound.end() && (named->second = true);
  };
  std::erase_if(entries, [&](const CompileJob &job) {
    bool hasSource = isNamed(job, job.file);
    return !isNamed(job, job.output) && !hasSource;
  });
  for (const std::string &file : files)
    if (!isFound[canonicalPath(file)])
      return inputError(Place{file}, "the compile database has no entry for this file");
  return llvm::Error::success();
}

/// A model made on another machine, or under a prefix map, names a folder that is not here. Its
/// sources are then looked for from the current folder and from the binary's.
void findSources(UnitModel &model, const std::string &binaryFolder, const std::string &directory) {
  for (const std::string &folder :
       {displayPath(model.directory, directory, ""), directory, binaryFolder})
    if (fs::exists(displayPath(model.path(), folder, ""))) {
      model.directory = folder;
      return;
    }
}

} // namespace

llvm::Expected<Build> Build::load(const Inputs &inputs, CompileOptions options) {
  bool hasDatabase = !inputs.database.empty();
  if (!hasDatabase && inputs.files.empty())
    return inputError("no input; give C files, -p DIR, or what `caretaker cc` built");
  Build build;
  llvm::SmallString<256> directory;
  if (std::error_code failure = fs::current_path(directory))
    return inputError("cannot find the current folder: " + failure.message());
  build.directory = directory.str();

  CARETAKER_TAKE(std::vector<CompileJob> jobs,
                 hasDatabase ? build.readDatabase(inputs) : build.readFiles(inputs));
  options.dropsRefusedFlags = hasDatabase;
  CARETAKER_TRY(build.compile(jobs, options, /*mayFail=*/hasDatabase));
  if (build.parts.empty())
    return inputError(Place{inputs.files.front()},
                      "this file carries no model; build it with `caretaker cc`");
  build.mergeEqualParts();

  bool isOnlyArchives = llvm::all_of(build.parts, std::mem_fn(&Part::isOptional));
  if (isOnlyArchives)
    for (Part &part : build.parts)
      part.isOptional = false;
  build.plans = partition(build.parts, /*isOneLink=*/!hasDatabase && !isOnlyArchives);
  build.warnOfUnusedParts();
  return build;
}

void Build::warnOfUnusedParts() {
  llvm::StringSet<> used;
  for (const LinkPlan &plan : plans)
    for (size_t part : plan.parts)
      used.insert(shown(part));
  std::vector<std::string> unused;
  for (size_t part = 0; part < parts.size(); ++part)
    if (!parts[part].isOptional && used.insert(shown(part)).second)
      unused.push_back(shown(part));
  if (!unused.empty())
    warn(unused.front(), "no program needs " + thisFileAnd(unused.size() - 1) +
                             "; to check files as a library, give them without a main");
}

llvm::Expected<std::vector<CompileJob>> Build::readDatabase(const Inputs &inputs) {
  CARETAKER_TAKE(std::vector<CompileJob> entries, readCompileDatabase(inputs.database));
  for (const std::string &glob : inputs.excluded) {
    std::string anywhere = "*/" + glob;
    llvm::Expected<llvm::GlobPattern> pattern =
        llvm::GlobPattern::create(glob.starts_with('/') ? glob : anywhere);
    if (!pattern)
      return inputError("bad glob '" + glob + "': " + llvm::toString(pattern.takeError()));
    std::erase_if(entries, [&](const CompileJob &job) { return pattern->match(job.path()); });
  }
  if (!inputs.files.empty())
    CARETAKER_TRY(keepNamed(entries, inputs.files));

  std::vector<CompileJob> jobs;
  for (CompileJob &job : entries) {
    if (isHeader(job))
      continue;
    CARETAKER_TRY(addArguments(job, inputs.flags));
    if (job.isC())
      jobs.push_back(std::move(job));
    else
      foreignFiles.push_back(displayPath(job.file, job.directory, directory));
  }
  if (jobs.empty())
    return inputError(Place{inputs.database}, "the compile database has no C file to check");
  if (!foreignFiles.empty())
    warn(foreignFiles.front(),
         "only C is checked, which leaves out " + thisFileAnd(foreignFiles.size() - 1));
  return jobs;
}

llvm::Expected<std::vector<CompileJob>> Build::readFiles(const Inputs &inputs) {
  CompileJob common{.directory = directory};
  CARETAKER_TRY(addArguments(common, inputs.flags));
  std::vector<CompileJob> jobs;
  for (const std::string &file : inputs.files) {
    if (fs::is_directory(file))
      return inputError(Place{file}, "this is a folder; for its compile database, use -p");
    if (fs::exists(file) && !fs::is_regular_file(file))
      return inputError(Place{file}, "this is not a regular file");
    auto bytes =
        llvm::MemoryBuffer::getFile(file, /*IsText=*/false, /*RequiresNullTerminator=*/false);
    if (!bytes)
      return inputError(Place{file}, "cannot read this file: " + bytes.getError().message());
    if (isBinary((*bytes)->getBuffer())) {
      CARETAKER_TRY(addBinary(file, (*bytes)->getBuffer()));
      continue;
    }
    CompileJob &job = jobs.emplace_back(common);
    job.file = file;
    if (!job.isC())
      return inputError(Place{file}, "this is neither a C file nor something that `caretaker cc` "
                                     "built; to read it as C, add `-- -x c`");
  }
  return jobs;
}

llvm::Error Build::addBinary(const std::string &path, llvm::StringRef bytes) {
  CARETAKER_TAKE(Binary binary, readBinary(path, bytes));
  if (binary.models.empty() || !binary.foreignMembers.empty()) {
    if (!binary.isArchive)
      binary.foreignMembers.push_back(path);
    for (const std::string &member : binary.foreignMembers)
      warn(member, "this file carries no model; build it with `caretaker cc`");
    llvm::append_range(foreignFiles, binary.foreignMembers);
  }
  if (!binary.foreignFunctions.empty()) {
    missingFiles.push_back(
        fmt::format("{} (the part that defines '{}')", path, binary.foreignFunctions.front()));
    if (!binary.models.empty())
      warn(path,
           fmt::format("'{}' was linked in without a model; build its file with `caretaker cc`",
                       binary.foreignFunctions.front()));
  }
  std::string absolute = displayPath(path, directory, "");
  for (UnitModel &model : binary.models) {
    findSources(model, llvm::sys::path::parent_path(absolute).str(), directory);
    parts.push_back({std::move(model), {absolute + "/"}, binary.isArchive});
  }
  return llvm::Error::success();
}

llvm::Error Build::compile(llvm::ArrayRef<CompileJob> jobs, const CompileOptions &options,
                           bool mayFail) {
  CARETAKER_TAKE(CompiledFiles compiled, compileAll(jobs, options));
  std::string errors;
  for (auto [job, file] : llvm::zip(jobs, compiled.files)) {
    ++(file.isFromCache ? cachedCount : compiledCount);
    if (file.model) {
      file.model->directory = job.directory;
      parts.push_back({std::move(*file.model), {displayPath(job.output, job.directory, "")}});
      continue;
    }
    errors += file.errors;
    std::string path = displayPath(job.file, job.directory, directory);
    if (llvm::is_contained(missingFiles, path))
      continue;
    missingFiles.push_back(path);
    warningText += file.errors;
    warn(path, "this file does not compile, so it is left out");
  }
  if (!errors.empty() && (!mayFail || parts.empty()))
    return llvm::make_error<CompilerErrors>(errors);
  if (!compiled.cacheFailure.empty())
    warn(options.cacheFolder, "the models were not cached: " + compiled.cacheFailure);
  return llvm::Error::success();
}

/// A file is often compiled twice, as for a static and a shared library, with the same result.
void Build::mergeEqualParts() {
  llvm::StringMap<llvm::SmallVector<size_t, 1>> bySource;
  std::vector<Part> distinct;
  for (Part &part : parts) {
    llvm::SmallVector<size_t, 1> &earlier =
        bySource[displayPath(part.model.path(), part.model.directory, "")];
    std::string bytes = earlier.empty() ? "" : serialize(part.model);
    const size_t *same = llvm::find_if(
        earlier, [&](size_t index) { return serialize(distinct[index].model) == bytes; });
    if (same == earlier.end()) {
      earlier.push_back(distinct.size());
      distinct.push_back(std::move(part));
    } else {
      llvm::append_range(distinct[*same].outputs, part.outputs);
      distinct[*same].isOptional &= part.isOptional;
    }
  }
  parts = std::move(distinct);
}

void Build::warn(const std::string &file, const std::string &message) {
  warningText += renderDiagnostic(Place{file}, "warning", message);
}

std::string Build::shown(size_t part) const {
  return displayPath(parts[part].model.path(), parts[part].model.directory, directory);
}

std::string Build::name(size_t index) const {
  const LinkPlan &plan = plans[index];
  return (plan.main ? shown(*plan.main) : "the library") +
         (plan.variant ? " with " + shown(*plan.variant) : "");
}

llvm::Error Build::select(llvm::StringRef mainFile) {
  std::vector<std::string> mains;
  for (const LinkPlan &plan : plans)
    if (plan.main)
      mains.push_back(shown(*plan.main));
  std::erase_if(plans, [&](const LinkPlan &plan) {
    return !plan.main || (!fs::equivalent(shown(*plan.main), mainFile) &&
                          !("/" + shown(*plan.main)).ends_with("/" + mainFile.str()));
  });
  if (plans.empty())
    return inputError("no program has its main in '" + mainFile.str() + "'" +
                      suggestion(mainFile, mains));
  return llvm::Error::success();
}

std::vector<std::vector<size_t>> Build::families() const {
  std::vector<std::vector<size_t>> all;
  std::vector<uint64_t> sizes;
  for (auto [index, plan] : llvm::enumerate(plans)) {
    if (index == 0 || plan.main != plans[index - 1].main) {
      all.emplace_back();
      sizes.push_back(0);
      for (size_t part : plan.parts)
        sizes.back() += parts[part].model.program.functions.size();
    }
    all.back().push_back(index);
  }
  return largestFirst(std::move(all), sizes);
}

llvm::Expected<Program> Build::link(size_t index) {
  std::vector<UnitModel> units;
  for (size_t part : plans[index].parts) {
    UnitModel &model = parts[part].model;
    if (plans.size() > 1) {
      units.push_back(model);
      continue;
    }
    // `name` still needs the path.
    UnitModel husk{.program = {.units = model.program.units}, .directory = model.directory};
    units.push_back(std::exchange(model, std::move(husk)));
  }
  CARETAKER_TAKE(Program program, caretaker::link(std::move(units), directory));
  llvm::append_range(program.missingFiles, missingFiles);
  for (size_t part : plans[index].untried)
    program.missingFiles.push_back(shown(part));
  if (usesOtherCode(program))
    llvm::append_range(program.missingFiles, foreignFiles);
  return program;
}

} // namespace caretaker
