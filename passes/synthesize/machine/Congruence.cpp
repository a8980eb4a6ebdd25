#include "synthesize/machine/Congruence.h"

#include <numeric>

namespace caretaker::synthesis {
namespace {

bool pops(const Transducer::Transition &transition) {
  return transition.operation >= Transducer::Operation::Pop;
}

} // namespace

Congruence::Congruence(const Transducer &transducer, Budget &budget)
    : transducer(transducer), budget(budget), parents(transducer.states + transducer.symbols),
      uses(parents.size()) {
  std::iota(parents.begin(), parents.end(), 0);
  bySignature.reserve(transducer.transitions.size());
  for (auto [index, transition] : llvm::enumerate(transducer.transitions)) {
    bySignature.try_emplace(signatureOf(index), index);
    uses[transition.from].push_back(index);
    if (pops(transition))
      uses[symbolNode(transition.symbol)].push_back(index);
  }
  for (const auto &used : uses)
    weights.push_back(1 + used.size());
}

Congruence::Signature Congruence::signatureOf(uint32_t index) const {
  const Transducer::Transition &transition = transducer.transitions[index];
  return {find(transition.from), pops(transition) ? find(symbolNode(transition.symbol)) : 0,
          transition.letter};
}

bool Congruence::join(Pair pair, std::vector<Pair> &pending) {
  uint32_t kept = find(pair.first);
  uint32_t merged = find(pair.second);
  if (kept == merged)
    return true;
  if (weights[kept] < weights[merged])
    std::swap(kept, merged);
  unions.push_back({kept, merged, static_cast<uint32_t>(uses[kept].size())});
  parents[merged] = kept;
  weights[kept] += weights[merged];
  if (!budget.spend(1 + uses[merged].size() / 4))
    return false;

  for (uint32_t index : uses[merged]) {
    auto [at, isNew] = bySignature.try_emplace(signatureOf(index), index);
    if (isNew) {
      added.push_back(at->first);
      uses[kept].push_back(index);
      continue;
    }
    const Transducer::Transition &one = transducer.transitions[index];
    const Transducer::Transition &other = transducer.transitions[at->second];
    if (one.output != other.output)
      return false;
    if (one.to == Transducer::none)
      continue;
    pending.emplace_back(one.to, other.to);
    if (one.operation == Transducer::Operation::Push)
      pending.emplace_back(symbolNode(one.symbol), symbolNode(other.symbol));
  }
  return true;
}

bool Congruence::tryToJoin(std::vector<Pair> pairs) {
  unions.clear();
  added.clear();
  bool isConsistent = true;
  while (isConsistent && !pairs.empty()) {
    Pair pair = pairs.back();
    pairs.pop_back();
    isConsistent = join(pair, pairs);
  }
  if (isConsistent)
    return true;
  for (const Signature &signature : added)
    bySignature.erase(signature);
  for (const Union &undone : llvm::reverse(unions)) {
    parents[undone.merged] = undone.merged;
    weights[undone.kept] -= weights[undone.merged];
    uses[undone.kept].truncate(undone.earlierUses);
  }
  return false;
}

} // namespace caretaker::synthesis
