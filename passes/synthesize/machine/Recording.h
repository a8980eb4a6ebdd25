#pragma once

#include "automata/Search.h"
#include "synthesize/game/Plays.h"
#include "synthesize/game/RuleGame.h"

namespace caretaker::synthesis {

/// Every move of the plays that keep to a strategy for Eve.
class Recording {
public:
  struct Edge {
    StateId from;
    Move move;
    /// For a Decide, which starts where its Offer does: the Offer's label, the state in which Eve
    /// makes her wish, and the wish.
    LabelId offer;
    StateId wishing;
    uint32_t wish = 0;
  };

  /// Without a strategy, Eve must have no choice.
  static llvm::Expected<std::unique_ptr<Recording>> make(RuleGame &game, Strategy *strategy,
                                                         Budget &budget);

  RuleGame &game() const { return played; }
  const Plays &plays() const { return system; }
  StateId initial() const { return start; }
  /// Without Offers and wishes. The symbol of a pop is the one that it pops.
  llvm::ArrayRef<Edge> edges() const { return recorded; }
  const Step &stepOf(LabelId label) const {
    return played.knowledge().step(played.signal(label).event);
  }
  /// The labels of a shortest play to the state.
  llvm::Expected<std::vector<LabelId>> playTo(StateId state);

private:
  Recording(RuleGame &game, Strategy *strategy, Budget &budget)
      : played(game), system(game, strategy), search(system, budget) {}
  void joinDecisions();

  RuleGame &played;
  Plays system;
  RunSearch search;
  StateId start;
  std::vector<Edge> recorded;
};

} // namespace caretaker::synthesis
