#include "synthesize/game/Obligations.h"

namespace caretaker::synthesis {

BrokenObligations::BrokenObligations(std::vector<std::unique_ptr<BuchiVpa>> parts, size_t rules,
                                     Budget &budget)
    : parts(std::move(parts)), rules(rules), budget(budget) {
  // A construction may look at once at which kinds of letter there are.
  for (LetterKind kind : {LetterKind::Call, LetterKind::Return, LetterKind::Internal})
    letterFor(kind, std::vector<LetterId>(this->parts.size()));
}

LetterId BrokenObligations::letterFor(LetterKind kind, llvm::ArrayRef<LetterId> ofParts) {
  Tuple tuple;
  for (LetterId letter : ofParts)
    tuple.push_back(letter.index());
  tuple.push_back(static_cast<uint32_t>(kind));
  LetterId id = letterTuples.intern(std::move(tuple));
  if (id.index() == letters.size())
    letters.add({std::to_string(id.index()), kind});
  return id;
}

llvm::SmallVector<StateId> BrokenObligations::initialStates() {
  llvm::SmallVector<StateId> initial;
  for (uint32_t rule = 0; rule < rules; ++rule) {
    std::vector<Tuple> tuples{{rule, 0}};
    for (size_t use = 0; use < partsInUse(); ++use) {
      llvm::SmallVector<StateId> starts = parts[use == 0 ? rule : rules + use - 1]->initialStates();
      if (use > 0)
        starts.emplace_back();
      std::vector<Tuple> longer;
      for (const Tuple &tuple : tuples)
        for (StateId start : starts)
          longer.emplace_back(tuple).push_back(start.index());
      tuples = std::move(longer);
      if (!budget.spend(tuples.size()))
        return initial;
    }
    for (Tuple &tuple : tuples)
      initial.push_back(states.intern(std::move(tuple)));
  }
  return initial;
}

void BrokenObligations::read(StateId state, LetterId letter, SymbolId top,
                             llvm::SmallVectorImpl<Successor> &out) {
  const Tuple &from = states[state];
  uint32_t turn = from[Turn] % partsInUse();
  struct Partial {
    Tuple state;
    Tuple pushed;
  };
  std::vector<Partial> partials{{{from[BrokenRule], turn}, {}}};
  llvm::SmallVector<Successor> successors;
  for (size_t use = 0; use < partsInUse(); ++use) {
    BuchiVpa &part = *parts[partAt(from, use)];
    LetterId own(letterTuples[letter][partAt(from, use)]);
    StateId at(from[FirstPart + use]);
    successors.clear();
    if (!own)
      successors.push_back({at, SymbolId()});
    else if (at)
      part.read(at, own, top ? SymbolId(symbols[top][use]) : SymbolId(), successors);
    if (own && at && use > 0)
      successors.emplace_back();

    std::vector<Partial> longer;
    for (const Partial &partial : partials) {
      for (Successor next : successors) {
        Partial &extended = longer.emplace_back(partial);
        extended.state.push_back(next.target.index());
        extended.pushed.push_back(next.pushed.index());
        if (extended.state[Turn] == use && (!next.target || (own && part.isAccepting(next.target))))
          ++extended.state[Turn];
      }
    }
    partials = std::move(longer);
    if (!budget.spend(partials.size()))
      return;
  }
  bool isCall = letters[letter].kind == LetterKind::Call;
  for (Partial &partial : partials)
    out.push_back({states.intern(std::move(partial.state)),
                   isCall ? symbols.intern(std::move(partial.pushed)) : SymbolId()});
}

bool BrokenObligations::isAccepting(StateId state) { return states[state][Turn] == partsInUse(); }

} // namespace caretaker::synthesis
