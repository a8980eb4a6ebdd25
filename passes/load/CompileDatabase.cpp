#include "load/CompileDatabase.h"

#include "model/Link.h"
#include "support/Format.h"
#include "support/Json.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace caretaker {
namespace {

std::optional<std::vector<std::string>> commandOf(const llvm::json::Object &entry) {
  if (const llvm::json::Value *arguments = entry.get("arguments")) {
    std::vector<std::string> words;
    llvm::json::Path::Root root;
    return llvm::json::fromJSON(*arguments, words, root) ? std::optional(words) : std::nullopt;
  }
  if (std::optional<llvm::StringRef> command = entry.getString("command"))
    return splitCommand(*command);
  return std::nullopt;
}

} // namespace

llvm::Expected<std::vector<CompileJob>> parseCompileDatabase(const SourceText &source,
                                                             llvm::StringRef folder) {
  CARETAKER_TAKE(llvm::json::Value json, parseJson(source));
  const llvm::json::Array *entries = json.getAsArray();
  if (!entries)
    return inputError(source.placeAt(0), "a compile database is an array of commands");
  std::vector<CompileJob> jobs;
  for (size_t index = 0; index < entries->size(); ++index) {
    auto lacks = [&](llvm::StringRef what) {
      return inputError(Place{source.name()}, fmt::format("entry {} lacks {}", index + 1, what));
    };
    const llvm::json::Object *entry = (*entries)[index].getAsObject();
    if (!entry || !entry->getString("file") || !entry->getString("directory"))
      return lacks("a string 'file' or 'directory'");
    std::optional<std::vector<std::string>> command = commandOf(*entry);
    if (!command || command->empty())
      return lacks("a string 'command' or a list of strings 'arguments'");
    // bear also records the second stage that older Clangs run as a process of its own.
    if (command->size() > 1 && (*command)[1].starts_with("-cc1"))
      continue;
    CompileJob &job = jobs.emplace_back();
    job.directory = displayPath(*entry->getString("directory"), folder, "");
    job.file = *entry->getString("file");
    job.output = entry->getString("output").value_or("");
    CARETAKER_TRY(addCommand(job, *command));
  }
  return jobs;
}

llvm::Expected<std::vector<CompileJob>> readCompileDatabase(llvm::StringRef path) {
  llvm::SmallString<256> file = path;
  if (llvm::sys::fs::is_directory(file)) {
    llvm::sys::path::append(file, "compile_commands.json");
    if (!llvm::sys::fs::exists(file))
      return inputError(Place{path.str()},
                        "this folder has no compile_commands.json; Meson writes one, CMake does "
                        "with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON, and so does `bear -- make`");
  }
  CARETAKER_TAKE(SourceText source, SourceText::read(file));
  llvm::sys::fs::make_absolute(file);
  return parseCompileDatabase(source, llvm::sys::path::parent_path(file));
}

} // namespace caretaker
