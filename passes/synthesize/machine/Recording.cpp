#include "synthesize/machine/Recording.h"

#include <llvm/ADT/DenseSet.h>

namespace caretaker::synthesis {

llvm::Expected<std::unique_ptr<Recording>> Recording::make(RuleGame &game, Strategy *strategy,
                                                           Budget &budget) {
  std::unique_ptr<Recording> recording(new Recording(game, strategy, budget));
  llvm::DenseSet<std::pair<StateId, SymbolId>> seen;
  recording->system.listener = [&](StateId from, SymbolId top, llvm::ArrayRef<Move> moves) {
    if (!moves.empty() && seen.insert({from, top}).second)
      for (const Move &move : moves)
        recording->recorded.push_back({from, move});
  };
  recording->start = recording->system.initial();
  for (StateId state = recording->start; state;) {
    CARETAKER_TAKE(state, recording->search.nextState());
  }
  recording->system.listener = nullptr;
  if (budget.exhausted())
    return budget.error("following the strategy");
  recording->joinDecisions();
  return recording;
}

void Recording::joinDecisions() {
  std::vector<Edge> joined;
  std::vector<Edge> offers;
  llvm::DenseMap<StateId, llvm::SmallVector<Move, 2>> answers;
  for (const Edge &edge : recorded) {
    if (!played.signal(edge.move.label).event || stepOf(edge.move.label).kind == Step::Kind::Decide)
      answers[edge.from].push_back(edge.move);
    else
      (stepOf(edge.move.label).kind == Step::Kind::Offer ? offers : joined).push_back(edge);
  }
  for (const Edge &offer : offers)
    for (const Move &wish : answers.lookup(offer.move.target))
      for (const Move &decision : answers.lookup(wish.target))
        joined.push_back({offer.from, decision, offer.move.label, offer.move.target,
                          played.signal(wish.label).wish});
  recorded = std::move(joined);
}

llvm::Expected<std::vector<LabelId>> Recording::playTo(StateId state) {
  CARETAKER_TAKE(Run run, search.runTo(state));
  std::vector<LabelId> labels;
  for (const Move &move : run)
    labels.push_back(move.label);
  return labels;
}

} // namespace caretaker::synthesis
