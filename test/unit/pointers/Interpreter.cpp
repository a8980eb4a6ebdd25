#include "pointers/Interpreter.h"

#include "pointers/RandomProgram.h"

namespace caretaker {
namespace {

constexpr unsigned deepestCall = 4, longestRun = 3000;
constexpr int64_t heapSize = 96;

/// A pointer, a function, or null.
struct Value {
  std::optional<unsigned> object;
  FunctionId function;
  int64_t offset = 0;
  /// The array that it must stay in.
  int64_t low = 0, high = 0;
  /// Whether it may be used without naming a member, and the struct that it points to.
  bool isScalar = false;
  RecordId record;
};

struct Object {
  int64_t size = 0;
  /// Of its elements; the first member named decides it for locals and the heap.
  RecordId record;
  bool isAlive = true;
  std::map<int64_t, Value> contents;
};

class Interpreter {
public:
  Interpreter(const Program &program, bool obeysTypes, std::mt19937 &random)
      : program(program), obeysTypes(obeysTypes), random(random) {
    for (const Global &global : program.globals)
      objects.push_back({static_cast<int64_t>(global.size), global.record});
    for (GlobalId id : program.globals.ids())
      for (const InitialAddress &initial : program.globals[id].addresses)
        objects[id.index()].contents[initial.offset] = valueOf(initial.value);
  }

  Observations run() {
    while (steps < longestRun)
      call(known::main, {{}, {}});
    return std::move(seen);
  }

private:
  struct Frame {
    Site site;
    IdVector<InstructionId, Value> values;
    size_t firstObject = 0;
    std::vector<unsigned> locals;
  };

  Value valueOf(Operand operand) const {
    if (operand.kind == Operand::Kind::Register)
      return frames.back().values[operand.instruction()];
    if (operand.kind == Operand::Kind::Function)
      return {.function = operand.function()};
    if (operand.kind != Operand::Kind::Global)
      return {};
    // Inside a global, the constant stands for a scalar member that the compiler folded.
    const Object &object = objects[operand.index];
    if (operand.value != 0)
      return {operand.index, {}, operand.value, operand.value, operand.value + 8, true};
    return {operand.index, {}, 0, 0, object.size, true, object.record};
  }

  Value allocate(int64_t size) {
    objects.push_back({size});
    return {objects.size() - 1, {}, 0, 0, size};
  }

  bool isValid(const Value &pointer, int64_t size) const {
    return pointer.object && objects[*pointer.object].isAlive && pointer.offset >= pointer.low &&
           pointer.offset + size <= pointer.high;
  }

  Value select(Value pointer, RecordId id, uint32_t index) {
    const Record &record = program.records[id];
    if (!isValid(pointer, record.size))
      return {};
    if (Object &object = objects[*pointer.object]; !object.record && pointer.offset == 0)
      object.record = id;
    if (!pointer.record && !pointer.isScalar && pointer.offset == 0)
      pointer.record = objects[*pointer.object].record;
    // A pointer to a struct is also one to its first member.
    RecordId actual = pointer.record;
    while (actual && actual != id)
      actual = program.records[actual].members[0].record;
    if (obeysTypes && !actual)
      return {};
    const Member &member = record.members[index];
    pointer.offset += member.offset;
    pointer.record = member.record;
    pointer.isScalar = true;
    if (member.isArray || obeysTypes) {
      pointer.low = pointer.offset;
      pointer.high = pointer.offset + member.size;
    }
    return pointer;
  }

  Value move(Value pointer, int64_t bytes) const {
    int64_t element = pointer.record ? program.records[pointer.record].size : 8;
    pointer.offset += bytes;
    bool fitsType = pointer.isScalar && bytes % element == 0;
    return isValid(pointer, 0) && (fitsType || !obeysTypes) ? pointer : Value();
  }

  void touch(const Value &pointer, int64_t offset, bool isWrite, bool isRegion) {
    Observations::Place place{*pointer.object, pointer.offset + offset};
    if (isRegion)
      seen.accesses[place].insert(frames.back().site);
    for (size_t depth = 0; depth < frames.size(); ++depth) {
      bool isInnermost = depth + 1 == frames.size();
      if (isWrite && (isInnermost || place.first < frames[depth + 1].firstObject))
        seen.writers[place].insert(frames[depth].site);
      if (!isWrite && place.first < frames[depth].firstObject)
        seen.readers[place].insert(frames[depth].site.function);
    }
    if (isWrite && place.first < program.globals.size())
      seen.writtenGlobals.insert({GlobalId(place.first), place.second});
  }

  Value *cellAt(const Value &pointer, bool isWrite) {
    if (!isValid(pointer, 8) || (obeysTypes && !pointer.isScalar))
      return nullptr;
    touch(pointer, 0, isWrite, true);
    return &objects[*pointer.object].contents[pointer.offset];
  }

  void copy(const Value &to, const Value &from, int64_t size) {
    if (!isValid(to, size) || !isValid(from, size))
      return;
    int64_t element = to.record ? program.records[to.record].size : 8;
    if (obeysTypes &&
        (!to.isScalar || !from.isScalar || to.record != from.record || size % element))
      return;
    std::map<int64_t, Value> source = objects[*from.object].contents;
    for (int64_t offset = 0; offset < size; offset += 8) {
      touch(from, offset, false, false);
      touch(to, offset, true, true);
      objects[*to.object].contents[to.offset + offset] = source[from.offset + offset];
    }
  }

  /// Keeps what it is given. It reads, writes and returns what it has kept.
  Value callUnknown(const Value &given) {
    kept.push_back(given);
    auto any = [&] { return kept[random() % kept.size()]; };
    if (Value pointer = any(); isValid(pointer, 8) && pointer.isScalar) {
      Value &cell = objects[*pointer.object].contents[pointer.offset];
      kept.push_back(cell);
      touch(pointer, 0, true, false);
      cell = any();
    }
    return any();
  }

  Value callLibrary(FunctionId callee, const std::vector<Value> &arguments) {
    if (callee == known::unknown)
      return callUnknown(arguments[0]);
    if (callee == known::memcpy) {
      copy(arguments[0], arguments[1], 8 * (1 + random() % 4));
      return arguments[0];
    }
    if (callee == known::malloc || !arguments[0].object)
      return allocate(heapSize);
    return arguments[0];
  }

  Value call(FunctionId id, const std::vector<Value> &arguments) {
    const Function &function = program.functions[id];
    if (!function.hasBody())
      return callLibrary(id, arguments);
    frames.push_back(
        {{id, {}}, IdVector<InstructionId, Value>(function.body.size()), objects.size()});
    llvm::copy(arguments, frames.back().values.begin());
    for (unsigned round = 1 + random() % 3; round > 0; --round)
      for (size_t at = arguments.size(); at + 1 < function.body.size(); ++at, ++steps) {
        Site site = frames.back().site = {id, InstructionId(at)};
        Value result = steps < longestRun && random() % 8 ? execute(site) : Value();
        frames.back().values[site.instruction] = result;
        if (result.object && result.offset < result.high)
          seen.holders[{*result.object, result.offset}].insert(site);
      }
    Value result = valueOf(function.operands(InstructionId(function.body.size() - 1))[0]);
    for (unsigned local : frames.back().locals)
      objects[local].isAlive = false;
    frames.pop_back();
    return result;
  }

  Value executeCall(Site site, llvm::ArrayRef<Operand> operands) {
    FunctionId callee = valueOf(operands[0]).function;
    if (!callee || frames.size() > deepestCall ||
        program.functions[callee].parameters.size() != operands.size() - 1)
      return {};
    seen.calls.insert({site, callee});
    std::vector<Value> arguments;
    for (Operand operand : operands.drop_front())
      arguments.push_back(valueOf(operand));
    return call(callee, arguments);
  }

  Value execute(Site site) {
    const Instruction &instruction = program.functions[site.function].body[site.instruction];
    llvm::ArrayRef<Operand> operands = program.functions[site.function].operands(site.instruction);
    int64_t index = static_cast<int64_t>(random() % 4) - 1;
    switch (instruction.opcode) {
    case Opcode::Alloca:
      frames.back().locals.push_back(objects.size());
      return allocate(instruction.size);
    case Opcode::Load:
      if (Value *cell = cellAt(valueOf(operands[0]), false))
        return *cell;
      return {};
    case Opcode::Store:
      if (Value *cell = cellAt(valueOf(operands[0]), true))
        *cell = valueOf(operands[1]);
      return {};
    case Opcode::Offset:
      if (instruction.record)
        return select(valueOf(operands[0]), instruction.record, instruction.member);
      return move(valueOf(operands[0]),
                  operands.size() > 2 ? index * operands[3].value : operands[1].value);
    case Opcode::Add:
      return move(valueOf(operands[0]), operands[1].value ? operands[1].value : index * 8);
    case Opcode::Select: return valueOf(operands[1 + random() % 2]);
    case Opcode::CopyMemory:
      copy(valueOf(operands[0]), valueOf(operands[1]), operands[2].value);
      return {};
    default: return executeCall(site, operands);
    }
  }

  const Program &program;
  bool obeysTypes;
  std::mt19937 &random;
  std::vector<Object> objects;
  std::vector<Frame> frames;
  std::vector<Value> kept;
  unsigned steps = 0;
  Observations seen;
};

} // namespace

Observations interpret(const Program &program, bool obeysTypes, std::mt19937 &random) {
  return Interpreter(program, obeysTypes, random).run();
}

} // namespace caretaker
