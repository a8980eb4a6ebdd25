#include "abstract/data/Effects.h"

namespace caretaker {

/// A number of bytes, or 0 if it is not known or is too large for a cell.
static uint32_t byteCount(const Terms &terms, TermId count) {
  uint64_t bytes = count ? terms.constantOf(count).value_or(0) : 0;
  return bytes <= INT32_MAX ? bytes : 0;
}

/// The operands are destination, source or byte, and length.
static void copyOrFill(const Question &question, Terms &terms, Cells &cells, Site site, bool copies,
                       OperandTerms operand, uint32_t origin) {
  const ProgramIndex &index = *question.index;
  Memory memory(terms, index.program(), index.pointers());
  Access access{terms.whenNonNull(operand(0)), byteCount(terms, operand(2)),
                index.pointers().regionOf(site), origin};
  if (copies)
    memory.copy(cells, access,
                question.isSourceShared(site) ? TermId() : terms.whenNonNull(operand(1)));
  else
    memory.fill(cells, access, operand(1));
}

void applyWrite(const Question &question, Terms &terms, Cells &cells, Site site,
                OperandTerms operand, uint32_t origin) {
  const ProgramIndex &index = *question.index;
  const Instruction &instruction = index.instruction(site);
  if (instruction.opcode == Opcode::Store) {
    Memory memory(terms, index.program(), index.pointers());
    memory.store(
        cells,
        {terms.whenNonNull(operand(0)), instruction.size, index.pointers().regionOf(site), origin},
        operand(1));
  } else if (instruction.opcode == Opcode::CopyMemory || instruction.opcode == Opcode::FillMemory) {
    copyOrFill(question, terms, cells, site, instruction.opcode == Opcode::CopyMemory, operand,
               origin);
  } else {
    llvm::erase_if(cells,
                   [&](const Cell &cell) { return index.pointers().mayWrite(site, cell.region); });
  }
}

static bool isOnlyCallee(const ProgramIndex &index, const Invocation &call) {
  return call.cause == Cause::Instruction && call.callee &&
         index.operands(call.site)[0].kind == Operand::Kind::Function;
}

void applyCall(const Question &question, Terms &terms, Cells &cells, const Invocation &call,
               OperandTerms argument, uint32_t origin) {
  const ProgramIndex &index = *question.index;
  Behaviour::Memory effect = index.behaviour(call.callee).memory;
  bool copies = effect == Behaviour::Memory::Copies;
  if ((copies || effect == Behaviour::Memory::Fills) && isOnlyCallee(index, call))
    return copyOrFill(question, terms, cells, call.site, copies, argument, origin);

  const Pointers &pointers = index.pointers();
  bool hasBody = call.callee && index.function(call.callee).hasBody();
  bool isAtSite = call.cause == Cause::Instruction || call.cause == Cause::Callback;
  std::optional<uint32_t> written = index.behaviour(call.callee).writtenArgument;
  TermId destination =
      written && isOnlyCallee(index, call) ? terms.whenNonNull(argument(*written)) : TermId();
  llvm::erase_if(cells, [&](const Cell &cell) {
    // Only Fresh memory is sure to be neither errno nor the library's.
    if (destination && terms[terms.baseOf(cell.address)].sort == Sort::Fresh &&
        terms.areInDifferentObjects(destination, cell.address))
      return false;
    return hasBody ? pointers.mayWrite(call.callee, cell.region)
                   : !isAtSite || pointers.mayWrite(call.site, cell.region);
  });
}

bool isCopy(const ProgramIndex &index, Site site) {
  Opcode opcode = index.instruction(site).opcode;
  if (opcode != Opcode::Call)
    return opcode == Opcode::CopyMemory;
  Operand callee = index.operands(site)[0];
  return callee.kind == Operand::Kind::Function &&
         index.behaviour(callee.function()).memory == Behaviour::Memory::Copies;
}

Cells copiedCells(Terms &terms, const Cells &cells, TermId destination, TermId length) {
  Cells copied;
  if (!destination)
    return copied;
  Terms::Sum start = terms.split(terms.whenNonNull(destination));
  llvm::copy_if(cells, std::back_inserter(copied), [&](const Cell &cell) {
    Terms::Sum place = terms.split(cell.address);
    return cell.kind == Cell::Kind::Value && place.base == start.base &&
           uint64_t(place.offset) - start.offset < byteCount(terms, length);
  });
  return copied;
}

bool examinesString(const ProgramIndex &index, const Invocation &call) {
  Behaviour::Memory effect = index.behaviour(call.callee).memory;
  return (effect == Behaviour::Memory::Compares || effect == Behaviour::Memory::Measures) &&
         isOnlyCallee(index, call);
}

static std::optional<std::string> literalAt(const ProgramIndex &index, Terms &terms,
                                            TermId address) {
  auto place = address ? Memory(terms, index.program(), index.pointers()).placeInGlobal(address)
                       : std::nullopt;
  return place ? index.stringAt(place->first, place->second) : std::nullopt;
}

static TermId resultOnLiterals(const ProgramIndex &index, Terms &terms, const Invocation &call,
                               OperandTerms argument, NewSymbol newSymbol) {
  unsigned width = index.function(call.callee).result.width;
  std::optional<std::string> first = literalAt(index, terms, argument(0));
  if (first && index.behaviour(call.callee).memory == Behaviour::Memory::Measures)
    return terms.constant(width, first->size());
  std::optional<std::string> second = first ? literalAt(index, terms, argument(1)) : std::nullopt;
  if (!second)
    return {};
  if (*first == *second)
    return terms.constant(width, 0);
  // Only the sign is fixed. This is any number from 1 up to half the range, or its negation.
  TermId distance = terms.plus(terms.resize(newSymbol(Sort::Free, width - 2), width, false), 1);
  return *first > *second
             ? distance
             : terms.binary(Opcode::Xor, terms.plus(distance, -1), terms.constant(width, -1));
}

std::optional<Access> answerPlace(const Question &question, Terms &terms, const Invocation &call,
                                  OperandTerms argument) {
  const ProgramIndex &index = *question.index;
  if (!examinesString(index, call) || !argument(0) || question.isShared(call.site))
    return std::nullopt;
  TermId key = terms.address(Term::Kind::Function, call.callee.index());
  if (index.behaviour(call.callee).memory == Behaviour::Memory::Compares) {
    if (!literalAt(index, terms, argument(1)))
      return std::nullopt;
    // A product keeps the literal's own offset apart from the string's.
    key = terms.binary(Opcode::Multiply, argument(1), key);
  }
  return Access{terms.binary(Opcode::Offset, terms.whenNonNull(argument(0)), key),
                index.function(call.callee).result.width / 8U,
                index.pointers().regionOf(call.site)};
}

TermId modelledResult(const ProgramIndex &index, Terms &terms, Cells &cells, const Invocation &call,
                      OperandTerms argument, NewSymbol newSymbol, uint32_t origin) {
  const Behaviour &behaviour = index.behaviour(call.callee);
  if (behaviour.returnedArgument)
    return argument(*behaviour.returnedArgument);
  if (behaviour.returnsFixedAddress)
    return terms.address(Term::Kind::Fixed, call.callee.index());
  if (examinesString(index, call))
    return resultOnLiterals(index, terms, call, argument, newSymbol);
  if (!behaviour.allocates)
    return {};

  TermId address = newSymbol(Sort::Fresh, terms.pointerWidth());
  if (behaviour.memory == Behaviour::Memory::AllocatesZeros && isOnlyCallee(index, call)) {
    uint64_t bytes = uint64_t(byteCount(terms, argument(0))) * byteCount(terms, argument(1));
    Memory(terms, index.program(), index.pointers())
        .fill(cells,
              {address, byteCount(terms, terms.constant(64, bytes)),
               index.pointers().regionOf(call.site), origin},
              terms.constant(8, 0));
  }
  return terms.select(newSymbol(Sort::Free, 1), address, terms.constant(terms.pointerWidth(), 0));
}

ValueSet resultRange(const ProgramIndex &index, FunctionId callee, unsigned width) {
  const auto &range = index.behaviour(callee).resultRange;
  if (!range)
    return ValueSet::all(width);
  return ValueSet::between(width, std::max(range->first, llvm::minIntN(width)),
                           std::min(range->second, llvm::maxIntN(width)));
}

bool isStable(const Question &question, const Terms &terms, Site load, TermId address) {
  if (!address || question.isShared(load))
    return false;
  if (!question.index->instruction(load).isVolatile)
    return true;
  // A device or a debugger may write any volatile memory that it can know the address of.
  const Term &base = terms[terms.baseOf(address)];
  return base.kind != Term::Kind::Global && base.isAddress();
}

} // namespace caretaker
