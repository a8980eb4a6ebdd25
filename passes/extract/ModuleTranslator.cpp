#include "extract/ModuleTranslator.h"

#include "extract/Simplify.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Analysis/ConstantFolding.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/Support/xxhash.h>

namespace caretaker {
namespace {

using Kind = Operand::Kind;

constexpr unsigned widestValue = 64;
/// What a constructor has if it names no priority.
constexpr uint32_t defaultPriority = 65535;

Linkage linkageOf(const llvm::GlobalValue &value) {
  if (value.isDeclaration())
    return Linkage::Undefined;
  if (value.hasAvailableExternallyLinkage())
    return Linkage::Inline;
  if (value.hasCommonLinkage())
    return Linkage::Tentative;
  return value.isWeakForLinker() ? Linkage::Weak : Linkage::Strong;
}

/// The struct that the type is, or is an array of; otherwise null.
llvm::StructType *structIn(llvm::Type *type) {
  while (type->isArrayTy())
    type = type->getArrayElementType();
  auto *record = llvm::dyn_cast<llvm::StructType>(type);
  return record && record->isSized() ? record : nullptr;
}

void storeBytes(Global &global, uint64_t offset, llvm::StringRef bytes) {
  bytes = bytes.rtrim('\0');
  if (bytes.empty())
    return;
  if (global.bytes.size() < offset + bytes.size())
    global.bytes.resize(offset + bytes.size());
  llvm::copy(bytes, global.bytes.begin() + offset);
}

void storeBits(Global &global, uint64_t offset, const llvm::APInt &bits) {
  llvm::SmallString<16> bytes;
  for (unsigned low = 0; low < bits.getBitWidth(); low += 8)
    bytes +=
        static_cast<char>(bits.extractBitsAsZExtValue(std::min(8U, bits.getBitWidth() - low), low));
  storeBytes(global, offset, bytes);
}

} // namespace

Extraction translateModule(llvm::Module &module, const Declarations &declarations) {
  return ModuleTranslator(module, declarations).run();
}

Extraction ModuleTranslator::run() {
  program.units.emplace_back();
  program.pointerWidth = layout.getPointerSizeInBits();
  simplifyModule(module);
  addRoots();

  // Translating one may add more of either, and move those that exist.
  size_t nextFunction = 0;
  size_t nextGlobal = 0;
  while (nextFunction < functionSources.size() || nextGlobal < globalSources.size()) {
    if (nextFunction < functionSources.size()) {
      FunctionId id(nextFunction++);
      if (!hasBody(*functionSources[id]))
        continue;
      auto &source = llvm::cast<llvm::Function>(*functionSources[id]);
      Function function = program.functions[id];
      simplifyFunction(source);
      translateBody(source, *this, function);
      function.unit = UnitId(0);
      program.functions[id] = std::move(function);
    } else if (GlobalId id(nextGlobal++); globalSources[id]->hasInitializer()) {
      Global global = program.globals[id];
      storeInitialValue(global, *globalSources[id]->getInitializer());
      program.globals[id] = std::move(global);
    }
  }
  return std::move(result);
}

void ModuleTranslator::addRoots() {
  for (bool isCompilerUsed : {false, true}) {
    llvm::SmallVector<llvm::GlobalValue *> used;
    llvm::collectUsedGlobalVariables(module, used, isCompilerUsed);
    retained.insert(used.begin(), used.end());
  }
  auto isRoot = [&](const llvm::GlobalObject &object) {
    return !object.isDeclarationForLinker() && !object.hasAppendingLinkage() &&
           object.getSection() != "llvm.metadata" &&
           (!object.hasLocalLinkage() || retained.contains(&object));
  };
  for (llvm::Function &function : module)
    if (isRoot(function) && hasBody(function))
      idOf(function);
  for (llvm::GlobalVariable &variable : module.globals())
    if (isRoot(variable)) {
      idOf(variable);
      addSectionInitializers(variable);
    }
  for (llvm::GlobalAlias &alias : module.aliases())
    if (auto *variable = llvm::dyn_cast_or_null<llvm::GlobalVariable>(alias.getAliaseeObject());
        variable && !alias.hasLocalLinkage()) {
      GlobalId id = idOf(*variable);
      program.globals[id].isStatic = false;
      addSymbol(alias, /*isFunction=*/false, id.index());
    }
  addInitializers("llvm.global_ctors", result.unit.constructors);
  addInitializers("llvm.global_dtors", result.unit.destructors);
}

void ModuleTranslator::addInitializers(llvm::StringRef arrayName, std::vector<Initializer> &list) {
  llvm::GlobalVariable *array = module.getNamedGlobal(arrayName);
  if (!array || !array->hasInitializer())
    return;
  for (llvm::Value *entry : array->getInitializer()->operand_values()) {
    auto *fields = llvm::cast<llvm::Constant>(entry);
    uint32_t priority = fields->getAggregateElement(0U)->getUniqueInteger().getZExtValue();
    for (Operand address : addressesIn(*fields->getAggregateElement(1)))
      if (address.kind == Kind::Function)
        list.push_back({address.function(), priority});
  }
}

/// Pointers placed by hand in the sections from which the loader takes constructors.
void ModuleTranslator::addSectionInitializers(llvm::GlobalVariable &variable) {
  auto [section, suffix] = variable.getSection().substr(1).split('.');
  bool isEarly = section == "preinit_array";
  bool isConstructor = isEarly || section == "init_array" || section == "ctors";
  if (!isConstructor && section != "fini_array" && section != "dtors")
    return;
  uint32_t priority = isEarly ? 0 : defaultPriority;
  if (!suffix.getAsInteger(10, priority) && !section.ends_with("_array"))
    priority = defaultPriority - priority;
  for (Operand address : addressesIn(*variable.getInitializer()))
    if (address.kind == Kind::Function)
      (isConstructor ? result.unit.constructors : result.unit.destructors)
          .push_back({address.function(), priority});
}

uint8_t ModuleTranslator::widthOf(llvm::Type *type) const {
  if (type->isPointerTy())
    return program.pointerWidth;
  return type->isIntegerTy() && type->getIntegerBitWidth() <= widestValue
             ? type->getIntegerBitWidth()
             : 0;
}

SourceLocation ModuleTranslator::locationOf(llvm::StringRef file, unsigned line, unsigned column) {
  if (line == 0)
    return {};
  auto [entry, isNew] = fileIds.try_emplace(file, FileId(program.files.size()));
  if (isNew)
    program.files.push_back(file.str());
  return {entry->second, line, column};
}

SourceLocation ModuleTranslator::locationOf(const llvm::Instruction &instruction) {
  const llvm::DILocation *at = instruction.getDebugLoc().get();
  if (!at)
    return {};
  if (SourceLine line{at->getFilename(), at->getLine()}; line != std::exchange(lastLine, line)) {
    if (declarations.shownLine)
      line = declarations.shownLine(line);
    lastLocation = locationOf(line.file, line.number, 0);
  }
  return {lastLocation.file, lastLocation.line, lastLocation.file ? at->getColumn() : 0};
}

RecordId ModuleTranslator::recordOf(llvm::Type *type) {
  llvm::StructType *wanted = structIn(type);
  if (!wanted)
    return {};
  llvm::SmallVector<llvm::StructType *> pending{wanted};
  while (!pending.empty()) {
    llvm::StructType *record = pending.back();
    if (!recordIds.count(record)) {
      for (llvm::Type *element : record->elements())
        if (llvm::StructType *inner = structIn(element); inner && !recordIds.count(inner))
          pending.push_back(inner);
      if (pending.back() != record)
        continue;
      RecordId id = program.records.add(describeRecord(*record));
      recordIds[record] = id;
    }
    pending.pop_back();
  }
  return recordIds[wanted];
}

Record ModuleTranslator::describeRecord(llvm::StructType &type) const {
  // Clang's names are "struct.tag" and "union.tag", with a number if that is taken.
  auto [keyword, rest] = (type.hasName() ? type.getName() : "").split('.');
  const llvm::StructLayout *offsets = layout.getStructLayout(&type);
  Record record{rest.split('.').first.str(), offsets->getSizeInBytes(), keyword == "union"};
  for (auto [index, element] : llvm::enumerate(type.elements())) {
    Member member{offsets->getElementOffset(index), layout.getTypeAllocSize(element),
                  recordIds.lookup(structIn(element)), element->isArrayTy()};
    member.typeHash = declarations.memberTypes.lookup({&type, member.offset});
    if (!member.typeHash)
      member.typeHash = llvm::xxh3_64bits(
          (llvm::Twine(element->getTypeID()) + " " + llvm::Twine(member.size)).str());
    record.members.push_back(member);
  }
  return record;
}

const Declaration *ModuleTranslator::declarationOf(const llvm::GlobalValue &value) const {
  auto found = declarations.bySymbol.find(value.getName());
  return found == declarations.bySymbol.end() ? nullptr : &found->second;
}

bool ModuleTranslator::hasBody(const llvm::GlobalValue &function) const {
  const Declaration *declaration = declarationOf(function);
  return llvm::isa<llvm::Function>(function) && !function.isDeclaration() &&
         !(declaration && declaration->hidesBody);
}

void ModuleTranslator::addSymbol(const llvm::GlobalValue &value, bool isFunction, uint32_t index) {
  bool isBodyless = isFunction && !hasBody(value);
  if (isBodyless || !value.hasLocalLinkage())
    result.unit.symbols.push_back({llvm::GlobalValue::dropLLVMManglingEscape(value.getName()).str(),
                                   isBodyless ? Linkage::Undefined : linkageOf(value), isFunction,
                                   index});
}

void ModuleTranslator::describeSignature(Function &function, llvm::FunctionType &type,
                                         const Declaration &declaration) const {
  auto complete = [&](ValueType known, llvm::Type *passed) {
    known.width = widthOf(passed);
    known.isPointer = passed->isPointerTy();
    return known;
  };
  for (unsigned number = 0; number < type.getNumParams(); ++number) {
    if (llvm::is_contained(declaration.addedParameters, number))
      continue;
    size_t kept = function.parameters.size();
    ValueType known =
        kept < declaration.parameters.size() ? declaration.parameters[kept] : ValueType();
    function.parameters.push_back(complete(known, type.getParamType(number)));
  }
  function.result = complete(declaration.result, type.getReturnType());
  function.isVariadic = type.isVarArg();
  for (uint32_t first : declaration.parameterOfArgument)
    function.parameterOfArgument.push_back(std::min<size_t>(first, function.parameters.size()));
}

FunctionId ModuleTranslator::idOf(llvm::GlobalValue &source) {
  auto [entry, isNew] = ids.try_emplace(&source, functionSources.size());
  FunctionId id(entry->second);
  if (!isNew)
    return id;
  const Declaration unknown{.name = source.getName().str(), .isSystem = true};
  const Declaration &declaration = declarationOf(source) ? *declarationOf(source) : unknown;
  const auto *code = llvm::dyn_cast<llvm::Function>(&source);

  Function function;
  function.name = declaration.name;
  function.location = locationOf(declaration.file, declaration.line, declaration.column);
  function.isStatic = source.hasLocalLinkage() && hasBody(source);
  function.isExported = !function.isStatic && !source.hasHiddenVisibility();
  function.isRetained = retained.contains(&source);
  function.isNoReturn = declaration.isNoReturn || (code && code->doesNotReturn());
  function.isSystem = declaration.isSystem;
  if (auto *type = llvm::dyn_cast<llvm::FunctionType>(source.getValueType()))
    describeSignature(function, *type, declaration);

  program.functions.push_back(std::move(function));
  functionSources.push_back(&source);
  result.origins.push_back({source.getName().str(), declaration.addedParameters});
  addSymbol(source, /*isFunction=*/true, id.index());
  return id;
}

GlobalId ModuleTranslator::idOf(llvm::GlobalVariable &source) {
  auto [entry, isNew] = ids.try_emplace(&source, globalSources.size());
  GlobalId id(entry->second);
  if (!isNew)
    return id;
  Global global;
  const Declaration *declaration = declarationOf(source);
  global.record = recordOf(declaration && declaration->declaredType ? declaration->declaredType
                                                                    : source.getValueType());
  if (declaration) {
    global.name = declaration->name;
    global.location = locationOf(declaration->file, declaration->line, declaration->column);
  } else if (!source.hasPrivateLinkage() && !source.getName().starts_with('.')) {
    // Clang names a static local "function.variable", with a number if that is taken.
    auto [outer, inner] = source.getName().split('.');
    global.name = inner.empty() ? outer : inner.split('.').first;
  }
  if (source.getValueType()->isSized())
    global.size = layout.getTypeAllocSize(source.getValueType()).getKnownMinValue();
  global.isDefined = source.hasInitializer();
  global.isConstant = source.isConstant();
  global.isStatic = source.hasLocalLinkage();
  global.isThreadLocal = source.isThreadLocal();
  global.isRetained = retained.contains(&source) || source.hasSection();

  program.globals.push_back(std::move(global));
  globalSources.push_back(&source);
  addSymbol(source, /*isFunction=*/false, id.index());
  return id;
}

Operand ModuleTranslator::builtin(llvm::Function &intrinsic, llvm::StringRef name) {
  FunctionId id = idOf(intrinsic);
  program.functions[id].name = name;
  return {Kind::Function, program.pointerWidth, id.index()};
}

std::optional<Operand> ModuleTranslator::addressOf(llvm::GlobalValue &value, int64_t offset) {
  llvm::GlobalValue *object = &value;
  if (auto *alias = llvm::dyn_cast<llvm::GlobalAlias>(object))
    object = alias->getAliaseeObject();
  if (auto *variable = llvm::dyn_cast_or_null<llvm::GlobalVariable>(object))
    return Operand{Kind::Global, program.pointerWidth, idOf(*variable).index(), offset};
  if (!object || offset != 0)
    return std::nullopt;
  return Operand{Kind::Function, program.pointerWidth, idOf(*object).index()};
}

std::optional<Operand> ModuleTranslator::operandOf(llvm::Constant &constant) {
  uint8_t width = widthOf(constant.getType());
  llvm::Constant *value = &constant;
  if (llvm::isa<llvm::ConstantExpr>(value))
    value = llvm::ConstantFoldConstant(value, layout);
  if (auto *cast = llvm::dyn_cast<llvm::ConstantExpr>(value);
      cast && cast->getOpcode() == llvm::Instruction::IntToPtr &&
      widthOf(cast->getOperand(0)->getType()) == width)
    value = cast->getOperand(0);

  if (auto *integer = llvm::dyn_cast<llvm::ConstantInt>(value); integer && width)
    return Operand{Kind::Integer, width, 0, integer->getSExtValue()};
  if (width && value->isNullValue())
    return Operand{Kind::Integer, width};
  if (llvm::isa<llvm::ConstantData>(value))
    return Operand{Kind::Unknown, width};
  llvm::GlobalValue *base = nullptr;
  llvm::APInt offset;
  if (width == program.pointerWidth &&
      llvm::IsConstantOffsetFromGlobal(value, base, offset, layout))
    return addressOf(*base, offset.getSExtValue());
  return std::nullopt;
}

llvm::SmallVector<Operand> ModuleTranslator::addressesIn(llvm::Constant &constant) {
  llvm::SmallVector<Operand> addresses;
  llvm::SmallVector<llvm::Value *> pending{&constant};
  while (!pending.empty()) {
    llvm::Value *part = pending.pop_back_val();
    if (auto *global = llvm::dyn_cast<llvm::GlobalValue>(part)) {
      if (std::optional<Operand> address = addressOf(*global, 0))
        addresses.push_back(*address);
    } else if (auto *compound = llvm::dyn_cast<llvm::Constant>(part)) {
      llvm::append_range(pending, llvm::reverse(compound->operands()));
    }
  }
  return addresses;
}

void ModuleTranslator::storeInitialValue(Global &global, llvm::Constant &value) {
  std::vector<std::pair<uint64_t, llvm::Constant *>> pending{{0, &value}};
  while (!pending.empty()) {
    auto [offset, part] = pending.back();
    pending.pop_back();
    if (llvm::isa<llvm::ConstantExpr>(part))
      part = llvm::ConstantFoldConstant(part, layout);
    if (part->isNullValue() || llvm::isa<llvm::UndefValue>(part))
      continue;
    if (auto *data = llvm::dyn_cast<llvm::ConstantDataSequential>(part)) {
      storeBytes(global, offset, data->getRawDataValues());
    } else if (auto *integer = llvm::dyn_cast<llvm::ConstantInt>(part)) {
      storeBits(global, offset, integer->getValue());
    } else if (auto *real = llvm::dyn_cast<llvm::ConstantFP>(part)) {
      storeBits(global, offset, real->getValueAPF().bitcastToAPInt());
    } else if (llvm::isa<llvm::ConstantAggregate>(part)) {
      auto *record = llvm::dyn_cast<llvm::StructType>(part->getType());
      for (unsigned index = part->getNumOperands(); index-- > 0;) {
        llvm::Constant *element = part->getAggregateElement(index);
        uint64_t start = record ? layout.getStructLayout(record)->getElementOffset(index)
                                : layout.getTypeAllocSize(element->getType()) * index;
        // A vector of booleans is packed tighter than its elements' size says.
        if (offset + start < global.size)
          pending.emplace_back(offset + start, element);
      }
    } else if (std::optional<Operand> operand = operandOf(*part);
               operand && operand->kind == Kind::Integer) {
      storeBits(global, offset, llvm::APInt(operand->width, operand->value, /*isSigned=*/true));
    } else {
      // What such a value is computed from may be reached without its name.
      for (Operand address : operand ? llvm::SmallVector<Operand>() : addressesIn(*part))
        (address.kind == Kind::Function ? program.functions[address.function()].isRetained
                                        : program.globals[address.global()].isRetained) = true;
      global.addresses.push_back(
          {offset, operand.value_or(Operand{Kind::Unknown, program.pointerWidth})});
    }
  }
}

} // namespace caretaker
