#include "spec/resolve/SpecFiles.h"

#include "spec/Packs.h"
#include "spec/syntax/FileParser.h"
#include "support/Format.h"

#include <llvm/ADT/SmallPtrSet.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace caretaker {
namespace {

namespace fs = llvm::sys::fs;
namespace path = llvm::sys::path;

/// Imports are followed recursively.
constexpr unsigned maxImportDepth = 100;
/// Every pattern keeps its line for messages, so a huge line would be copied many times.
constexpr size_t maxKeptLine = 2000;

bool isReadable(llvm::StringRef file) { return fs::exists(file) && !fs::is_directory(file); }

llvm::StringRef asPackName(llvm::StringRef name) {
  name.consume_back(".caret");
  return name;
}

bool isPack(llvm::StringRef name) { return findShippedFile(name.str() + ".caret") != nullptr; }

std::string missingSpec(llvm::StringRef name) {
  std::string hint = suggestion(asPackName(name), packNames());
  if (isPack(asPackName(name)))
    hint = fmt::format("; the shipped pack is '{}'", asPackName(name));
  return fmt::format("there is no file or shipped pack '{}'{}", name, hint);
}

} // namespace

llvm::Error SpecFiles::add(llvm::StringRef source) {
  // A program that happens to share a pack's name must not hide the pack.
  bool namesPack = isPack(source);
  if (!namesPack && source != "-" && !fs::exists(source))
    return inputError(missingSpec(source));
  CARETAKER_TAKE(SpecFile * file, namesPack ? addPack(source, 0) : addFile(source.str(), 0));
  file->isRequested = true;
  roots.push_back(file);
  return llvm::Error::success();
}

llvm::Error SpecFiles::add(SourceText source) {
  std::string stem = path::stem(source.name()).str();
  CARETAKER_TAKE(SpecFile * file, parse({std::move(source), stem}, "", 0));
  roots.push_back(file);
  return llvm::Error::success();
}

llvm::Expected<SpecFile *> SpecFiles::addFile(const std::string &name, unsigned depth) {
  llvm::SmallString<128> real;
  if (fs::real_path(name, real))
    real = name;
  std::string identity = "file " + std::string(real);
  if (SpecFile *known = byIdentity.lookup(identity))
    return known;
  CARETAKER_TAKE(SourceText source, SourceText::read(name));
  SpecFile file{std::move(source), path::stem(name).str()};
  file.isOnDisk = true;
  return parse(std::move(file), identity, depth);
}

llvm::Expected<SpecFile *> SpecFiles::addPack(llvm::StringRef name, unsigned depth) {
  std::string identity = "pack " + name.str();
  if (SpecFile *known = byIdentity.lookup(identity))
    return known;
  const ShippedFile &pack = *findShippedFile(name.str() + ".caret");
  SpecFile file{SourceText(fmt::format("<{}>", pack.name), pack.text.str()), name.str()};
  file.isShipped = true;
  return parse(std::move(file), identity, depth);
}

llvm::Expected<SpecFile *> SpecFiles::addImport(const NameSyntax &name, unsigned depth) {
  if (depth > maxImportDepth)
    return inputError(placeOf(name.token),
                      fmt::format("imports are nested more than {} deep", maxImportDepth));
  const SpecFile &importer = fileOf(name.token);
  if (importer.isOnDisk && !isPack(name.text)) {
    CARETAKER_TAKE(std::string beside, pathBeside(name));
    // A project's locks.caret may import the pack of that name.
    bool meansPack =
        isPack(asPackName(name.text)) && fs::equivalent(beside, importer.source.name());
    if (isReadable(beside) && !meansPack)
      return addFile(beside, depth);
  }
  if (!isPack(asPackName(name.text)))
    return inputError(placeOf(name.token), missingSpec(name.text));
  return addPack(asPackName(name.text), depth);
}

llvm::Expected<SpecFile *> SpecFiles::parse(SpecFile unparsed, const std::string &identity,
                                            unsigned depth) {
  SpecFile &file = files.emplace_back(std::move(unparsed));
  byIdentity[identity] = &file;
  llvm::StringRef text = file.source.text();
  byText[text.data()] = &file;
  CARETAKER_TAKE(file.syntax, parseSpecFile(file.source));
  file.lineStarts.push_back(0);
  for (size_t at = text.find('\n'); at != llvm::StringRef::npos; at = text.find('\n', at + 1))
    file.lineStarts.push_back(at + 1);
  file.lineStarts.push_back(text.size() + 1);
  CARETAKER_TRY(indexDefinitions(file));
  for (const NameSyntax &name : file.syntax.imports) {
    CARETAKER_TAKE(SpecFile * imported, addImport(name, depth + 1));
    imported->isRequested |= !file.isShipped;
    file.imports.push_back(imported);
  }
  ordered.push_back(&file);
  return &file;
}

llvm::Error SpecFiles::indexDefinitions(SpecFile &file) const {
  for (const DefinitionSyntax &definition : file.syntax.definitions) {
    if (definition.kind == DefinitionSyntax::Kind::Extension)
      continue;
    auto [earlier, isNew] = file.definitions.try_emplace(definition.name.text, &definition);
    if (!isNew)
      return inputError(placeOf(definition.name.token),
                        fmt::format("'{}' is already defined on line {}; 'extend' adds to it",
                                    definition.name.text,
                                    placeOf(earlier->second->name.token).line));
  }
  return llvm::Error::success();
}

const SpecFile &SpecFiles::fileOf(llvm::StringRef token) const {
  return *std::prev(byText.upper_bound(token.data()))->second;
}

Place SpecFiles::placeOf(llvm::StringRef token) const {
  const SpecFile &file = fileOf(token);
  auto offset = static_cast<uint32_t>(token.data() - file.source.text().data());
  auto next = llvm::upper_bound(file.lineStarts, offset);
  llvm::StringRef line = file.source.text().slice(next[-1], *next - 1);
  return {file.source.name(), static_cast<unsigned>(next - file.lineStarts.begin()),
          offset - next[-1] + 1, line.size() > maxKeptLine ? "" : line.str()};
}

llvm::Expected<std::string> SpecFiles::pathBeside(const NameSyntax &name) const {
  const SpecFile &file = fileOf(name.token);
  if (!file.isOnDisk)
    return inputError(placeOf(name.token), "only a spec in a file can name another file");
  llvm::SmallString<128> result(
      path::is_absolute(name.text) ? "" : path::parent_path(file.source.name()));
  path::append(result, name.text);
  return std::string(result);
}

std::vector<const DefinitionSyntax *> SpecFiles::lookUp(const NameSyntax &name) const {
  std::vector<const DefinitionSyntax *> found;
  llvm::SmallPtrSet<const SpecFile *, 16> seen;
  auto search = [&](std::vector<const SpecFile *> pending) {
    for (size_t next = 0; next < pending.size(); ++next) {
      const SpecFile *file = pending[next];
      if (!seen.insert(file).second)
        continue;
      const DefinitionSyntax *definition = file->definitions.lookup(name.text);
      if (definition && (name.qualifier.empty() || name.qualifier == file->stem))
        found.push_back(definition);
      else
        llvm::append_range(pending, file->imports);
    }
  };
  const SpecFile &home = fileOf(name.token);
  search({&home});
  if (found.empty() && !home.isShipped)
    search(roots);
  return found;
}

} // namespace caretaker
