#include "load/Binaries.h"

#include "model/Link.h"
#include "model/Serialize.h"
#include "support/Diagnostic.h"
#include "support/Files.h"

#include <llvm/ADT/StringSet.h>
#include <llvm/Object/ELF.h>
#include <llvm/Support/Path.h>

namespace caretaker {
namespace {

constexpr llvm::StringLiteral elfMagic = "\177ELF";
constexpr llvm::StringLiteral bitcodeMagic = "BC\xC0\xDE";
constexpr llvm::StringLiteral archiveMagic = "!<arch>\n";
constexpr llvm::StringLiteral thinArchiveMagic = "!<thin>\n";

/// `main` is wanted too: a program that has one is not a library.
llvm::StringSet<> undefinedFunctions(llvm::ArrayRef<UnitModel> models) {
  llvm::StringSet<> names{"main"};
  for (const UnitModel &model : models)
    for (const Symbol &symbol : model.symbols)
      // The runtime's functions and the system's are body-less by design.
      if (symbol.isFunction && !symbol.name.starts_with("ct_") &&
          !model.program.functions[FunctionId(symbol.index)].isSystem)
        names.insert(symbol.name);
  for (const UnitModel &model : models)
    for (const Symbol &symbol : model.symbols)
      if (symbol.linkage != Linkage::Undefined)
        names.erase(symbol.name);
  return names;
}

template <class Layout> llvm::Expected<Binary> readElfAs(llvm::StringRef bytes) {
  CARETAKER_TAKE(auto file, llvm::object::ELFFile<Layout>::create(bytes));
  CARETAKER_TAKE(auto sections, file.sections());
  Binary binary;
  for (const auto &section : sections) {
    CARETAKER_TAKE(llvm::StringRef name, file.getSectionName(section));
    if (name != modelSection)
      continue;
    CARETAKER_TAKE(auto content, file.getSectionContents(section));
    CARETAKER_TAKE(std::vector<UnitModel> models, deserialize(llvm::toStringRef(content)));
    std::move(models.begin(), models.end(), std::back_inserter(binary.models));
  }
  llvm::StringSet<> undefined = undefinedFunctions(binary.models);
  for (const auto &section : sections) {
    if (section.sh_type != llvm::ELF::SHT_SYMTAB)
      continue;
    CARETAKER_TAKE(auto symbols, file.symbols(&section));
    CARETAKER_TAKE(llvm::StringRef names, file.getStringTableForSymtab(section));
    for (const auto &symbol : symbols) {
      CARETAKER_TAKE(llvm::StringRef name, symbol.getName(names));
      if (symbol.isDefined() && undefined.erase(name))
        binary.foreignFunctions.push_back(name.str());
    }
  }
  return binary;
}

llvm::Expected<Binary> readElf(llvm::StringRef path, llvm::StringRef bytes) {
  // LLVM reads the headers in place, and an archive aligns its members to two bytes only.
  std::string aligned;
  if (reinterpret_cast<uintptr_t>(bytes.data()) % alignof(uint64_t) != 0)
    bytes = aligned = bytes.str();
  auto [width, order] = llvm::object::getElfArchType(bytes);
  if (order == llvm::ELF::ELFDATA2MSB)
    return inputError(Place{path.str()}, "big-endian programs are not supported");
  llvm::Expected<Binary> binary = width == llvm::ELF::ELFCLASS32
                                      ? readElfAs<llvm::object::ELF32LE>(bytes)
                                      : readElfAs<llvm::object::ELF64LE>(bytes);
  if (!binary)
    return inputError(Place{path.str()}, llvm::toString(binary.takeError()));
  return binary;
}

/// LLVM's archive reader would link in its readers for every object format, and bitcode.
class ArchiveReader {
public:
  ArchiveReader(llvm::StringRef path, llvm::StringRef bytes)
      : path(path), isThin(bytes.starts_with(thinArchiveMagic)),
        rest(bytes.drop_front(archiveMagic.size())) {}

  llvm::Expected<Binary> run() {
    while (!rest.empty())
      CARETAKER_TRY(readMember());
    return std::move(archive);
  }

private:
  static constexpr size_t headerSize = 60;
  static constexpr size_t nameSize = 16;
  static constexpr size_t lengthOffset = 48;
  static constexpr size_t lengthSize = 10;

  llvm::Error readMember() {
    llvm::StringRef header = rest.take_front(headerSize);
    llvm::StringRef name = header.take_front(nameSize).rtrim();
    bool isTable = name == "/" || name == "//" || name == "/SYM64/";
    bool isElsewhere = isThin && !isTable;
    size_t length = 0;
    if (header.size() < headerSize || !header.ends_with("`\n") ||
        header.substr(lengthOffset, lengthSize).rtrim().getAsInteger(10, length) ||
        (!isElsewhere && length > rest.size() - headerSize))
      return inputError(Place{path.str()}, "this archive is damaged");
    llvm::StringRef content = rest.substr(headerSize, isElsewhere ? 0 : length);
    rest = rest.substr(headerSize + llvm::alignTo(content.size(), 2));
    if (name == "//")
      longNames = content;
    if (isTable)
      return llvm::Error::success();

    size_t number = 0;
    if (name.consume_front("#1/") && !name.getAsInteger(10, number)) {
      name = content.take_front(number).rtrim('\0');
      content = content.substr(number);
    } else if (name.consume_front("/") && !name.getAsInteger(10, number)) {
      name = longNames.substr(number).split('\n').first;
    }
    name.consume_back("/");
    if (!isElsewhere)
      return addMember(name, content);
    CARETAKER_TAKE(std::string bytes,
                   readFile(displayPath(name, llvm::sys::path::parent_path(path), "")));
    return addMember(name, bytes);
  }

  llvm::Error addMember(llvm::StringRef name, llvm::StringRef bytes) {
    std::string shown = (path + "(" + name + ")").str();
    Binary member;
    if (bytes.starts_with(elfMagic)) {
      CARETAKER_TAKE(member, readElf(shown, bytes));
    }
    if (member.models.empty() && !name.starts_with("__.SYMDEF"))
      archive.foreignMembers.push_back(shown);
    std::move(member.models.begin(), member.models.end(), std::back_inserter(archive.models));
    return llvm::Error::success();
  }

  llvm::StringRef path;
  bool isThin;
  llvm::StringRef rest;
  llvm::StringRef longNames;
  Binary archive{.isArchive = true};
};

} // namespace

bool isBinary(llvm::StringRef bytes) {
  return bytes.starts_with(elfMagic) || bytes.starts_with(bitcodeMagic) ||
         bytes.starts_with(archiveMagic) || bytes.starts_with(thinArchiveMagic);
}

llvm::Expected<Binary> readBinary(llvm::StringRef path, llvm::StringRef bytes) {
  if (bytes.starts_with(bitcodeMagic))
    return inputError(Place{path.str()},
                      "this object was compiled with -flto; check the linked program instead");
  if (bytes.starts_with(archiveMagic) || bytes.starts_with(thinArchiveMagic))
    return ArchiveReader(path, bytes).run();
  return readElf(path, bytes);
}

} // namespace caretaker
