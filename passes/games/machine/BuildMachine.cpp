#include "games/machine/BuildMachine.h"

#include "games/machine/CounterSearch.h"
#include "games/machine/Listing.h"
#include "games/machine/VerifyMachine.h"
#include "support/Format.h"

namespace caretaker {
namespace {

/// Unasked, each simplification may cost this many steps, plus a multiple of what listing the
/// strategy cost: enough to finish on a game written by hand, and in proportion on a large one.
constexpr uint64_t leastEffort = 200'000;
constexpr uint64_t effortPerStep = 8;
/// A stack is worth moving into the states if that makes about this many times as many.
constexpr size_t unfoldingFactor = 8;
/// How often the first views may solve the game; larger ones, which subsume them, get more.
constexpr size_t firstTries = 64;
/// The largest threshold plus period to try on games for which no theorem promises a counter.
constexpr uint32_t largestUnpromisedView = 4;

class Builder {
public:
  Builder(const Game &game, Machine listed, uint64_t effort, Budget &budget)
      : game(game), effort(effort), budget(budget), general(reduced(std::move(listed))) {}

  /// Tries the one way to get this format that the simpler formats do not share.
  std::optional<Machine> attempt(Format format, bool isWanted) {
    obstacle.clear();
    if (hasFormat(general, format))
      return general;
    std::optional<Machine> found;
    uint64_t steps = isWanted ? budget.remaining() / 2 : effort;
    if (format == Format::Finite)
      found = within(steps, [&](Budget &share) { return findFinite(share); });
    else if (format == Format::VisiblyCounter)
      found = within(steps, [&](Budget &share) { return search({}, firstTries, share); });
    else if (format == Format::OneCounter)
      found = within(steps, [&](Budget &share) { return findCounter(share); });
    return found ? std::optional(reduced(std::move(*found))) : std::nullopt;
  }

  std::string obstacle;

private:
  template <class Work> std::optional<Machine> within(uint64_t steps, Work work) {
    Budget share(std::min(steps, budget.remaining() / 2));
    uint64_t allowed = share.remaining();
    std::optional<Machine> found = work(share);
    budget.spend(std::min(share.spent(), allowed));
    if (!found && share.exhausted())
      obstacle = "the search used up its share of --budget";
    return found;
  }

  Machine reduced(Machine machine) {
    return *within(effort, [&](Budget &share) { return reduce(std::move(machine), share); });
  }

  std::optional<Machine> search(HeightView view, size_t tries, Budget &share) {
    CounterAttempt attempt = searchCounterMachine(game, general.player, view, tries, share);
    if (obstacle.empty())
      obstacle = attempt.obstacle;
    return std::move(attempt.machine);
  }

  std::optional<Machine> findFinite(Budget &share) {
    std::optional<Machine> found = search({.hasCounter = false}, firstTries, share);
    return found ? found : unfold(general, unfoldingFactor * general.graph.states.size());
  }

  std::optional<Machine> findCounter(Budget &share) {
    const Automaton &graph = game.rules().graph;
    bool isPromised = graph.symbols.size() == 1 && !game.hasAutomatonStack();
    for (uint32_t size = 1; isPromised || size <= largestUnpromisedView; ++size)
      for (uint32_t period = 1; period <= size; ++period) {
        std::optional<Machine> found = search({size - period, period}, firstTries * size, share);
        if (found || share.exhausted())
          return found;
      }
    return std::nullopt;
  }

  const Game &game;
  uint64_t effort;
  Budget &budget;
  Machine general;
};

std::string explain(Format wanted, const std::string &obstacle) {
  std::string reason = obstacle;
  if (wanted == Format::Visibly)
    reason = "the game is not visibly pushdown: some move's name does not fix what it does to the "
             "stack, or some move does more than push or pop one symbol";
  else if (wanted == Format::Realtime)
    reason = "the game's automaton uses its stack without reading a letter";
  std::string text = fmt::format("found no {} strategy", nameOf(wanted));
  if (!reason.empty())
    text += ": " + reason;
  if (wanted == Format::BlindCounter || wanted == Format::VisiblyCounter)
    text += "; even a game of that kind need not have one";
  return text;
}

BuiltMachine choose(Builder &builder, std::optional<Format> wanted) {
  BuiltMachine built;
  if (wanted) {
    // A blind counter can change a move only by blocking it, so it is no stronger than none.
    Format sought = wanted == Format::BlindCounter ? Format::Finite : *wanted;
    if (std::optional<Machine> found = builder.attempt(sought, true);
        found && hasFormat(*found, *wanted))
      return {std::move(*found), ""};
    built.explanation = explain(*wanted, builder.obstacle);
  }
  for (Format format :
       {Format::Finite, Format::VisiblyCounter, Format::OneCounter, Format::Pushdown})
    if (std::optional<Machine> found = builder.attempt(format, false)) {
      built.machine = std::move(*found);
      break;
    }
  if (wanted && hasFormat(built.machine, *wanted))
    built.explanation.clear();
  return built;
}

} // namespace

llvm::Expected<BuiltMachine> buildMachine(const Game &game, Strategy &strategy,
                                          std::optional<Format> wanted, Budget &budget) {
  uint64_t before = budget.spent();
  CARETAKER_TAKE(Listing listing, listStrategy(game, game.arena(), strategy, budget));
  uint64_t effort = leastEffort + effortPerStep * (budget.spent() - before);
  Builder builder(game, std::move(listing.machine), effort, budget);
  BuiltMachine built = choose(builder, wanted);
  CARETAKER_TAKE(std::optional<Lasso> lost, findLostPlay(game, built.machine, budget));
  if (lost)
    return llvm::make_error<Undecided>(
        "the strategy's machine failed its check; this is a bug in caretaker");
  return built;
}

} // namespace caretaker
