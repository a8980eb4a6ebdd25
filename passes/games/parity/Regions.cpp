#include "games/parity/Regions.h"

#include <llvm/ADT/STLExtras.h>

#include <numeric>

namespace caretaker {
namespace {

VertexLists reverseEdges(const ParityGame &game) {
  VertexLists sources{std::vector<uint32_t>(game.size() + 1),
                      std::vector<Vertex>(game.targets.size())};
  for (Vertex target : game.targets)
    ++sources.first[target];
  std::partial_sum(sources.first.begin(), sources.first.end(), sources.first.begin());
  for (Vertex source = game.size(); source-- > 0;)
    for (Vertex target : game.successors(source))
      sources.items[--sources.first[target]] = source;
  return sources;
}

} // namespace

Regions::Regions(const ParityGame &game)
    : game(game), sources(reverseEdges(game)), openEdges(game.size()),
      solution{std::vector<Player>(game.size()), std::vector<Vertex>(game.size(), noVertex)} {
  for (Vertex vertex = 0; vertex < game.size(); ++vertex) {
    llvm::ArrayRef<Vertex> successors = game.successors(vertex);
    Player owner = game.owners[vertex];
    size_t loops = llvm::count(successors, vertex);
    openEdges[vertex] = successors.size() - loops;
    if (loops > 0 && favouredBy(game.priorities[vertex]) == owner)
      win(vertex, owner, vertex);
    else if (loops == successors.size())
      win(vertex, opponent(owner), noVertex);
  }
  attract();
}

void Regions::win(Vertex vertex, Player winner, Vertex choice) {
  openEdges[vertex] = 0;
  solution.winners[vertex] = winner;
  if (game.owners[vertex] == winner)
    solution.choices[vertex] = choice;
  fresh.push_back(vertex);
}

void Regions::attract() {
  for (size_t next = 0; next < fresh.size(); ++next) {
    Vertex vertex = fresh[next];
    Player winner = solution.winners[vertex];
    for (Vertex source : sources[vertex])
      if (!isSolved(source) && (game.owners[source] == winner || --openEdges[source] == 0))
        win(source, winner, vertex);
  }
  fresh.clear();
}

} // namespace caretaker
