#include "abstract/data/Terms.h"

namespace caretaker {

size_t hash_value(const Term &term) {
  uint64_t hash = term.value * 64 + term.width;
  hash = hash * 31 + static_cast<unsigned>(term.kind) * 256 +
         static_cast<unsigned>(term.opcode) * 4 + static_cast<unsigned>(term.sort);
  for (TermId operand : term.operands)
    hash = (hash ^ operand.index()) * 0x9E3779B97F4A7C15U;
  return hash ^ hash >> 32;
}

static bool isComparison(Opcode opcode) {
  return opcode == Opcode::Equal || opcode == Opcode::UnsignedLess || opcode == Opcode::SignedLess;
}

static bool isCommutative(Opcode opcode) {
  return opcode == Opcode::Add || opcode == Opcode::Multiply || opcode == Opcode::And ||
         opcode == Opcode::Or || opcode == Opcode::Xor || opcode == Opcode::Equal;
}

/// Nothing where the operation is undefined.
static std::optional<uint64_t> fold(Opcode opcode, unsigned width, uint64_t left, uint64_t right) {
  int64_t signedLeft = llvm::SignExtend64(left, width);
  int64_t signedRight = llvm::SignExtend64(right, width);
  bool divides = right != 0;
  bool dividesSigned = divides && !(left == signBit(width) && signedRight == -1);
  bool shifts = right < width;
  using Result = std::optional<uint64_t>;
  switch (opcode) {
  case Opcode::Add: return left + right;
  case Opcode::Multiply: return left * right;
  case Opcode::UnsignedDivide: return divides ? Result(left / right) : std::nullopt;
  case Opcode::SignedDivide: return dividesSigned ? Result(signedLeft / signedRight) : std::nullopt;
  case Opcode::UnsignedRemainder: return divides ? Result(left % right) : std::nullopt;
  case Opcode::SignedRemainder:
    return dividesSigned ? Result(signedLeft % signedRight) : std::nullopt;
  case Opcode::ShiftLeft: return shifts ? Result(left << right) : std::nullopt;
  case Opcode::UnsignedShiftRight: return shifts ? Result(left >> right) : std::nullopt;
  case Opcode::SignedShiftRight: return shifts ? Result(signedLeft >> right) : std::nullopt;
  case Opcode::And: return left & right;
  case Opcode::Or: return left | right;
  case Opcode::Xor: return left ^ right;
  case Opcode::Equal: return left == right;
  case Opcode::UnsignedLess: return left < right;
  case Opcode::SignedLess: return signedLeft < signedRight;
  default: return std::nullopt;
  }
}

std::optional<uint64_t> Terms::constantOf(TermId id) const {
  const Term &term = terms[id];
  return term.kind == Term::Kind::Constant ? std::optional(term.value) : std::nullopt;
}

TermId Terms::leaf(Term::Kind kind, Sort sort, unsigned width, uint64_t value) {
  uint32_t type = static_cast<uint32_t>(kind) << 16 | static_cast<uint32_t>(sort) << 8 | width;
  RecentLeaf &recent = recentLeaves[hashOf(type, value) % recentLeaves.size()];
  if (recent.id && recent.value == value && recent.type == type)
    return recent.id;
  Term term{.kind = kind, .sort = sort, .width = static_cast<uint8_t>(width), .value = value};
  if (term.isSymbol())
    term.symbolBits = value < 63 ? uint64_t(1) << value : Term::highSymbols;
  recent = {value, type, terms.intern(term)};
  return recent.id;
}

TermId Terms::constant(unsigned width, uint64_t value) {
  return leaf(Term::Kind::Constant, Sort::Free, width, value & allOnes(width));
}

TermId Terms::symbol(Sort sort, unsigned width, uint32_t number) {
  return leaf(Term::Kind::Symbol, sort, width, number);
}

TermId Terms::address(Term::Kind kind, uint32_t index) {
  return leaf(kind, Sort::Free, addressWidth, index);
}

TermId Terms::operation(Opcode opcode, unsigned width, std::array<TermId, 3> operands) {
  Term term{.kind = Term::Kind::Operation,
            .opcode = opcode,
            .width = static_cast<uint8_t>(isComparison(opcode) ? 1 : width),
            .operands = operands};
  for (TermId operand : operands)
    if (operand) {
      term.size = llvm::SaturatingAdd(term.size, terms[operand].size);
      term.symbolBits |= terms[operand].symbolBits;
    }
  return terms.intern(term);
}

Terms::Sum Terms::split(TermId id) const {
  const Term &term = terms[id];
  if (term.is(Opcode::Add))
    if (std::optional<uint64_t> offset = constantOf(term.operands[1]))
      return {term.operands[0], llvm::SignExtend64(*offset, term.width)};
  return {id};
}

TermId Terms::baseOf(TermId pointer) const {
  TermId base = split(pointer).base;
  while (terms[base].is(Opcode::Offset))
    base = terms[base].operands[0];
  return base;
}

TermId Terms::rootOf(TermId pointer) const {
  TermId base = baseOf(pointer);
  return terms[base].isAddress() ? base : TermId();
}

bool Terms::areInDifferentObjects(TermId first, TermId second) const {
  TermId firstBase = baseOf(first), secondBase = baseOf(second);
  const Term &one = terms[firstBase], &other = terms[secondBase];
  if (one.isAddress() && other.isAddress())
    return firstBase != secondBase;
  return (one.sort == Sort::Given && other.sort == Sort::Fresh) ||
         (one.sort == Sort::Fresh && other.sort == Sort::Given);
}

TermId Terms::whenNonNull(TermId pointer) {
  if (!pointer)
    return pointer;
  auto [base, offset] = split(pointer);
  const Term &term = terms[base];
  if (term.is(Opcode::Select) && constantOf(term.operands[2]) == 0U)
    return plus(term.operands[1], offset);
  if (term.is(Opcode::Offset))
    return plus(binary(Opcode::Offset, whenNonNull(term.operands[0]), term.operands[1]), offset);
  return pointer;
}

TermId Terms::withoutCasts(TermId id) const {
  while (terms[id].kind == Term::Kind::Operation && !terms[id].operands[1])
    id = terms[id].operands[0];
  return id;
}

TermId Terms::plus(TermId id, uint64_t amount) {
  return amount == 0 ? id : withConstant(Opcode::Add, id, amount & allOnes(terms[id].width));
}

TermId Terms::isNonZero(TermId id) {
  return negation(binary(Opcode::Equal, id, constant(terms[id].width, 0)));
}

bool Terms::isChoiceOfLeaves(TermId id) const {
  const Term &term = terms[id];
  auto isLeaf = [&](TermId arm) { return constantOf(arm) || rootOf(arm); };
  return term.is(Opcode::Select) && isLeaf(term.operands[1]) && isLeaf(term.operands[2]);
}

TermId Terms::mapChoice(TermId choice, llvm::function_ref<TermId(TermId)> apply) {
  const Term &term = terms[choice];
  TermId ifTrue = apply(term.operands[1]);
  return select(term.operands[0], ifTrue, apply(term.operands[2]));
}

TermId Terms::binary(Opcode opcode, TermId left, TermId right) {
  unsigned width = terms[left].width;
  if (opcode == Opcode::NotEqual)
    return negation(binary(Opcode::Equal, left, right));
  if (opcode == Opcode::UnsignedLessEqual)
    return negation(binary(Opcode::UnsignedLess, right, left));
  if (opcode == Opcode::SignedLessEqual)
    return negation(binary(Opcode::SignedLess, right, left));
  if (isCommutative(opcode) && constantOf(left) && !constantOf(right))
    std::swap(left, right);
  if (std::optional<uint64_t> value = constantOf(right))
    return withConstant(opcode, left, *value);

  auto [leftBase, leftOffset] = split(left);
  auto [rightBase, rightOffset] = split(right);
  switch (opcode) {
  case Opcode::Add:
  case Opcode::Offset:
    if (constantOf(left))
      return binary(Opcode::Add, right, left);
    return plus(operation(opcode, width, {leftBase, rightBase}),
                uint64_t(leftOffset) + rightOffset);
  case Opcode::Subtract:
    return plus(leftBase == rightBase ? constant(width, 0)
                                      : operation(opcode, width, {leftBase, rightBase}),
                uint64_t(leftOffset) - rightOffset);
  case Opcode::Equal: return equal(left, right);
  case Opcode::UnsignedLess:
    // Pointers into one object compare as their offsets do, since no object wraps around.
    if (leftBase == rightBase && terms[leftBase].isAddress())
      return truth(leftOffset < rightOffset);
    [[fallthrough]];
  case Opcode::SignedLess:
    if (left == right)
      return truth(false);
    break;
  case Opcode::And:
  case Opcode::Or:
    if (left == right)
      return left;
    break;
  case Opcode::Xor:
    if (left == right)
      return constant(width, 0);
    break;
  default: break;
  }
  return operation(opcode, width, {left, right});
}

TermId Terms::withConstant(Opcode opcode, TermId left, uint64_t right) {
  const Term &term = terms[left];
  unsigned width = term.width;
  if (opcode == Opcode::Subtract)
    return withConstant(Opcode::Add, left, -right & allOnes(width));
  if (opcode == Opcode::Offset)
    opcode = Opcode::Add;
  if (term.kind == Term::Kind::Constant)
    if (std::optional<uint64_t> value = fold(opcode, width, term.value, right))
      return constant(isComparison(opcode) ? 1 : width, *value);
  if (opcode == Opcode::Equal)
    return equalsConstant(left, right);

  bool isRepeated = term.is(opcode) && constantOf(term.operands[1]);
  if (isRepeated && isCommutative(opcode))
    return withConstant(opcode, term.operands[0],
                        *fold(opcode, width, *constantOf(term.operands[1]), right) &
                            allOnes(width));
  switch (opcode) {
  case Opcode::Or:
    if (right == allOnes(width))
      return constant(width, right);
    [[fallthrough]];
  case Opcode::Add:
  case Opcode::Xor:
  case Opcode::ShiftLeft:
  case Opcode::UnsignedShiftRight:
  case Opcode::SignedShiftRight:
    if (right == 0)
      return left;
    break;
  case Opcode::And:
    if (right == allOnes(width))
      return left;
    // Testing a flag that was just set, or another one.
    if (term.is(Opcode::Or))
      if (std::optional<uint64_t> set = constantOf(term.operands[1]))
        return withConstant(Opcode::Or, withConstant(opcode, term.operands[0], right & ~*set),
                            right & *set);
    [[fallthrough]];
  case Opcode::Multiply:
    if (right == 0)
      return constant(width, 0);
    if (right == 1 && opcode == Opcode::Multiply)
      return left;
    break;
  default: break;
  }
  return operation(opcode, width, {left, constant(width, right)});
}

TermId Terms::equalsConstant(TermId left, uint64_t right) {
  const Term &term = terms[left];
  if (term.width == 1)
    return right ? left : negation(left);
  if (right == 0 && rootOf(left))
    return truth(false);
  if (isChoiceOfLeaves(left))
    return mapChoice(left, [&](TermId arm) { return withConstant(Opcode::Equal, arm, right); });
  if (auto [base, offset] = split(left); offset != 0)
    return equalsConstant(base, (right - offset) & allOnes(term.width));
  if (term.is(Opcode::ZeroExtend) || term.is(Opcode::SignExtend)) {
    std::optional<uint64_t> narrow =
        ValueSet::only(term.width, right)
            .narrowed(terms[term.operands[0]].width, term.is(Opcode::SignExtend))
            .single();
    return narrow ? equalsConstant(term.operands[0], *narrow) : truth(false);
  }
  return operation(Opcode::Equal, 1, {left, constant(term.width, right)});
}

TermId Terms::equal(TermId left, TermId right) {
  auto [leftBase, leftOffset] = split(left);
  auto [rightBase, rightOffset] = split(right);
  if (leftBase == rightBase)
    return truth(leftOffset == rightOffset);
  // The end of one object may be the start of another, but a program cannot rely on that.
  if (rootOf(left) && rootOf(right) && rootOf(left) != rootOf(right))
    return truth(false);
  for (auto [choice, other] : {std::pair(left, right), std::pair(right, left)})
    if (isChoiceOfLeaves(choice) && rootOf(other))
      return mapChoice(
          choice, [&, other = other](TermId arm) { return binary(Opcode::Equal, arm, other); });

  const Term &first = terms[left];
  const Term &second = terms[right];
  if ((first.is(Opcode::ZeroExtend) || first.is(Opcode::SignExtend)) && second.is(first.opcode) &&
      terms[first.operands[0]].width == terms[second.operands[0]].width)
    return binary(Opcode::Equal, first.operands[0], second.operands[0]);
  if (rightBase < leftBase)
    return equal(right, left);
  return operation(Opcode::Equal, 1, {leftBase, plus(right, -uint64_t(leftOffset))});
}

TermId Terms::resize(TermId id, unsigned width, bool isSigned) {
  const Term &term = terms[id];
  if (term.width == width)
    return id;
  if (term.kind == Term::Kind::Constant)
    return constant(width, isSigned ? llvm::SignExtend64(term.value, term.width) : term.value);
  bool isExtension = term.is(Opcode::ZeroExtend) || term.is(Opcode::SignExtend);
  if (width < term.width) {
    if (isExtension || term.is(Opcode::Truncate))
      return resize(term.operands[0], width, term.is(Opcode::SignExtend));
    if (auto [base, offset] = split(id); offset != 0)
      return plus(resize(base, width, false), offset);
    return operation(Opcode::Truncate, width, {id});
  }
  if (term.is(Opcode::ZeroExtend) || (isExtension && isSigned))
    return resize(term.operands[0], width, term.is(Opcode::SignExtend));
  return operation(isSigned ? Opcode::SignExtend : Opcode::ZeroExtend, width, {id});
}

TermId Terms::select(TermId condition, TermId ifTrue, TermId ifFalse) {
  if (std::optional<uint64_t> value = constantOf(condition))
    return *value ? ifTrue : ifFalse;
  if (ifTrue == ifFalse)
    return ifTrue;
  if (terms[ifTrue].width == 1 && constantOf(ifTrue) && constantOf(ifFalse))
    return *constantOf(ifTrue) ? condition : negation(condition);
  return operation(Opcode::Select, terms[ifTrue].width, {condition, ifTrue, ifFalse});
}

TermId Terms::rewrite(TermId id, llvm::function_ref<TermId(TermId)> replace) {
  const Term &term = terms[id];
  if (!term.hasSymbols())
    return id;
  if (term.isSymbol())
    return replace(id);
  std::array<TermId, 3> parts = term.operands;
  for (TermId &part : parts)
    if (part)
      part = rewrite(part, replace);
  if (parts == term.operands)
    return id;
  if (parts[2])
    return select(parts[0], parts[1], parts[2]);
  if (parts[1])
    return binary(term.opcode, parts[0], parts[1]);
  return resize(parts[0], term.width, term.is(Opcode::SignExtend));
}

bool Terms::anySymbol(TermId id, llvm::function_ref<bool(TermId)> test) const {
  const Term &term = terms[id];
  if (!term.hasSymbols())
    return false;
  if (term.isSymbol())
    return test(id);
  return llvm::any_of(term.operands, [&](TermId part) { return part && anySymbol(part, test); });
}

void Terms::forEachSymbol(TermId id, llvm::function_ref<void(TermId)> visit) const {
  anySymbol(id, [&](TermId symbol) {
    visit(symbol);
    return false;
  });
}

} // namespace caretaker
