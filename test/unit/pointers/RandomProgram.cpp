#include "pointers/RandomProgram.h"

namespace caretaker {
namespace {

constexpr unsigned recordCount = 3, globalCount = 3, bodyCount = 4, parameterCount = 2;
constexpr ValueType pointer{.width = 64, .isPointer = true};

Operand integer(int64_t value) { return {Operand::Kind::Integer, 64, 0, value}; }
Operand named(FunctionId id) { return {Operand::Kind::Function, 64, id.index()}; }

class Generator {
public:
  Generator(std::mt19937 &random, bool callsUnknownCode)
      : random(random), callsUnknownCode(callsUnknownCode) {}

  Program generate() {
    for (unsigned count = 0; count < recordCount; ++count)
      addRecord();
    for (unsigned count = 0; count < globalCount; ++count) {
      RecordId record(below(recordCount));
      program.globals.add({.name = "g",
                           .size = program.records[record].size * (1 + below(2)),
                           .record = record,
                           .isDefined = true,
                           .isStatic = true});
    }
    for (Global &global : program.globals)
      for (uint64_t offset = 0; offset < global.size; offset += 8)
        if (below(3) == 0)
          global.addresses.push_back({offset, constant()});
    for (auto [name, count] : {std::pair{"malloc", 1}, {"realloc", 2}, {"memcpy", 3}})
      program.functions.add({.name = name,
                             .isSystem = true,
                             .parameters = std::vector(count, pointer),
                             .result = pointer});
    for (unsigned count = 0; count < bodyCount; ++count)
      addFunction(count == 0 ? "main" : "f");
    program.functions.add(
        {.name = "unknown", .isSystem = true, .parameters = {pointer}, .result = pointer});
    return std::move(program);
  }

private:
  unsigned below(size_t limit) { return random() % limit; }

  void addRecord() {
    Record record{.name = "s" + std::to_string(program.records.size())};
    for (unsigned count = 1 + below(3); count > 0; --count) {
      Member member{.offset = record.size, .size = 8, .typeHash = random()};
      if (!program.records.empty() && below(4) == 0) {
        member.record = RecordId(below(program.records.size()));
        member.size = program.records[member.record].size;
      }
      member.isArray = below(4) == 0;
      member.size *= member.isArray ? 2 : 1;
      record.size += member.size;
      record.members.push_back(member);
    }
    program.records.add(std::move(record));
  }

  Operand constant() {
    if (below(3) == 0)
      return named(FunctionId(below(known::main.index() + bodyCount)));
    GlobalId global(below(globalCount));
    int64_t offset = below(2) ? 0 : 8 * below(program.globals[global].size / 8);
    return {Operand::Kind::Global, 64, global.index(), offset};
  }

  Operand value() {
    return values.empty() || below(6) == 0 ? constant() : values[below(values.size())];
  }
  int64_t typeSize() { return below(3) ? program.records[RecordId(below(recordCount))].size : 8; }

  Instruction &add(Opcode opcode, std::vector<Operand> operands, bool hasResult = true) {
    InstructionId id = function.body.add({.opcode = opcode,
                                          .width = static_cast<uint8_t>(hasResult ? 64 : 0),
                                          .isPointer = hasResult,
                                          .size = 8,
                                          .firstOperand = uint32_t(function.operandPool.size()),
                                          .operandCount = uint32_t(operands.size())});
    llvm::append_range(function.operandPool, operands);
    if (hasResult)
      values.push_back({Operand::Kind::Register, 64, id.index()});
    return function.body[id];
  }

  void addMember() {
    RecordId record(below(recordCount));
    uint32_t member = below(program.records[record].members.size());
    Instruction &offset =
        add(Opcode::Offset, {value(), integer(program.records[record].members[member].offset)});
    offset.record = record;
    offset.member = member;
  }

  void addInstruction() {
    Operand index{Operand::Kind::Unknown, 64};
    switch (below(callsUnknownCode ? 22 : 20)) {
    case 0: add(Opcode::Alloca, {}).size = 2 * typeSize(); break;
    case 1: add(Opcode::Call, {named(known::malloc), integer(0)}); break;
    case 2: add(Opcode::Call, {named(known::realloc), value(), integer(0)}); break;
    case 3: add(Opcode::Call, {named(known::memcpy), value(), value(), index}); break;
    case 4: add(Opcode::CopyMemory, {value(), value(), integer(typeSize())}, false); break;
    case 5: add(Opcode::Call, {value(), value(), below(2) ? value() : integer(8)}); break;
    case 6:
      add(Opcode::Call,
          {named(FunctionId(known::main.index() + below(bodyCount))), value(), value()});
      break;
    case 7: add(Opcode::Offset, {value(), integer(below(3) ? typeSize() : -typeSize())}); break;
    case 8: add(Opcode::Offset, {value(), integer(0), index, integer(typeSize())}); break;
    case 9: add(Opcode::Select, {index, value(), value()}); break;
    case 10: add(Opcode::Add, {value(), below(2) ? index : integer(typeSize())}); break;
    case 11:
    case 12:
    case 13: addMember(); break;
    case 14:
    case 15:
    case 16: add(Opcode::Load, {value()}); break;
    case 20:
    case 21: add(Opcode::Call, {named(known::unknown), value()}); break;
    default: add(Opcode::Store, {value(), value()}, false); break;
    }
  }

  void addFunction(std::string name) {
    function = {.name = std::move(name),
                .parameters = std::vector(parameterCount, pointer),
                .result = pointer};
    values.clear();
    for (unsigned count = 0; count < parameterCount; ++count)
      add(Opcode::Parameter, {});
    for (unsigned count = 2 + below(24); count > 0; --count)
      addInstruction();
    add(Opcode::Return, {value()}, false);
    program.functions.add(std::move(function));
  }

  std::mt19937 &random;
  bool callsUnknownCode;
  Program program;
  Function function;
  std::vector<Operand> values;
};

} // namespace

Program randomProgram(std::mt19937 &random, bool callsUnknownCode) {
  return Generator(random, callsUnknownCode).generate();
}

} // namespace caretaker
