#include "games/pushdown/Freedom.h"

#include "games/parity/Relaxation.h"
#include "support/Diagnostic.h"

namespace caretaker {
namespace {

/// Each round can widen the claims of one more level of calls that lie on lost cycles. Stopping
/// early costs only freedom.
constexpr unsigned mostRounds = 8;

using Candidates = llvm::DenseMap<Vertex, llvm::SmallVector<Vertex, 2>>;

/// The part of Eve's winning region that a play can reach, with her moves from the most wanted on.
class WinningPart {
public:
  /// `wider` has entries to try beside the one that won and the one with every winning exit.
  WinningPart(ClaimGame &claims, Candidates &wider) : claims(claims), wider(wider) {}

  llvm::Error explore(Vertex start) {
    placeOf({start, noVertex});
    while (game.size() < places.size()) {
      Place place = places[game.size()];
      if (place.entry != noVertex)
        addAnswer(place);
      else if (claims.isCall(place.vertex))
        CARETAKER_TRY(addCall(place.vertex));
      else
        CARETAKER_TRY(addChoice(place.vertex));
    }
    return llvm::Error::success();
  }

  /// Returns whether it found wider claims to try.
  bool relax(Freedom &freedom, Budget &budget) {
    Relaxation relaxation(game, choices, budget);
    bool hasWidened = false;
    for (Vertex at = 0; at < game.size(); ++at) {
      Vertex vertex = places[at].vertex;
      if (game.owners[at] != Player::Eve)
        continue;
      for (auto [position, to] : llvm::enumerate(game.successors(at))) {
        if (!relaxation.allows(at, position))
          continue;
        if (!claims.isCall(vertex))
          freedom.edges.insert({vertex, places[to].vertex});
        else if (freedom.entries.try_emplace(vertex, places[to].entry).second && position > 0)
          hasWidened |= widen(at, places[to].entry, relaxation);
      }
    }
    return hasWidened;
  }

private:
  /// A vertex; or with an entry, Adam's answer to that claim; or with only an entry, the way in.
  struct Place {
    Vertex vertex;
    Vertex entry;
  };

  Vertex placeOf(Place place) {
    // Shifted, because the map reserves the greatest numbers.
    auto [found, isNew] = numbers.try_emplace({place.vertex + 1, place.entry + 1}, places.size());
    if (isNew)
      places.push_back(place);
    return found->second;
  }

  llvm::Expected<llvm::SmallVector<Vertex>> winningSuccessors(Vertex vertex) {
    llvm::SmallVector<Vertex> successors(claims.successors(vertex));
    for (Vertex successor : successors)
      CARETAKER_TRY(claims.decide(successor));
    llvm::erase_if(successors, [&](Vertex to) { return claims.isWonBy(to, Player::Adam); });
    return successors;
  }

  llvm::Error addChoice(Vertex vertex) {
    CARETAKER_TAKE(llvm::SmallVector<Vertex> targets, winningSuccessors(vertex));
    for (Vertex &target : targets)
      target = placeOf({target, noVertex});
    Player owner = claims.ownerOf(vertex);
    choices.push_back(owner == Player::Eve ? placeOf({claims.choiceOf(vertex), noVertex})
                                           : noVertex);
    game.add(owner, claims.priorityOf(vertex), targets);
    return llvm::Error::success();
  }

  llvm::Error addCall(Vertex call) {
    CARETAKER_TRY(winningSuccessors(call).takeError());
    ExitSetId widest =
        claims.claimWhere(call, [&](Vertex to) { return claims.isWonBy(to, Player::Eve); });
    llvm::SmallVector<Vertex> entries{claims.entryWith(call, widest)};
    llvm::append_range(entries, llvm::reverse(wider.lookup(call)));
    entries.push_back(claims.choiceOf(call));
    llvm::SmallVector<Vertex> targets;
    for (Vertex entry : entries) {
      CARETAKER_TRY(claims.decide(entry));
      targets.push_back(placeOf({call, entry}));
    }
    choices.push_back(targets.back());
    game.add(Player::Eve, claims.priorityOf(call), targets);
    return llvm::Error::success();
  }

  void addAnswer(Place place) {
    choices.push_back(noVertex);
    if (place.vertex == noVertex) {
      game.add(Player::Adam, claims.entryPriority(), placeOf({place.entry, noVertex}));
      return;
    }
    llvm::SmallVector<Vertex> targets{placeOf({noVertex, place.entry})};
    for (Vertex skip : claims.skips(place.vertex, place.entry, Player::Eve))
      targets.push_back(placeOf({skip, noVertex}));
    game.add(Player::Adam, claims.priorityOf(place.vertex), targets);
  }

  /// Adds to the chosen claim the winning exits whose returns close no lost cycle.
  bool widen(Vertex at, Vertex chosen, Relaxation &relaxation) {
    Vertex call = places[at].vertex;
    ExitSetId harmless = claims.claimWhere(call, [&](Vertex to) {
      return claims.isWonBy(to, Player::Eve) &&
             !relaxation.closesLostCycle(at, placeOf({to, noVertex}));
    });
    Vertex entry =
        claims.entryWith(call, claims.graph.sets.unite(harmless, claims.claimOf(chosen)));
    if (llvm::any_of(game.successors(at), [&](Vertex to) { return places[to].entry == entry; }))
      return false;
    wider[call].push_back(entry);
    return true;
  }

  ClaimGame &claims;
  Candidates &wider;
  std::vector<Place> places;
  llvm::DenseMap<std::pair<Vertex, Vertex>, Vertex> numbers;
  ParityGame game;
  std::vector<Vertex> choices;
};

} // namespace

llvm::Expected<Freedom> findFreedom(ClaimGame &claims, Vertex start, Budget &budget) {
  Candidates wider;
  for (unsigned round = 1;; ++round) {
    WinningPart part(claims, wider);
    CARETAKER_TRY(part.explore(start));
    Freedom freedom;
    if (!part.relax(freedom, budget) || round == mostRounds || budget.remaining() < budget.spent())
      return freedom;
  }
}

} // namespace caretaker
