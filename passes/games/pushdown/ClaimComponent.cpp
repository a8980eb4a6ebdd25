#include "games/pushdown/ClaimGame.h"
#include "support/Diagnostic.h"

namespace caretaker {

/// The finite game on undecided vertices, whose other successors are all decided, in which one
/// player has to pick an offered claim at each call.
class ClaimGame::Restriction {
public:
  Restriction(ClaimGame &claims, llvm::ArrayRef<Vertex> members, Player claimer)
      : claims(claims), claimer(claimer) {
    for (Player winner : {Player::Eve, Player::Adam})
      game.add(opponent(winner), 0, {});
    places.reserve(members.size());
    for (auto [index, member] : llvm::enumerate(members))
      places[member] = game.size() + index;
    // Each offer takes two more vertices: the opponent's answer, and the way into the callee.
    Vertex nextAnswer = game.size() + members.size();
    llvm::SmallVector<Vertex> targets;
    for (Vertex member : members) {
      targets.clear();
      if (claims.isCall(member))
        for (size_t left = claims.offers(member).size(); left > 0; --left, nextAnswer += 2)
          targets.push_back(nextAnswer);
      else
        appendPlaces(claims.successors(member), targets);
      game.add(claims.isCall(member) ? claimer : claims.ownerOf(member), claims.priorityOf(member),
               targets);
    }
    for (Vertex member : members)
      if (claims.isCall(member))
        for (Vertex entry : claims.offers(member)) {
          targets = {game.size() + 1};
          appendPlaces(claims.skips(member, entry, claimer), targets);
          game.add(opponent(claimer), claims.neutral, targets);
          game.add(claimer, claims.entryPriority(), placeOf(entry));
        }
  }

  llvm::Error solve() {
    claims.budget.spend((game.size() + game.targets.size()) / edgesPerStep);
    CARETAKER_TAKE(solution, solveParity(game, claims.budget));
    return llvm::Error::success();
  }

  /// Records the player's wins, and removes them from `members`.
  void award(Player winner, std::vector<Vertex> &members) const {
    std::vector<Vertex> won;
    llvm::erase_if(members, [&](Vertex member) {
      Vertex place = places.lookup(member);
      if (solution.winners[place] != winner)
        return false;
      Vertex choice = noVertex;
      if (game.owners[place] == winner) {
        llvm::ArrayRef<Vertex> targets = game.successors(place);
        size_t position = llvm::find(targets, solution.choices[place]) - targets.begin();
        choice =
            (claims.isCall(member) ? claims.offers(member) : claims.successors(member))[position];
      }
      claims.vertices[member].winner = winner;
      claims.vertices[member].choice = choice;
      won.push_back(member);
      return true;
    });
    claims.recordWins(won);
  }

  /// For a call that the claimer loses: the claim that avoids every return to which the opponent
  /// skips, or has won. The opponent's strategy has no answer to it but to enter the callee.
  ExitSetId answerToRefutation(Vertex call) const {
    llvm::SmallVector<Vertex> skipped;
    for (Vertex answer : game.successors(places.lookup(call)))
      skipped.push_back(solution.choices[answer]);
    return claims.claimWhere(call, [&](Vertex to) {
      auto place = places.find(to);
      bool isAvoided = claims.isWonBy(to, opponent(claimer)) ||
                       (place != places.end() && llvm::is_contained(skipped, place->second));
      return isAvoided == (claimer == Player::Adam);
    });
  }

private:
  /// The game is thrown away after use, so only its time counts.
  static constexpr size_t edgesPerStep = 8;

  Vertex placeOf(Vertex vertex) const {
    std::optional<Player> winner = claims.vertices[vertex].winner;
    return winner ? victoryOf(*winner) : places.lookup(vertex);
  }

  void appendPlaces(llvm::ArrayRef<Vertex> vertices, llvm::SmallVectorImpl<Vertex> &out) const {
    for (Vertex vertex : vertices)
      out.push_back(placeOf(vertex));
  }

  ClaimGame &claims;
  Player claimer;
  llvm::DenseMap<Vertex, Vertex> places;
  ParityGame game;
  ParitySolution solution;
};

llvm::Error ClaimGame::solveComponent(std::vector<Vertex> members) {
  bool hasCalls = llvm::any_of(members, [&](Vertex member) { return isCall(member); });
  Restriction byEve(*this, members, Player::Eve);
  CARETAKER_TRY(byEve.solve());
  byEve.award(Player::Eve, members);
  if (!hasCalls)
    byEve.award(Player::Adam, members);
  if (members.empty())
    return llvm::Error::success();

  Restriction byAdam(*this, members, Player::Adam);
  CARETAKER_TRY(byAdam.solve());
  byAdam.award(Player::Adam, members);
  // If all the answers to Adam's refutation were offered already, it would have won here too. So
  // each round decides a vertex or makes a new offer.
  for (Vertex member : members)
    if (isCall(member))
      for (const Restriction *refuted : {&byEve, &byAdam})
        offer(member, refuted->answerToRefutation(member));
  return llvm::Error::success();
}

} // namespace caretaker
