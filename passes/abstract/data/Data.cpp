#include "abstract/data/Data.h"

#include "abstract/data/SymbolSet.h"

namespace caretaker {

/// At level 0: more cells than a rule's proof has needed, yet few enough to copy at each step.
constexpr size_t cellLimit = 48;
/// At level 0: how many pointers deep memory is remembered. It cuts off linked lists.
constexpr unsigned cellDepthLimit = 3;

TermId Data::get(Register place) const {
  for (auto [held, value] : registers)
    if (held == place)
      return value;
  return {};
}

void Data::set(Register place, TermId value) {
  auto *at = llvm::partition_point(registers, [&](auto entry) { return entry.first < place; });
  bool isHeld = at != registers.end() && at->first == place;
  if (isHeld && value)
    at->second = value;
  else if (isHeld)
    registers.erase(at);
  else if (value)
    registers.insert(at, {place, value});
}

TermId Data::take(Register place) {
  TermId value = get(place);
  set(place, {});
  return value;
}

void Data::apply(Terms &terms, const Substitution &substitution) {
  auto update = [&](TermId &term) { term = substitution.apply(terms, term); };
  for (auto &entry : registers)
    update(entry.second);
  for (Cell &cell : cells) {
    update(cell.address);
    update(cell.value);
  }
  llvm::for_each(inputs, update);
  update(object);
}

bool Data::assume(Terms &terms, TermId term, const ValueSet &values) {
  Substitution found;
  if (!facts.restrict(terms, term, values, found,
                      threaded.following == Following::ByOrigin ? object : TermId()))
    return false;
  if (!found.empty())
    apply(terms, found);
  return true;
}

TermId Data::changeSort(Terms &terms, TermId symbol, Sort sort) {
  TermId replacement = newSymbol(terms, sort, terms[symbol].width);
  Substitution change;
  change.add(terms, symbol, replacement);
  apply(terms, change);
  for (Fact &fact : facts.list)
    fact.term = change.apply(terms, fact.term);
  if (terms[symbol].sort == Sort::Fresh)
    facts.list.push_back({replacement, terms.intern(ValueSet::allBut(terms[symbol].width, 0))});
  return replacement;
}

void Data::dropEmptyCells(const Terms &terms) {
  if (cells.empty())
    return;
  llvm::SmallVector<int, 32> uses(symbolCount);
  auto count = [&](TermId term, int change = 1) {
    if (term)
      terms.forEachSymbol(term, [&](TermId symbol) { uses[terms[symbol].value] += change; });
  };
  count(object);
  llvm::for_each(llvm::make_second_range(registers), count);
  llvm::for_each(inputs, count);
  for (Fact fact : facts.list)
    count(fact.term);
  for (const Cell &cell : cells) {
    count(cell.address);
    count(cell.value);
  }
  for (size_t before = SIZE_MAX; std::exchange(before, cells.size()) != cells.size();)
    llvm::erase_if(cells, [&](const Cell &cell) {
      const Term *value = cell.value ? &terms[cell.value] : nullptr;
      if (!value || !value->isSymbol() || value->sort != Sort::Free || uses[value->value] > 1)
        return false;
      count(cell.address, -1);
      return true;
    });
}

void Data::blur(const Terms &terms, unsigned degree) {
  SymbolSet onWay(terms);
  auto leadsOn = [&](TermId term) { return term && onWay.touches(term); };
  onWay.add(object);
  llvm::erase_if(facts.list, [&](Fact fact) {
    return fact.term != object && (degree > 1 || (degree == 1 && !leadsOn(fact.term)));
  });
  SymbolSet ofObject = onWay, constrained(terms);
  for (Fact fact : facts.list) {
    constrained.add(fact.term);
    if (ofObject.touches(fact.term))
      onWay.add(fact.term);
  }
  for (unsigned depth = 0; depth < cellDepthLimit; ++depth)
    for (const Cell &cell : cells)
      if (leadsOn(cell.value))
        onWay.add(cell.address);
  auto isInformative = [&](TermId value) {
    return !value || !terms[value].isSymbol() || terms[value].isAddress() ||
           constrained.covers(value);
  };
  llvm::erase_if(cells, [&](const Cell &cell) {
    return !leadsOn(cell.value) && (degree > 0 || !isInformative(cell.value));
  });
}

namespace {

class Renaming {
public:
  Renaming(Terms &terms, uint32_t symbolCount) : terms(terms), renamed(symbolCount) {}

  TermId rename(TermId term) {
    if (!term || unchanged.covers(term))
      return term;
    return terms.rewrite(term, [&](TermId symbol) {
      const Term &old = terms[symbol];
      if (!renamed[old.value]) {
        renamed[old.value] = terms.symbol(old.sort, old.width, originals.size());
        originals.push_back(symbol);
        reached.add(symbol);
        if (renamed[old.value] == symbol)
          unchanged.add(symbol);
      }
      return renamed[old.value];
    });
  }

  bool reaches(TermId term) const { return reached.covers(term); }
  bool touches(TermId term) const { return reached.touches(term); }

  /// Moves the cells at reached addresses from `pending` to `kept`, nearest first.
  void takeCells(Cells &pending, Cells &kept, unsigned depth) {
    for (; depth > 0 && !pending.empty(); --depth) {
      size_t first = kept.size();
      llvm::erase_if(pending, [&](Cell cell) {
        if (!reaches(cell.address))
          return false;
        cell.address = rename(cell.address);
        kept.push_back(cell);
        return true;
      });
      if (first == kept.size())
        return;
      std::sort(kept.begin() + first, kept.end());
      kept.erase(std::unique(kept.begin() + first, kept.end(),
                             [](const Cell &left, const Cell &right) {
                               return left.address == right.address && left.size == right.size;
                             }),
                 kept.end());
      for (Cell &cell : llvm::drop_begin(kept, first))
        cell.value = rename(cell.value);
    }
  }

  llvm::SmallVector<TermId> originals;

private:
  Terms &terms;
  llvm::SmallVector<TermId, 16> renamed;
  SymbolSet reached{terms};
  SymbolSet unchanged{terms};
};

} // namespace

llvm::SmallVector<TermId> Data::canonicalize(Terms &terms, unsigned level) {
  if (symbolCount == 0 && cells.empty() && facts.list.empty())
    return {};
  Renaming renaming(terms, symbolCount);
  object = renaming.rename(object);
  for (auto &entry : registers)
    entry.second = renaming.rename(entry.second);

  // Inputs come late, so that a callee's numbering does not depend on which symbols are inputs.
  Cells pending = std::exchange(cells, {});
  cells.reserve(pending.size());
  renaming.takeCells(pending, cells, cellDepthLimit + level);
  size_t reached = renaming.originals.size();
  for (TermId &input : inputs)
    input = renaming.rename(input);
  if (renaming.originals.size() > reached)
    renaming.takeCells(pending, cells, cellDepthLimit + level);
  cells.truncate(std::min(cells.size(), cellLimit << level));

  // A value that is no longer used may still relate two that are, as b does in a < b < c.
  size_t linkLimit = renaming.originals.size() + level;
  for (Fact fact : facts.list)
    if (renaming.originals.size() < linkLimit && renaming.touches(fact.term))
      renaming.rename(fact.term);
  llvm::erase_if(facts.list, [&](Fact fact) { return !renaming.reaches(fact.term); });
  for (Fact &fact : facts.list)
    fact.term = renaming.rename(fact.term);
  std::sort(facts.list.begin(), facts.list.end());
  facts.list.erase(llvm::unique(facts.list), facts.list.end());
  symbolCount = renaming.originals.size();
  return std::move(renaming.originals);
}

bool operator==(const Data &left, const Data &right) {
  return left.registers == right.registers && left.cells == right.cells &&
         left.facts.list == right.facts.list && left.inputs == right.inputs &&
         left.object == right.object && left.threaded == right.threaded;
}

size_t hash_value(const Data &data) {
  uint64_t hash =
      static_cast<unsigned>(data.threaded.following) + data.threaded.exitHandlers.size();
  auto mix = [&](uint32_t first, TermId second) {
    hash = (hash ^ (uint64_t(first) << 32 | second.index())) * 0x9E3779B97F4A7C15U;
    hash ^= hash >> 29;
  };
  mix(data.threaded.hasEscaped, data.object);
  for (auto [place, value] : data.registers)
    mix(place.number(), value);
  for (const Cell &cell : data.cells)
    mix(cell.address.index(), cell.value);
  for (Fact fact : data.facts.list)
    mix(fact.values.index(), fact.term);
  for (TermId input : data.inputs)
    mix(0, input);
  return hash;
}

} // namespace caretaker
