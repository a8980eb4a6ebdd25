#include "abstract/data/Identity.h"

#include "abstract/data/Evaluate.h"

namespace caretaker {

Sort sortOfUnknown(const Question &question, bool isByOrigin, FunctionId function,
                   Operand operand) {
  const ProgramIndex &index = *question.index;
  const Instance &instance = question.instance;
  if (isByOrigin)
    return instance.mayHold(index, function, operand) ? Sort::Vague : Sort::Free;
  bool isPointer = operand.kind == Operand::Kind::Register &&
                   index.instruction({function, operand.instruction()}).isPointer;
  return isPointer && instance.address(index) &&
                 !index.pointers().mayPointInto(function, operand, instance.locations.front())
             ? Sort::Apart
             : Sort::Free;
}

TermId asObject(Terms &terms, TermId value, ValueType type) {
  return terms.resize(value, 64, type.isSigned);
}

bool mayBeCopy(const Terms &terms, TermId value, TermId object) {
  return terms.split(value).base != object && terms.anySymbol(value, [&](TermId symbol) {
    return symbol == object || terms[symbol].isVague();
  });
}

bool isApart(const Terms &terms, TermId pointer) {
  const Term &base = terms[terms.baseOf(pointer)];
  return base.isSymbol() && base.sort == Sort::Apart;
}

bool isOwnInstance(Terms &terms, const Question &question, TermId value) {
  const Instance &instance = question.instance;
  return instance.kind == Instance::Kind::Address && instance.locations.size() > 1 &&
         !terms[value].hasSymbols() && llvm::any_of(instance.locations, [&](LocationId location) {
           std::optional<Operand> address = question.index->pointers().addressOf(location);
           return address && constantOperand(terms, *address) == value;
         });
}

TermId compareWithObject(Terms &terms, const Question &question, Site site,
                         llvm::ArrayRef<TermId> operands, TermId object) {
  const ProgramIndex &index = *question.index;
  Opcode opcode = index.instruction(site).opcode;
  auto isObject = [&](TermId operand) { return terms.whenNonNull(operand) == object; };
  if ((opcode != Opcode::Equal && opcode != Opcode::NotEqual) ||
      llvm::count_if(operands, isObject) != 1 ||
      !index.function(question.instance.birth.callee).result.isPointer)
    return {};
  size_t other = isObject(operands[0]);
  if (!operands[other] || terms.constantOf(operands[other]) ||
      question.instance.mayHold(index, site.function, index.operands(site)[other]))
    return {};
  TermId differ =
      terms.binary(Opcode::Or, terms.isNonZero(operands[0]), terms.isNonZero(operands[1]));
  return opcode == Opcode::Equal ? terms.negation(differ) : differ;
}

bool isOutside(const Terms &terms, TermId address) {
  const Term &base = terms[terms.baseOf(address)];
  return base.kind == Term::Kind::Global || base.sort == Sort::Outside ||
         base.sort == Sort::Given || base.sort == Sort::VagueOutside;
}

Sort outsideSort(const Term &loaded) {
  return loaded.isVague() ? Sort::VagueOutside : Sort::Outside;
}

bool handsToThread(const Question &question, Site store) {
  return question.watches.front()->rule().endsWhenShared &&
         question.index->pointers().isVisibleToThreads(store);
}

bool leadsTo(Terms &terms, const Cells &cells, TermId value, TermId object) {
  llvm::SmallVector<TermId> reached = {value};
  for (size_t next = 0; next < reached.size(); ++next) {
    if (terms.withoutCasts(terms.whenNonNull(reached[next])) == terms.withoutCasts(object))
      return true;
    TermId base = terms.baseOf(terms.whenNonNull(reached[next]));
    terms.forEachSymbol(reached[next], [&](TermId symbol) {
      if (!terms[symbol].isAddress() && symbol != base)
        return;
      for (const Cell &cell : cells)
        if (cell.value && terms.baseOf(cell.address) == symbol &&
            !llvm::is_contained(reached, cell.value))
          reached.push_back(cell.value);
    });
  }
  return false;
}

} // namespace caretaker
