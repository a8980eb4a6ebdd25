#include "synthesize/game/Attacks.h"

#include "automata/Search.h"
#include "games/Solve.h"
#include "synthesize/game/Plays.h"

namespace caretaker::synthesis {
namespace {

/// Each costs a search, and there is one for each call that Eve has to deny on the way.
constexpr size_t maxPlaysGivenAway = 256;

LabelId itself(LabelId label) { return label; }

class Attacker {
public:
  Attacker(RuleGame &game, ScriptedArena &opened, Strategy &strategy, Budget &budget)
      : game(game), opened(opened), plays(opened, &strategy), budget(budget) {}

  llvm::Expected<std::vector<Play>> run(std::vector<LabelId> opening, size_t wanted) {
    std::vector<Play> found;
    std::optional<Play> givenAway;
    untried.push_back(std::move(opening));
    // Taking the latest other move tries all combinations near the loss. The last third takes the
    // earliest, so that those far from it get a turn too.
    for (size_t spare = maxPlaysGivenAway;
         !untried.empty() && found.size() < wanted && spare > 0;) {
      bool isEarliest = 3 * found.size() >= 2 * wanted;
      std::vector<LabelId> script = std::move(isEarliest ? untried.front() : untried.back());
      isEarliest ? untried.pop_front() : untried.pop_back();
      CARETAKER_TAKE(std::optional<Play> play, playOn(std::move(script)));
      if (play && !isGivenAway(*play)) {
        found.push_back(std::move(*play));
        continue;
      }
      --spare;
      if (!givenAway)
        givenAway = std::move(play);
    }
    if (found.empty() && givenAway)
      found.push_back(std::move(*givenAway));
    return found;
  }

private:
  /// The cheapest play after the script. Adds Eve's other moves in it to `untried`.
  llvm::Expected<std::optional<Play>> playOn(std::vector<LabelId> script) {
    size_t scripted = script.size();
    ScriptedArena system(plays, std::move(script), itself);
    RunSearch search(system, budget);
    Play play;
    Run run;
    while (!play.rule) {
      CARETAKER_TAKE(StateId state, search.nextState());
      if (!state)
        break;
      play.rule = game.brokenRule(opened.arenaState(plays.arenaState(system.arenaState(state))));
      if (play.rule) {
        CARETAKER_TAKE(run, search.runTo(state));
      }
    }
    if (!play.rule) {
      CARETAKER_TAKE(std::optional<Lasso> lasso,
                     findLasso(system, [](const Move &) { return true; }, budget));
      if (!lasso)
        return std::nullopt;
      play.loopStart = lasso->stem.size();
      run = std::move(lasso->stem);
      llvm::append_range(run, lasso->loop);
    }

    StateId state = system.initial();
    for (const Move &move : run) {
      llvm::SmallVector<Move> wishes;
      if (play.labels.size() >= scripted && system.owner(state) == Player::Eve)
        system.moves(state, wishes);
      for (const Move &other : wishes)
        if (other.label != move.label && budget.spend(play.labels.size() / 16))
          untried.emplace_back(play.labels).push_back(other.label);
      play.labels.push_back(move.label);
      state = move.target;
    }
    return play;
  }

  /// Whether the play is lost at a call that Eve has just declined to deny, which explains little.
  bool isGivenAway(const Play &play) const {
    LabelId before = play.labels.size() < 2 ? LabelId() : game.signal(play.labels.end()[-2]).event;
    if (!before || !play.rule)
      return false;
    Knowledge &knowledge = game.knowledge();
    const Step &decision = knowledge.step(before);
    return decision.kind == Step::Kind::Decide && decision.choice == 0 &&
           knowledge.question().permissions[decision.permission]->kind == Permission::Kind::Deny &&
           decision.call == knowledge.step(game.signal(play.labels.back()).event).call;
  }

  RuleGame &game;
  ScriptedArena &opened;
  Plays plays;
  Budget &budget;
  std::deque<std::vector<LabelId>> untried;
};

} // namespace

llvm::Expected<std::vector<Play>> findAttacks(RuleGame &game, std::vector<LabelId> opening,
                                              size_t wanted, Budget &budget) {
  ScriptedArena opened(game, opening, itself);
  CARETAKER_TAKE(std::unique_ptr<Strategy> strategy, solveGame(opened, game.condition(), budget));
  std::vector<Play> plays;
  if (strategy->player() == Player::Adam) {
    CARETAKER_TAKE(plays,
                   Attacker(game, opened, *strategy, budget).run(std::move(opening), wanted));
  }
  if (budget.exhausted())
    return budget.error("finding how the program wins");
  return plays;
}

} // namespace caretaker::synthesis
