#include "model/Serialize.h"

#include "model/Bytes.h"
#include "model/Validate.h"
#include "support/Diagnostic.h"

namespace caretaker {
namespace {

/// The format, written once for both directions. What is being written is const.
template <class Bytes> class Format {
  template <class Value> using Ref = std::conditional_t<Bytes::isReading, Value, const Value> &;

public:
  explicit Format(Bytes &bytes) : bytes(bytes) {}

  void transfer(Ref<UnitModel> unit) {
    bytes.text(unit.directory);
    transferAll(unit.symbols);
    transferAll(unit.constructors);
    transferAll(unit.destructors);
    bytes.number(unit.program.pointerWidth);
    transferAll(unit.program.units);
    transferAll(unit.program.files);
    transferAll(unit.program.missingFiles);
    transferAll(unit.program.records);
    transferAll(unit.program.globals);
    transferAll(unit.program.functions);
  }

private:
  template <class List> void transferAll(List &values) {
    bytes.list(values, [&](auto &value) { transfer(value); });
  }

  /// "None" is stored as 0.
  template <class Key> void transferId(Key &id) {
    uint32_t shifted = id.index() + 1;
    bytes.number(shifted);
    if constexpr (Bytes::isReading)
      id = Key(shifted - 1);
  }

  void transfer(Ref<std::string> text) { bytes.text(text); }
  void transfer(Ref<uint32_t> number) { bytes.number(number); }

  void transfer(Ref<Symbol> symbol) {
    bytes.text(symbol.name);
    bytes.number(symbol.linkage);
    bytes.flags(symbol.isFunction);
    bytes.number(symbol.index);
  }

  void transfer(Ref<Initializer> initializer) {
    transferId(initializer.function);
    bytes.number(initializer.priority);
  }

  void transfer(Ref<Unit> unit) {
    bytes.text(unit.path);
    bytes.number(unit.digest);
  }

  void transfer(Ref<SourceLocation> location) {
    transferId(location.file);
    if (!location.file)
      return;
    bytes.difference(location.line, lastLine);
    bytes.number(location.column);
    lastLine = location.line;
  }

  void transfer(Ref<Member> member) {
    bytes.number(member.offset);
    bytes.number(member.size);
    transferId(member.record);
    bytes.flags(member.isArray);
    bytes.number(member.typeHash);
  }

  void transfer(Ref<Record> record) {
    bytes.text(record.name);
    bytes.number(record.size);
    bytes.flags(record.isUnion);
    transferAll(record.members);
  }

  void transfer(Ref<ValueType> type) {
    bytes.number(type.width);
    bytes.flags(type.isSigned, type.isPointer, type.isReadOnly);
  }

  void transferOperand(Ref<Operand> operand, uint32_t user) {
    using Kind = Operand::Kind;
    bytes.number(operand.kind);
    bytes.number(operand.width);
    if (operand.kind == Kind::Register || operand.kind == Kind::Label)
      bytes.difference(operand.index, user);
    if (operand.kind == Kind::Global || operand.kind == Kind::Function)
      bytes.number(operand.index);
    if (operand.kind == Kind::Global || operand.kind == Kind::Integer)
      bytes.signedNumber(operand.value);
  }

  void transfer(Ref<InitialAddress> address) {
    bytes.number(address.offset);
    transferOperand(address.value, 0);
  }

  void transfer(Ref<Global> global) {
    bytes.text(global.name);
    transfer(global.location);
    bytes.number(global.size);
    transferId(global.record);
    bytes.flags(global.isDefined, global.isConstant, global.isStatic, global.isThreadLocal,
                global.isRetained);
    bytes.text(global.bytes);
    transferAll(global.addresses);
  }

  void transfer(Ref<Function> function) {
    bytes.text(function.name);
    transfer(function.location);
    transferId(function.unit);
    bytes.flags(function.isStatic, function.isExported, function.isRetained, function.isNoReturn,
                function.isVariadic, function.isSystem);
    transferAll(function.parameters);
    transfer(function.result);
    transferAll(function.parameterOfArgument);
    uint32_t position = 0;
    bytes.list(function.body, [&](Ref<Instruction> instruction) {
      transferInstruction(instruction, position++, function.operandPool);
    });
    if constexpr (Bytes::isReading) {
      function.body.shrink_to_fit();
      function.operandPool.shrink_to_fit();
    }
  }

  void transferInstruction(Ref<Instruction> instruction, uint32_t position,
                           Ref<std::vector<Operand>> pool) {
    bytes.number(instruction.opcode);
    bytes.number(instruction.width);
    bytes.flags(instruction.isPointer, instruction.isVolatile, instruction.cannotOverflow);
    if (instruction.opcode == Opcode::Offset) {
      transferId(instruction.record);
      bytes.number(instruction.member);
    } else if (instruction.opcode <= Opcode::Store) {
      bytes.number(instruction.size);
    }
    transfer(instruction.location);
    auto each = [&](Ref<Operand> operand) { transferOperand(operand, position); };
    if constexpr (Bytes::isReading) {
      instruction.firstOperand = pool.size();
      bytes.list(pool, each);
      instruction.operandCount = pool.size() - instruction.firstOperand;
    } else {
      bytes.list(llvm::ArrayRef(pool).slice(instruction.firstOperand, instruction.operandCount),
                 each);
    }
  }

  Bytes &bytes;
  uint32_t lastLine = 0;
};

} // namespace

std::string serialize(const UnitModel &unit) {
  ByteWriter writer;
  Format(writer).transfer(unit);
  return modelEnvelope.wrap(writer.bytes);
}

llvm::Expected<std::vector<UnitModel>> deserialize(llvm::StringRef bytes) {
  std::vector<UnitModel> units;
  while (!bytes.empty()) {
    CARETAKER_TAKE(llvm::StringRef payload, modelEnvelope.take(bytes));
    ByteReader reader(payload);
    Format(reader).transfer(units.emplace_back());
    if (!reader.isComplete())
      return modelEnvelope.damaged("it cannot be decoded");
    if (llvm::Error fault = validate(units.back()))
      return modelEnvelope.damaged(llvm::toString(std::move(fault)));
  }
  return units;
}

} // namespace caretaker
