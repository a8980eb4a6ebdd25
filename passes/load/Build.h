#pragma once

#include "load/CompileAll.h"
#include "load/Partition.h"

namespace caretaker {

/// Where the C comes from.
struct Inputs {
  /// Sources, objects, archives and programs. With a database: the sources or objects of
  /// the only entries to take.
  std::vector<std::string> files;
  /// A compile database, or its folder.
  std::string database;
  /// Compiler flags for every source.
  std::vector<std::string> flags;
  /// Globs for entries of the database to leave out.
  std::vector<std::string> excluded;
};

/// The models of all inputs, and how they make up programs. Programs are linked on request, so that
/// only one need be in memory beside the files.
class Build {
public:
  /// A file that the user names must compile; one in a database becomes a missing file.
  static llvm::Expected<Build> load(const Inputs &inputs, CompileOptions options);

  /// At least 1.
  size_t size() const { return plans.size(); }
  /// The file that has the program's `main`, or "the library"; then, if the build may link it in
  /// several ways, " with " and a file that marks this one.
  std::string name(size_t index) const;
  /// The indices of the programs that have the same `main`, with the largest programs first.
  std::vector<std::vector<size_t>> families() const;
  /// From any thread. If there is only one program, call it once.
  llvm::Expected<Program> link(size_t index);
  /// Keeps only the programs whose `main` is in this file.
  llvm::Error select(llvm::StringRef mainFile);

  /// Rendered diagnostics for standard error.
  const std::string &warnings() const { return warningText; }
  /// How many sources were compiled, and how many came from the cache.
  size_t compiledCount = 0;
  size_t cachedCount = 0;

private:
  Build() = default;
  llvm::Expected<std::vector<CompileJob>> readDatabase(const Inputs &inputs);
  llvm::Expected<std::vector<CompileJob>> readFiles(const Inputs &inputs);
  llvm::Error addBinary(const std::string &path, llvm::StringRef bytes);
  llvm::Error compile(llvm::ArrayRef<CompileJob> jobs, const CompileOptions &options, bool mayFail);
  void mergeEqualParts();
  void warnOfUnusedParts();
  std::string shown(size_t part) const;
  void warn(const std::string &file, const std::string &message);

  std::string directory;
  std::vector<Part> parts;
  std::vector<LinkPlan> plans;
  /// Files that should have had a model.
  std::vector<std::string> missingFiles;
  /// C++, assembly and objects from other compilers. They count as missing from a program that
  /// calls a function which neither it nor the system defines.
  std::vector<std::string> foreignFiles;
  std::string warningText;
};

} // namespace caretaker
