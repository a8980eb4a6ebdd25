#pragma once

#include "automata/Search.h"
#include "automata/Vpa.h"
#include "support/Interner.h"

namespace caretaker {

/// A set of words, as a graph whose edges are letters. A call remembers a tag, and a return with a
/// tag matches only such a call.
struct WordGraph {
  struct Edge {
    LetterId letter;
    uint32_t target = 0;
    uint32_t tag = 0;
  };
  /// Words start at the first vertex.
  std::vector<std::vector<Edge>> edges;

  static WordGraph ofLasso(llvm::ArrayRef<LetterId> stem, llvm::ArrayRef<LetterId> loop) {
    WordGraph graph;
    for (LetterId letter : llvm::concat<const LetterId>(stem, loop))
      graph.edges.push_back({{letter, static_cast<uint32_t>(graph.edges.size() + 1)}});
    graph.edges.back()[0].target = stem.size();
    return graph;
  }
};

/// Whether an automaton accepts some word of a graph.
class WordProduct final : public PushdownSystem {
public:
  WordProduct(BuchiVpa &automaton, WordGraph graph)
      : automaton(automaton), graph(std::move(graph)) {}

  bool acceptsSome() {
    Budget budget;
    auto isAccepting = [&](const Move &move) {
      return automaton.isAccepting(states[move.target].second);
    };
    for (StateId initial : automaton.initialStates()) {
      start = states.intern({0, initial});
      if (llvm::cantFail(findLasso(*this, isAccepting, budget)))
        return true;
    }
    return false;
  }

  StateId initial() override { return start; }
  bool mayPop(StateId) override { return true; }
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override {
    follow(state, false, {}, out);
  }
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    follow(state, true, top, out);
  }

private:
  void follow(StateId state, bool returns, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
    auto [vertex, inner] = states[state];
    auto [tag, innerTop] = top ? symbols[top] : std::pair(0U, top);
    for (const WordGraph::Edge &edge : graph.edges[vertex]) {
      LetterKind kind = automaton.alphabet()[edge.letter].kind;
      if ((kind == LetterKind::Return) != returns || (returns && edge.tag != tag))
        continue;
      llvm::SmallVector<Successor> successors;
      automaton.read(inner, edge.letter, innerTop, successors);
      for (Successor next : successors) {
        Move move{returns ? MoveKind::Pop : MoveKind::Internal,
                  states.intern({edge.target, next.target}), top};
        if (kind == LetterKind::Call)
          move = {MoveKind::Push, move.target, symbols.intern({edge.tag, next.pushed})};
        out.push_back(move);
      }
    }
  }

  BuchiVpa &automaton;
  WordGraph graph;
  StateId start;
  Interner<StateId, std::pair<uint32_t, StateId>> states;
  Interner<SymbolId, std::pair<uint32_t, SymbolId>> symbols;
};

} // namespace caretaker
