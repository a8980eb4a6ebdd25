#pragma once

#include "automata/Automaton.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/Support/Error.h>

namespace caretaker {

/// A deterministic pushdown automaton as a member of a chain.
class Link {
public:
  /// Fails unless the automaton is deterministic and, if it is the last, accepts infinite words.
  static llvm::Expected<Link> make(Automaton automaton, bool isLast);

  const Automaton &automaton() const { return source; }
  /// None if it has none, and so rejects.
  StateId initial() const { return source.initial.empty() ? StateId() : source.initial.front(); }
  /// The move that reads the letter, or with none the move that reads nothing; null if there is
  /// none.
  const Transition *find(StateId state, SymbolId top, LetterId letter) const;
  /// Whether it goes on forever from here without reading and without looking beneath `top`.
  bool neverReads(StateId state, SymbolId top) const;

private:
  /// Where moves that read nothing lead before they uncover what lies beneath the top.
  struct Silence {
    enum Kind : uint8_t { Reads, Uncovers, Endless } kind = Endless;
    StateId state;
  };

  explicit Link(Automaton automaton)
      : source(std::move(automaton)), leaving(source.transitionsBySource()) {}
  Silence silenceFrom(StateId state, SymbolId top) const;

  Automaton source;
  IdVector<StateId, std::vector<uint32_t>> leaving;
  mutable llvm::DenseMap<std::pair<StateId, SymbolId>, Silence> silences;
};

/// Automata of which each reads the limit of the stack of the one before. Never empty.
using Chain = std::vector<Link>;

llvm::Expected<Chain> readChain(llvm::ArrayRef<std::string> paths);

/// A rendered warning for each letter that an automaton is given and does not have. The first is
/// given `letters`.
std::vector<std::string> warnOfUnread(llvm::ArrayRef<std::string> letters, const Chain &chain);

} // namespace caretaker
