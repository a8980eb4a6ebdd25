#include "abstract/data/Evaluate.h"

#include <llvm/Support/xxhash.h>

#include <map>

namespace caretaker {

TermId constantOperand(Terms &terms, Operand operand) {
  if (operand.width == 0)
    return {};
  switch (operand.kind) {
  case Operand::Kind::Integer: return terms.constant(operand.width, operand.value);
  case Operand::Kind::Global:
  case Operand::Kind::Function: {
    bool isGlobal = operand.kind == Operand::Kind::Global;
    TermId start =
        terms.address(isGlobal ? Term::Kind::Global : Term::Kind::Function, operand.index);
    return terms.resize(terms.plus(start, operand.value), operand.width, false);
  }
  default: return {};
  }
}

bool isPure(Opcode opcode) { return opcode >= Opcode::Offset && opcode <= Opcode::Select; }

static TermId evaluateOffset(Terms &terms, unsigned width, llvm::ArrayRef<TermId> operands) {
  auto wide = [&](size_t i) { return terms.resize(operands[i], width, true); };
  TermId address = terms.binary(Opcode::Offset, wide(0), wide(1));
  for (size_t i = 2; i + 1 < operands.size(); i += 2)
    address =
        terms.binary(Opcode::Offset, address, terms.binary(Opcode::Multiply, wide(i), wide(i + 1)));
  return address;
}

TermId evaluatePure(Terms &terms, const Instruction &instruction, llvm::ArrayRef<TermId> operands) {
  if (instruction.width == 0 || llvm::is_contained(operands, TermId()))
    return {};
  switch (instruction.opcode) {
  case Opcode::Offset: return evaluateOffset(terms, instruction.width, operands);
  case Opcode::ZeroExtend:
  case Opcode::SignExtend:
  case Opcode::Truncate:
  case Opcode::Copy:
    return terms.resize(operands[0], instruction.width, instruction.opcode == Opcode::SignExtend);
  case Opcode::Select: return terms.select(terms.isNonZero(operands[0]), operands[1], operands[2]);
  default:
    if (terms[operands[0]].width != terms[operands[1]].width)
      return {};
    return terms.binary(instruction.opcode, operands[0], operands[1]);
  }
}

std::optional<std::pair<TermId, ValueSet>>
overflowGuard(const Terms &terms, const Instruction &instruction, llvm::ArrayRef<TermId> operands) {
  bool isSum = instruction.opcode == Opcode::Add;
  if (!instruction.cannotOverflow || (!isSum && instruction.opcode != Opcode::Subtract) ||
      llvm::is_contained(operands, TermId()))
    return std::nullopt;
  size_t fixed = isSum && terms.constantOf(operands[0]) ? 0 : 1;
  std::optional<uint64_t> amount = terms.constantOf(operands[fixed]);
  unsigned width = instruction.width;
  if (!amount || *amount == signBit(width) || terms.constantOf(operands[1 - fixed]))
    return std::nullopt;
  int64_t added = llvm::SignExtend64(isSum ? *amount : -*amount, width);
  uint64_t lowest = signBit(width);
  uint64_t highest = lowest - 1;
  return std::pair(operands[1 - fixed], added >= 0
                                            ? ValueSet::between(width, lowest, highest - added)
                                            : ValueSet::between(width, lowest - added, highest));
}

std::vector<std::pair<InstructionId, ValueSet>> waysOut(const Function &function,
                                                        InstructionId branch) {
  llvm::ArrayRef<Operand> operands = function.operands(branch);
  unsigned width = operands[0].width;
  // A Branch is a Switch whose one case is 0.
  std::map<InstructionId, llvm::SmallVector<uint64_t>> cases;
  if (function.body[branch].opcode == Opcode::Branch)
    cases[operands[2].instruction()].push_back(0);
  for (size_t i = 2; i + 1 < operands.size(); i += 2)
    cases[operands[i + 1].instruction()].push_back(operands[i].value);
  cases.erase(operands[1].instruction());

  llvm::SmallVector<uint64_t> listed;
  for (const auto &[target, values] : cases)
    listed.append(values);
  std::vector<std::pair<InstructionId, ValueSet>> ways;
  ways.emplace_back(operands[1].instruction(), ValueSet::listed(width, listed).complement());
  for (const auto &[target, values] : cases)
    ways.emplace_back(target, ValueSet::listed(width, values));
  return ways;
}

TermId setJumpResult(Terms &terms, TermId value, unsigned width) {
  value = terms.resize(value, width, true);
  return terms.select(terms.isNonZero(value), value, terms.constant(width, 1));
}

namespace {

/// Evaluates with C's integer promotions and usual arithmetic conversions.
class ConditionEvaluator {
public:
  ConditionEvaluator(Terms &terms, const ProgramIndex &index, const Invocation &call,
                     const CallValues &values)
      : terms(terms), index(index), call(call), values(values) {}

  TermId truthOf(const Expression &expression) {
    Value value = evaluate(expression);
    return value.term ? terms.isNonZero(value.term) : values.unknownTruth();
  }

private:
  using Kind = Expression::Kind;
  static constexpr unsigned intWidth = 32;

  struct Value {
    TermId term;
    bool isSigned = true;
  };

  unsigned widthOf(Value value) const { return terms[value.term].width; }
  Value fromTruth(TermId truth) { return {terms.resize(truth, intWidth, false)}; }

  Value evaluate(const Expression &expression) {
    auto slot = static_cast<Slot>(expression.value);
    switch (expression.kind) {
    case Kind::Integer:
      return {terms.constant(llvm::isInt<intWidth>(expression.value) ? intWidth : 64,
                             expression.value)};
    case Kind::Value:
      return promoted(values.valueOf(slot), call.typeOf(index.program(), slot)->isSigned);
    case Kind::IsString: return fromTruth(isString(slot, expression.text));
    case Kind::IsRecursiveMutex: {
      std::optional<PlacedOperand> mutex = call.operandOf(index.program(), slot);
      if (TermId pointer = values.valueOf(slot); mutex && pointer)
        if (auto [base, offset] = terms.split(pointer); terms[base].kind == Term::Kind::Global)
          mutex->operand = {Operand::Kind::Global, terms[base].width,
                            static_cast<uint32_t>(terms[base].value), offset};
      return fromTruth(terms.truth(
          mutex && index.pointers().mayBeRecursiveMutex(mutex->function, mutex->operand)));
    }
    case Kind::IsScheduled: return fromTruth(values.unknownTruth());
    case Kind::Not: return fromTruth(terms.negation(truthOf(expression.operands[0])));
    case Kind::And:
    case Kind::Or: {
      TermId left = truthOf(expression.operands[0]);
      return fromTruth(terms.binary(expression.kind == Kind::And ? Opcode::And : Opcode::Or, left,
                                    truthOf(expression.operands[1])));
    }
    case Kind::Negate:
      return arithmetic(Kind::Subtract, {terms.constant(intWidth, 0)},
                        evaluate(expression.operands[0]));
    case Kind::Complement:
      return arithmetic(Kind::BitXor, evaluate(expression.operands[0]),
                        {terms.constant(intWidth, allOnes(intWidth))});
    default: {
      Value left = evaluate(expression.operands[0]);
      return arithmetic(expression.kind, left, evaluate(expression.operands[1]));
    }
    }
  }

  Value promoted(TermId term, bool isSigned) {
    if (term && terms[term].width < intWidth)
      return {terms.resize(term, intWidth, isSigned)};
    return {term, isSigned};
  }

  TermId isString(Slot slot, llvm::StringRef text) {
    TermId pointer = values.valueOf(slot);
    if (pointer && terms.constantOf(pointer) == 0U)
      return terms.truth(false);
    if (pointer)
      if (auto [base, offset] = terms.split(pointer); terms[base].kind == Term::Kind::Global)
        if (std::optional<std::string> held = index.stringAt(GlobalId(terms[base].value), offset))
          return terms.truth(*held == text);
    return terms.binary(Opcode::Equal, values.textOf(slot),
                        terms.constant(64, llvm::xxh3_64bits(text)));
  }

  Value arithmetic(Kind kind, Value left, Value right) {
    if (!left.term || !right.term)
      return {};
    bool isShift = kind == Kind::ShiftLeft || kind == Kind::ShiftRight;
    unsigned width = isShift ? widthOf(left) : std::max(widthOf(left), widthOf(right));
    bool isSigned = (left.isSigned || widthOf(left) < width) &&
                    (isShift || right.isSigned || widthOf(right) < width);
    TermId first = terms.resize(left.term, width, left.isSigned);
    TermId second = terms.resize(right.term, width, right.isSigned);
    if (kind == Kind::Greater || kind == Kind::GreaterEqual)
      std::swap(first, second);
    TermId result = terms.binary(opcodeOf(kind, isSigned), first, second);
    return terms[result].width == 1 ? fromTruth(result) : Value{result, isSigned};
  }

  static Opcode opcodeOf(Kind kind, bool isSigned) {
    switch (kind) {
    case Kind::Add: return Opcode::Add;
    case Kind::Subtract: return Opcode::Subtract;
    case Kind::Multiply: return Opcode::Multiply;
    case Kind::Divide: return isSigned ? Opcode::SignedDivide : Opcode::UnsignedDivide;
    case Kind::Remainder: return isSigned ? Opcode::SignedRemainder : Opcode::UnsignedRemainder;
    case Kind::ShiftLeft: return Opcode::ShiftLeft;
    case Kind::ShiftRight: return isSigned ? Opcode::SignedShiftRight : Opcode::UnsignedShiftRight;
    case Kind::BitAnd: return Opcode::And;
    case Kind::BitOr: return Opcode::Or;
    case Kind::BitXor: return Opcode::Xor;
    case Kind::Equal: return Opcode::Equal;
    case Kind::NotEqual: return Opcode::NotEqual;
    case Kind::Less:
    case Kind::Greater: return isSigned ? Opcode::SignedLess : Opcode::UnsignedLess;
    default: return isSigned ? Opcode::SignedLessEqual : Opcode::UnsignedLessEqual;
    }
  }

  Terms &terms;
  const ProgramIndex &index;
  const Invocation &call;
  const CallValues &values;
};

} // namespace

TermId evaluateCondition(Terms &terms, const ProgramIndex &index, const Invocation &call,
                         const Expression &condition, const CallValues &values) {
  return ConditionEvaluator(terms, index, call, values).truthOf(condition);
}

} // namespace caretaker
