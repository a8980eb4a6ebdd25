#include "abstract/data/Widening.h"

namespace caretaker {

uint64_t Widening::formOf(TermId id) const {
  const Term &term = terms[id];
  if (!term.hasSymbols())
    return id.index() + 1;
  uint64_t form = term.isSymbol() ? 0 : static_cast<unsigned>(term.opcode);
  for (TermId operand : term.operands)
    if (operand)
      form = (form * 0x9E3779B97F4A7C15U + formOf(operand)) * 0x9E3779B97F4A7C15U >> 1;
  return form;
}

uint32_t Widening::placeOf(const Cell &cell) const {
  // The top bit keeps it apart from registers.
  return 1U << 31 | cell.region.index();
}

TermId Widening::widen(Data &data, TermId value, Site site, uint32_t place, unsigned level) {
  if (!value || terms[value].isSymbol() || terms[value].isAddress())
    return value;
  unsigned width = terms[value].width;
  if (terms.constantOf(value) && (width == 1 || *terms.constantOf(value) <= 1))
    return value;
  auto &forms = admitted[{site, place}];
  uint64_t form = formOf(value);
  if (forms.contains(form) || (forms.size() < limitAt(level) && forms.insert(form).second))
    return value;

  bool isVague =
      data.threaded.following == Following::ByOrigin && terms.anySymbol(value, [&](TermId symbol) {
        return symbol == data.object || terms[symbol].isVague();
      });
  ValueSet values = data.facts.valuesOf(terms, value);
  TermId symbol = data.newSymbol(terms, isVague ? Sort::Vague : Sort::Free, width);
  ValueSet signs = ValueSet::none(width);
  for (const ValueSet &sign :
       {ValueSet::below(width, 0, true), ValueSet::only(width, 0), ValueSet::above(width, 0, true)})
    if (!(values & sign).isEmpty())
      signs = signs | sign;
  if (!signs.isAll())
    data.facts.list.push_back({symbol, terms.intern(signs)});
  return symbol;
}

} // namespace caretaker
