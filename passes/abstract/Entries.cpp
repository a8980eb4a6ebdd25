#include "abstract/Entries.h"

#include "support/Format.h"

namespace caretaker {

static std::vector<Entry> entriesNamed(const Program &program, llvm::StringRef name) {
  std::vector<Entry> entries;
  for (FunctionId id : program.functions.ids())
    if (const Function &function = program.functions[id];
        function.hasBody() && function.name == name)
      entries.push_back(
          {id, name == "main" && !function.isStatic ? Entry::Kind::Main : Entry::Kind::Task});
  return entries;
}

static llvm::Error missingEntry(const Program &program, const DeclaredEntry &entry) {
  std::vector<std::string> defined;
  for (const Function &function : program.functions)
    if (function.hasBody())
      defined.push_back(function.name);
  return inputError(entry.place, fmt::format("the program defines no entry '{}'{}", entry.function,
                                             suggestion(entry.function, defined)));
}

llvm::Expected<std::vector<Entry>> chooseEntries(const Program &program, const Spec &spec,
                                                 llvm::ArrayRef<std::string> names,
                                                 bool isPartial) {
  std::vector<DeclaredEntry> declared = names.empty() ? spec.entries : std::vector<DeclaredEntry>();
  for (const std::string &name : names)
    declared.push_back({name});

  std::vector<Entry> entries;
  for (const DeclaredEntry &entry : declared) {
    std::vector<Entry> named = entriesNamed(program, entry.function);
    if (named.empty() && !isPartial)
      return missingEntry(program, entry);
    llvm::append_range(entries, named);
  }
  if (declared.empty())
    entries = entriesNamed(program, "main");
  if (!entries.empty() || !declared.empty())
    return entries;

  // Hidden functions count too: the input may be only a part of the library.
  for (FunctionId id : program.functions.ids())
    if (const Function &function = program.functions[id];
        function.hasBody() && (!function.isStatic || function.isRetained))
      entries.push_back({id, Entry::Kind::Export});
  return entries;
}

} // namespace caretaker
