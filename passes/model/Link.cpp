#include "model/Link.h"

#include "model/Bytes.h"
#include "support/Diagnostic.h"
#include "support/Format.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <map>

namespace caretaker {
namespace {

using Kind = Operand::Kind;

/// A function or global of one unit.
struct Entity {
  uint32_t unit = 0;
  uint32_t index = 0;
};

struct Definition {
  Entity entity;
  Linkage linkage = Linkage::Undefined;
};

/// The functions, or the globals, of all units.
struct Namespace {
  llvm::StringMap<Definition> bySymbol;
  /// For each unit's entities: the one that stands for it, and then its index in the program.
  std::vector<std::vector<Entity>> chosen;
  std::vector<std::vector<uint32_t>> linked;

  uint32_t indexOf(uint32_t unit, uint32_t index) const {
    Entity entity = chosen[unit][index];
    return linked[entity.unit][entity.index];
  }
};

class Linker {
public:
  Linker(std::vector<UnitModel> units, llvm::StringRef directory)
      : units(std::move(units)), directory(directory) {}

  llvm::Expected<Program> run() {
    for (uint32_t unit = 0; unit < units.size(); ++unit) {
      CARETAKER_TRY(addUnit(unit));
      for (const Symbol &symbol : units[unit].symbols)
        CARETAKER_TRY(offer(unit, symbol));
    }
    mergeBodylessByName();
    choose(functions, /*isFunction=*/true);
    choose(globals, /*isFunction=*/false);
    for (uint32_t unit = 0; unit < units.size(); ++unit)
      moveEntities(unit);
    for (Function &function : program.functions)
      settleWeakAddresses(function);
    program.constructors = inPriorityOrder(&UnitModel::constructors);
    program.destructors = inPriorityOrder(&UnitModel::destructors);
    std::reverse(program.destructors.begin(), program.destructors.end());
    return std::move(program);
  }

private:
  Function &functionAt(Entity entity) {
    return units[entity.unit].program.functions[FunctionId(entity.index)];
  }
  Global &globalAt(Entity entity) {
    return units[entity.unit].program.globals[GlobalId(entity.index)];
  }

  llvm::Error addUnit(uint32_t index) {
    const UnitModel &unit = units[index];
    auto shown = [&](llvm::StringRef path) { return displayPath(path, unit.directory, directory); };
    program.units.push_back({shown(unit.path()), unit.program.units.front().digest});
    if (index > 0 && unit.program.pointerWidth != program.pointerWidth)
      return inputError(Place{program.units.back().path},
                        fmt::format("this file has {}-bit pointers, and {} has {}-bit ones",
                                    unit.program.pointerWidth, program.units.front().path,
                                    program.pointerWidth));
    program.pointerWidth = unit.program.pointerWidth;
    for (const std::string &missing : unit.program.missingFiles)
      program.missingFiles.push_back(shown(missing));
    std::vector<FileId> &ids = filesOfUnit.emplace_back();
    for (const std::string &file : unit.program.files) {
      auto [entry, isNew] = fileIds.try_emplace(shown(file), FileId(program.files.size()));
      if (isNew)
        program.files.push_back(entry->first().str());
      ids.push_back(entry->second);
    }
    addRecords(unit.program);
    return llvm::Error::success();
  }

  void addRecords(const Program &part) {
    std::vector<RecordId> &ids = recordsOfUnit.emplace_back();
    for (Record record : part.records) {
      ByteWriter key;
      key.text(record.name);
      key.number(record.size);
      key.flags(record.isUnion);
      for (Member &member : record.members) {
        if (member.record)
          member.record = ids[member.record.index()];
        for (uint64_t field : {member.offset, member.size, member.typeHash,
                               uint64_t(member.record.index()), uint64_t(member.isArray)})
          key.number(field);
      }
      auto [entry, isNew] = recordIds.try_emplace(key.bytes, RecordId(program.records.size()));
      if (isNew)
        program.records.push_back(std::move(record));
      ids.push_back(entry->second);
    }
  }

  /// Among equals: a prototype says more than `f()`, and the largest `int x[N];` covers the rest.
  bool saysMore(bool isFunction, Entity candidate, Definition held) {
    if (!isFunction)
      return held.linkage != Linkage::Weak && globalAt(candidate).size > globalAt(held.entity).size;
    auto detail = [](const Function &function) {
      return std::tuple(!function.isVariadic || !function.parameters.empty(), function.isSystem,
                        function.isNoReturn);
    };
    return held.linkage == Linkage::Undefined &&
           detail(functionAt(candidate)) > detail(functionAt(held.entity));
  }

  llvm::Error offer(uint32_t unit, const Symbol &symbol) {
    Definition offered{{unit, symbol.index}, symbol.linkage};
    auto [entry, isNew] =
        (symbol.isFunction ? functions : globals).bySymbol.try_emplace(symbol.name, offered);
    Definition &held = entry->second;
    if (isNew || offered.linkage < held.linkage)
      return llvm::Error::success();
    if (held.linkage == Linkage::Strong)
      return definedTwice(symbol, offered.entity, held.entity);
    if (offered.linkage > held.linkage || saysMore(symbol.isFunction, offered.entity, held))
      held = offered;
    return llvm::Error::success();
  }

  llvm::Error definedTwice(const Symbol &symbol, Entity second, Entity first) {
    SourceLocation at = symbol.isFunction ? functionAt(second).location : globalAt(second).location;
    relocate(at, second.unit);
    return inputError(
        Place{at.file ? program.files[at.file] : program.units[UnitId(second.unit)].path, at.line,
              at.column},
        fmt::format("'{}' is defined twice; the other definition is in {}", symbol.name,
                    program.units[UnitId(first.unit)].path));
  }

  /// `fopen` and `fopen64`, or `printf` and `__printf_chk`, are one function to the user.
  void mergeBodylessByName() {
    std::vector<Definition *> bodyless;
    for (const UnitModel &unit : units)
      for (const Symbol &symbol : unit.symbols)
        if (symbol.isFunction && functions.bySymbol[symbol.name].linkage == Linkage::Undefined)
          bodyless.push_back(&functions.bySymbol[symbol.name]);
    llvm::StringMap<Definition> byName;
    for (Definition *each : bodyless) {
      Definition &held = byName.try_emplace(functionAt(each->entity).name, *each).first->second;
      if (saysMore(/*isFunction=*/true, each->entity, held))
        held = *each;
    }
    for (Definition *each : bodyless)
      *each = byName[functionAt(each->entity).name];
  }

  /// Keeps the entities that something stands for, and numbers them in the order of the units.
  void choose(Namespace &space, bool isFunction) {
    for (uint32_t unit = 0; unit < units.size(); ++unit) {
      const Program &part = units[unit].program;
      size_t count = isFunction ? part.functions.size() : part.globals.size();
      std::vector<Entity> &chosen = space.chosen.emplace_back();
      for (uint32_t index = 0; index < count; ++index)
        chosen.push_back({unit, index});
      for (const Symbol &symbol : llvm::reverse(units[unit].symbols))
        if (symbol.isFunction == isFunction)
          chosen[symbol.index] = space.bySymbol[symbol.name].entity;
      space.linked.emplace_back(count, dropped);
    }
    for (const std::vector<Entity> &chosen : space.chosen)
      for (Entity entity : chosen)
        space.linked[entity.unit][entity.index] = 0;
    uint32_t next = 0;
    for (std::vector<uint32_t> &linked : space.linked)
      for (uint32_t &index : linked)
        if (index != dropped)
          index = next++;
  }

  void relocate(SourceLocation &location, uint32_t unit) const {
    if (location.file)
      location.file = filesOfUnit[unit][location.file.index()];
  }

  void relocate(RecordId &record, uint32_t unit) const {
    if (record)
      record = recordsOfUnit[unit][record.index()];
  }

  void relocate(Operand &operand, uint32_t unit) const {
    if (operand.kind == Kind::Function)
      operand.index = functions.indexOf(unit, operand.index);
    else if (operand.kind == Kind::Global)
      operand.index = globals.indexOf(unit, operand.index);
  }

  void moveEntities(uint32_t unit) {
    for (uint32_t index = 0; index < functions.linked[unit].size(); ++index) {
      if (functions.linked[unit][index] == dropped)
        continue;
      Function &function = program.functions.emplace_back(std::move(functionAt({unit, index})));
      if (function.unit)
        function.unit = UnitId(unit);
      relocate(function.location, unit);
      for (Instruction &instruction : function.body) {
        relocate(instruction.location, unit);
        relocate(instruction.record, unit);
      }
      for (Operand &operand : function.operandPool)
        relocate(operand, unit);
    }
    for (uint32_t index = 0; index < globals.linked[unit].size(); ++index) {
      if (globals.linked[unit][index] == dropped)
        continue;
      Global &global = program.globals.emplace_back(std::move(globalAt({unit, index})));
      relocate(global.location, unit);
      relocate(global.record, unit);
      for (InitialAddress &address : global.addresses)
        relocate(address.value, unit);
    }
  }

  /// A unit writes the address of a weak declaration as "unknown ? address : null". Once the
  /// program defines it, it is not null.
  void settleWeakAddresses(Function &function) const {
    for (Instruction &instruction : function.body) {
      if (instruction.opcode != Opcode::Select)
        continue;
      const Operand *operands = &function.operandPool[instruction.firstOperand];
      Operand address = operands[1];
      bool isDefined =
          (address.kind == Kind::Function && program.functions[address.function()].hasBody()) ||
          (address.kind == Kind::Global && program.globals[address.global()].isDefined);
      if (operands[0].kind == Kind::Unknown && isDefined && operands[2].kind == Kind::Integer) {
        instruction.opcode = Opcode::Copy;
        instruction.firstOperand += 1;
        instruction.operandCount = 1;
      }
    }
  }

  std::vector<FunctionId> inPriorityOrder(std::vector<Initializer> UnitModel::*list) const {
    std::multimap<uint32_t, FunctionId> all;
    for (uint32_t unit = 0; unit < units.size(); ++unit)
      for (Initializer each : units[unit].*list)
        all.emplace(each.priority, functions.indexOf(unit, each.function.index()));
    auto order = llvm::make_second_range(all);
    return {order.begin(), order.end()};
  }

  static constexpr uint32_t dropped = UINT32_MAX;

  std::vector<UnitModel> units;
  llvm::StringRef directory;
  Program program;
  Namespace functions;
  Namespace globals;
  llvm::StringMap<FileId> fileIds;
  std::vector<std::vector<FileId>> filesOfUnit;
  llvm::StringMap<RecordId> recordIds;
  std::vector<std::vector<RecordId>> recordsOfUnit;
};

} // namespace

llvm::Expected<Program> link(std::vector<UnitModel> units, llvm::StringRef directory) {
  return Linker(std::move(units), directory).run();
}

std::string displayPath(llvm::StringRef path, llvm::StringRef from, llvm::StringRef directory) {
  namespace paths = llvm::sys::path;
  llvm::SmallString<256> full = path;
  if (paths::is_relative(path)) {
    full = from;
    paths::append(full, path);
  }
  // Only the file system knows where ".." leads from a symbolic link.
  llvm::SmallString<256> real;
  if (full.str().contains("..") && !llvm::sys::fs::real_path(full, real))
    full = real;
  paths::remove_dots(full, /*remove_dot_dot=*/true);
  llvm::StringRef inside = full;
  if (!directory.empty() && inside.consume_front(directory) && inside.consume_front("/"))
    return inside.str();
  return full.str().str();
}

} // namespace caretaker
