#pragma once

#include "automata/Vpa.h"
#include "support/Budget.h"
#include "support/Interner.h"

#include <memory>

namespace caretaker::synthesis {

/// Accepts the infinite runs that break one of several rules and keep all assumptions. Each of
/// these reads a word of its own, so a letter here holds one letter, or none, for each. A run on
/// which a word stops breaks that word's rule, or assumption, only by a bad prefix, which monitors
/// see to.
class BrokenObligations : public BuchiVpa {
public:
  /// The words that break each rule, then those that keep each assumption.
  BrokenObligations(std::vector<std::unique_ptr<BuchiVpa>> parts, size_t rules, Budget &budget);

  /// The letter with these letters of the parts. It joins the alphabet if it is new.
  LetterId letterFor(LetterKind kind, llvm::ArrayRef<LetterId> ofParts);

  const Alphabet &alphabet() const override { return letters; }
  llvm::SmallVector<StateId> initialStates() override;
  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) override;
  bool isAccepting(StateId state) override;

private:
  /// A state is the rule that is being broken, how many of the parts in use have accepted in turn,
  /// and their states: none for an assumption whose word has stopped. A symbol holds their symbols.
  using Tuple = std::vector<uint32_t>;
  enum : uint8_t { BrokenRule, Turn, FirstPart };

  size_t partsInUse() const { return 1 + parts.size() - rules; }
  size_t partAt(const Tuple &state, size_t use) const {
    return use == 0 ? state[BrokenRule] : rules + use - 1;
  }

  std::vector<std::unique_ptr<BuchiVpa>> parts;
  size_t rules;
  Budget &budget;
  Alphabet letters;
  Interner<LetterId, Tuple> letterTuples;
  Interner<StateId, Tuple> states;
  Interner<SymbolId, Tuple> symbols;
};

} // namespace caretaker::synthesis
