#include "abstract/data/Frames.h"

#include "abstract/data/SymbolSet.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {
namespace {

void passCells(Data &caller, Data &callee, SymbolSet &passed, const CallBoundary &boundary) {
  for (size_t before = SIZE_MAX; before != caller.cells.size();) {
    before = caller.cells.size();
    llvm::erase_if(caller.cells, [&](const Cell &cell) {
      if (!passed.covers(cell.address) || !boundary.isTouched(cell))
        return false;
      passed.add(cell.value);
      callee.cells.push_back(cell);
      return true;
    });
  }
  llvm::erase_if(caller.cells, [&](const Cell &cell) {
    if (!boundary.isWritten(cell))
      return false;
    if (boundary.passesWritten) {
      passed.add(cell.address);
      passed.add(cell.value);
      callee.cells.push_back(cell);
    }
    return true;
  });
}

} // namespace

Data enterFrame(Terms &terms, Data &caller, decltype(Data::registers) parameters,
                const CallBoundary &boundary) {
  Data callee{.registers = std::move(parameters),
              .object = std::exchange(caller.object, {}),
              .threaded = std::exchange(caller.threaded, {}),
              .symbolCount = caller.symbolCount};
  SymbolSet passed(terms);
  passed.add(callee.object);
  for (auto [place, value] : callee.registers)
    passed.add(value);
  passCells(caller, callee, passed, boundary);
  for (Fact fact : caller.facts.list)
    if (passed.covers(fact.term))
      callee.facts.list.push_back(fact);

  // A widened value is an input too, so the caller gets the exact one back.
  llvm::SmallDenseMap<TermId, TermId, 4> exactValues;
  auto widen = [&](TermId &value, uint32_t place, const Cell *cell) {
    TermId wider = boundary.widen(callee, value, place, cell);
    if (wider != value)
      exactValues[wider] = std::exchange(value, wider);
  };
  for (auto &[place, value] : callee.registers)
    widen(value, place.number(), nullptr);
  for (Cell &cell : callee.cells)
    if (cell.kind == Cell::Kind::Value)
      widen(cell.value, 0, &cell);

  SymbolSet kept(terms);
  for (auto [place, value] : caller.registers)
    kept.add(value);
  for (const Cell &cell : caller.cells) {
    kept.add(cell.address);
    kept.add(cell.value);
  }
  for (TermId input : caller.inputs)
    kept.add(input);
  for (auto [wider, exact] : exactValues)
    kept.add(exact);

  // A fact that relates what is passed to what is kept must outlast the call.
  SymbolSet ownSymbols = kept;
  for (Fact fact : caller.facts.list)
    if (!passed.covers(fact.term) && ownSymbols.touches(fact.term))
      kept.add(fact.term);

  if (boundary.passesWritten)
    for (const Cell &cell : callee.cells)
      terms.forEachSymbol(cell.address, [&](TermId symbol) {
        if (kept.covers(symbol) && !llvm::is_contained(callee.inputs, symbol))
          callee.inputs.push_back(symbol);
      });
  llvm::SmallVector<TermId> originals = callee.canonicalize(terms, boundary.level);
  callee.inputs.clear();
  for (auto [number, original] : llvm::enumerate(originals)) {
    TermId binding = kept.covers(original) ? original : exactValues.lookup(original);
    if (!binding)
      continue;
    caller.set(Register::binding(callee.inputs.size()), binding);
    callee.inputs.push_back(terms.symbol(terms[original].sort, terms[original].width, number));
  }
  return callee;
}

bool leaveFrame(Terms &terms, Data &caller, const Data &callee) {
  llvm::SmallVector<TermId, 16> images(callee.symbolCount);
  llvm::SmallVector<std::pair<TermId, TermId>> equalities;
  llvm::SmallVector<std::pair<TermId, Sort>> changedSorts;
  for (auto [number, input] : llvm::enumerate(callee.inputs)) {
    TermId binding = caller.take(Register::binding(number));
    const Term &term = terms[input];
    const Term &bound = terms[binding];
    if (!term.isSymbol() || images[term.value] || (term.isAddress() && !bound.isAddress())) {
      equalities.emplace_back(binding, input);
      continue;
    }
    images[term.value] = binding;
    if (bound.isSymbol() && bound.sort != term.sort)
      changedSorts.emplace_back(binding, term.sort);
  }
  auto imageOf = [&](TermId term) {
    return !term ? term : terms.rewrite(term, [&](TermId symbol) {
      const Term &old = terms[symbol];
      if (!images[old.value])
        images[old.value] = caller.newSymbol(terms, old.sort, old.width);
      return images[old.value];
    });
  };

  caller.threaded = callee.threaded;
  caller.object = imageOf(callee.object);
  for (auto [place, value] : callee.registers)
    caller.set(place, imageOf(value));
  for (Cell cell : callee.cells) {
    cell.address = imageOf(cell.address);
    cell.value = imageOf(cell.value);
    caller.cells.push_back(cell);
  }

  // The demands wait among the inputs, where each substitution reaches them.
  llvm::SmallVector<ValueSet> demands;
  size_t inputCount = caller.inputs.size();
  for (Fact fact : callee.facts.list) {
    caller.inputs.push_back(imageOf(fact.term));
    demands.push_back(terms[fact.values]);
  }
  for (auto [binding, input] : equalities) {
    caller.inputs.push_back(terms.binary(Opcode::Equal, binding, imageOf(input)));
    demands.push_back(ValueSet::only(1, true));
  }
  for (auto [symbol, sort] : changedSorts)
    caller.changeSort(terms, symbol, sort);
  for (auto [number, values] : llvm::enumerate(demands))
    if (!caller.assume(terms, caller.inputs[inputCount + number], values))
      return false;
  caller.inputs.truncate(inputCount);
  return true;
}

} // namespace caretaker
