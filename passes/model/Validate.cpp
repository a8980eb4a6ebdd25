#include "model/Validate.h"

#include "support/Diagnostic.h"

namespace caretaker {
namespace {

using Kind = Operand::Kind;
constexpr unsigned widestValue = 64;

llvm::Error require(bool condition, const llvm::Twine &part) {
  return condition ? llvm::Error::success() : llvm::createStringError(part + " is not valid");
}

bool isValid(SourceLocation location, const Program &program) {
  return !location.file || location.file.index() < program.files.size();
}

bool isValid(Operand operand, size_t bodySize, const Program &program) {
  if (operand.width > widestValue)
    return false;
  switch (operand.kind) {
  case Kind::Unknown: return true;
  case Kind::Integer: return operand.width > 0;
  case Kind::Register:
  case Kind::Label: return operand.index < bodySize;
  case Kind::Global: return operand.index < program.globals.size();
  case Kind::Function: return operand.index < program.functions.size();
  }
  return false;
}

bool fitsCount(Opcode opcode, size_t count) {
  if (opcode >= Opcode::Add && opcode <= Opcode::SignedLessEqual)
    return count == 2;
  if (opcode >= Opcode::ZeroExtend && opcode <= Opcode::Copy)
    return count == 1;
  switch (opcode) {
  case Opcode::Parameter:
  case Opcode::Alloca:
  case Opcode::Unreachable: return count == 0;
  case Opcode::Load:
  case Opcode::VaStart: return count == 1;
  case Opcode::Store: return count == 2;
  case Opcode::Select:
  case Opcode::CopyMemory:
  case Opcode::FillMemory:
  case Opcode::Branch: return count == 3;
  case Opcode::Offset:
  case Opcode::Phi:
  case Opcode::Switch: return count >= 2 && count % 2 == 0;
  case Opcode::Call:
  case Opcode::Jump: return count >= 1;
  case Opcode::Return: return count <= 1;
  case Opcode::Opaque:
  case Opcode::Asm: return true;
  default: return false;
  }
}

bool fitsKind(Opcode opcode, size_t position, Kind kind) {
  bool isOdd = position % 2 == 1;
  bool needsLabel = opcode == Opcode::Jump || (opcode == Opcode::Branch && position > 0) ||
                    (opcode == Opcode::Switch && isOdd) || (opcode == Opcode::Phi && !isOdd);
  bool needsInteger =
      (opcode == Opcode::Offset && isOdd) || (opcode == Opcode::Switch && position > 0 && !isOdd);
  return needsLabel == (kind == Kind::Label) && (!needsInteger || kind == Kind::Integer);
}

/// Arithmetic and comparisons work on values of one width, which is not 0.
bool fitsWidths(const Instruction &instruction, llvm::ArrayRef<Operand> operands) {
  Opcode opcode = instruction.opcode;
  if (opcode < Opcode::Add || opcode > Opcode::Truncate)
    return true;
  unsigned from = operands.front().width;
  if (from == 0 || instruction.width == 0 || from != operands.back().width)
    return false;
  if (opcode <= Opcode::Xor)
    return instruction.width == from;
  if (opcode <= Opcode::SignedLessEqual)
    return instruction.width == 1;
  return opcode == Opcode::Truncate ? instruction.width < from : instruction.width > from;
}

bool endsBlock(Opcode opcode) { return opcode >= Opcode::Jump; }

bool isValid(InstructionId id, const Function &function, const Program &program) {
  const Instruction &instruction = function.body[id];
  if (uint64_t(instruction.firstOperand) + instruction.operandCount > function.operandPool.size())
    return false;
  llvm::ArrayRef<Operand> operands = function.operands(id);
  if (!fitsCount(instruction.opcode, operands.size()) || !fitsWidths(instruction, operands) ||
      instruction.width > widestValue || !isValid(instruction.location, program) ||
      (instruction.opcode == Opcode::Parameter) != (id.index() < function.parameters.size()))
    return false;
  if (instruction.record &&
      (instruction.record.index() >= program.records.size() ||
       instruction.member >= program.records[instruction.record].members.size()))
    return false;
  for (size_t position = 0; position < operands.size(); ++position) {
    Operand operand = operands[position];
    if (!isValid(operand, function.body.size(), program) ||
        !fitsKind(instruction.opcode, position, operand.kind))
      return false;
    if (operand.kind == Kind::Register &&
        operand.width != function.body[operand.instruction()].width)
      return false;
    if (operand.kind == Kind::Label && instruction.opcode == Opcode::Phi &&
        !endsBlock(function.body[operand.instruction()].opcode))
      return false;
  }
  return true;
}

llvm::Error validate(const Function &function, const Program &program) {
  auto isNarrow = [](ValueType type) { return type.width <= widestValue; };
  auto isParameter = [&](uint32_t first) { return first <= function.parameters.size(); };
  CARETAKER_TRY(require(isValid(function.location, program) && isNarrow(function.result) &&
                            llvm::all_of(function.parameters, isNarrow) &&
                            llvm::all_of(function.parameterOfArgument, isParameter),
                        "the declaration of '" + function.name + "'"));
  if (!function.hasBody())
    return require(!function.unit, "the unit of '" + function.name + "'");
  CARETAKER_TRY(require(function.unit.index() < program.units.size() &&
                            endsBlock(function.body.back().opcode),
                        "the body of '" + function.name + "'"));
  for (InstructionId id : function.body.ids())
    if (!isValid(id, function, program))
      return require(false,
                     "instruction " + llvm::Twine(id.index()) + " of '" + function.name + "'");
  return llvm::Error::success();
}

bool isValid(const Global &global, const Program &program) {
  uint64_t earliest = 0;
  for (const InitialAddress &address : global.addresses) {
    if (address.offset < earliest || address.offset >= global.size ||
        !isValid(address.value, 0, program))
      return false;
    earliest = address.offset + 1;
  }
  return isValid(global.location, program) && global.bytes.size() <= global.size &&
         (!global.record || global.record.index() < program.records.size());
}

bool isValid(RecordId id, const Program &program) {
  const Record &record = program.records[id];
  return llvm::all_of(record.members, [&](const Member &member) {
    return (!member.record || member.record < id) && member.offset <= record.size &&
           member.size <= record.size - member.offset;
  });
}

} // namespace

llvm::Error validate(const Program &program) {
  CARETAKER_TRY(
      require(llvm::is_contained({16, 32, 64}, program.pointerWidth), "the pointer width"));
  for (RecordId id : program.records.ids())
    CARETAKER_TRY(require(isValid(id, program), "the struct '" + program.records[id].name + "'"));
  for (const Function &function : program.functions)
    CARETAKER_TRY(validate(function, program));
  for (const Global &global : program.globals)
    CARETAKER_TRY(require(isValid(global, program), "the global '" + global.name + "'"));
  for (FunctionId id : llvm::concat<const FunctionId>(program.constructors, program.destructors))
    CARETAKER_TRY(require(id.index() < program.functions.size(), "a constructor or destructor"));
  return llvm::Error::success();
}

llvm::Error validate(const UnitModel &unit) {
  const Program &program = unit.program;
  CARETAKER_TRY(require(program.units.size() == 1, "the number of units"));
  for (const Symbol &symbol : unit.symbols) {
    size_t count = symbol.isFunction ? program.functions.size() : program.globals.size();
    CARETAKER_TRY(require(symbol.index < count && symbol.linkage <= Linkage::Strong,
                          "the symbol '" + symbol.name + "'"));
  }
  for (Initializer each : llvm::concat<const Initializer>(unit.constructors, unit.destructors))
    CARETAKER_TRY(
        require(each.function.index() < program.functions.size(), "a constructor or destructor"));
  return validate(program);
}

} // namespace caretaker
