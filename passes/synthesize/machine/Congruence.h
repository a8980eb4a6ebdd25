#pragma once

#include "support/Budget.h"
#include "synthesize/machine/Transducer.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

namespace caretaker::synthesis {

/// Classes of a transducer's states and of its symbols, kept such that it stays deterministic when
/// each class is merged. A state is the node of its number, a symbol that of `symbolNode`.
class Congruence {
public:
  using Pair = std::pair<uint32_t, uint32_t>;

  Congruence(const Transducer &transducer, Budget &budget);

  uint32_t symbolNode(uint32_t symbol) const { return transducer.states + symbol; }
  uint32_t find(uint32_t node) const {
    while (parents[node] != node)
      node = parents[node];
    return node;
  }
  /// Joins each pair and all that follows from it. Changes nothing and returns false if two outputs
  /// would clash, or the budget runs out.
  bool tryToJoin(std::vector<Pair> pairs);

private:
  /// The classes of the source and the popped symbol, and the letter.
  using Signature = std::tuple<uint32_t, uint32_t, uint32_t>;
  struct Union {
    uint32_t kept;
    uint32_t merged;
    uint32_t earlierUses;
  };

  Signature signatureOf(uint32_t transition) const;
  bool join(Pair pair, std::vector<Pair> &pending);

  const Transducer &transducer;
  Budget &budget;
  std::vector<uint32_t> parents;
  std::vector<uint64_t> weights;
  /// For each class, the transitions whose signature holds it.
  std::vector<llvm::SmallVector<uint32_t, 2>> uses;
  llvm::DenseMap<Signature, uint32_t> bySignature;
  /// What the current attempt did.
  std::vector<Union> unions;
  std::vector<Signature> added;
};

} // namespace caretaker::synthesis
