#include "games/Oracles.h"

#include <array>
#include <map>
#include <set>

namespace caretaker {

void ListedArena::moves(StateId state, llvm::SmallVectorImpl<Move> &out) {
  for (const Move &move : states[state].moves)
    if (move.kind != MoveKind::Pop)
      out.push_back(move);
}

bool ListedArena::mayPop(StateId state) {
  return llvm::any_of(states[state].moves, [](Move move) { return move.kind == MoveKind::Pop; });
}

void ListedArena::pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
  for (const Move &move : states[state].moves)
    if (move.kind == MoveKind::Pop && move.symbol == top)
      out.push_back(move);
}

ListedArena randomArena(std::mt19937 &random, unsigned states, unsigned symbols,
                        unsigned priorities) {
  ListedArena arena;
  for (unsigned state = 0; state < states; ++state) {
    std::vector<Move> moves;
    for (unsigned left = random() % 24 == 0 ? 0 : 1 + random() % 3; left > 0; --left) {
      auto kind = static_cast<MoveKind>(random() % 3);
      if (kind != MoveKind::Pop) {
        moves.push_back({kind, StateId(random() % states),
                         kind == MoveKind::Push ? SymbolId(random() % symbols) : SymbolId()});
        continue;
      }
      for (unsigned symbol = 0; symbol <= symbols; ++symbol)
        if (random() % 12 != 0)
          moves.push_back(
              {kind, StateId(random() % states), symbol < symbols ? SymbolId(symbol) : SymbolId()});
    }
    arena.states.add({static_cast<Player>(random() % 2), Priority(random() % priorities), moves});
  }
  return arena;
}

namespace {

using VertexSet = std::vector<char>;

VertexSet attract(const ParityGame &game, const VertexSet &within, Player player, VertexSet goal) {
  for (bool grew = true; grew;) {
    grew = false;
    for (Vertex vertex = game.size(); vertex-- > 0;) {
      if (!within[vertex] || goal[vertex])
        continue;
      bool some = false;
      bool all = true;
      for (Vertex to : game.successors(vertex)) {
        some |= within[to] && goal[to];
        all &= !within[to] || goal[to];
      }
      if (game.owners[vertex] == player ? some : all)
        goal[vertex] = grew = true;
    }
  }
  return goal;
}

void award(const VertexSet &won, Player winner, VertexSet &within, std::vector<Player> &winners) {
  for (size_t vertex = 0; vertex < won.size(); ++vertex)
    if (won[vertex]) {
      winners[vertex] = winner;
      within[vertex] = false;
    }
}

void zielonka(const ParityGame &game, VertexSet within, std::vector<Player> &winners) {
  while (llvm::is_contained(within, true)) {
    uint32_t least = UINT32_MAX;
    for (Vertex vertex = 0; vertex < game.size(); ++vertex)
      least = within[vertex] ? std::min(least, game.priorities[vertex]) : least;
    Player player = favouredBy(least);
    VertexSet marked(game.size());
    for (Vertex vertex = 0; vertex < game.size(); ++vertex)
      marked[vertex] = within[vertex] && game.priorities[vertex] == least;
    VertexSet rest = within;
    award(attract(game, within, player, marked), player, rest, winners);
    zielonka(game, rest, winners);
    for (Vertex vertex = 0; vertex < game.size(); ++vertex)
      marked[vertex] = rest[vertex] && winners[vertex] != player;
    if (!llvm::is_contained(marked, true))
      return;
    award(attract(game, within, opponent(player), marked), opponent(player), within, winners);
  }
}

class NaiveClaims {
public:
  NaiveClaims(ListedArena &arena, Condition condition) : arena(arena), condition(condition) {
    // A claim has a bit for each target of a pop and, under `Parity`, each least priority.
    std::set<Priority> leasts;
    for (const ListedArena::State &state : arena.states)
      leasts.insert(condition == Condition::Parity ? state.priority : neutral);
    for (const ListedArena::State &state : arena.states)
      for (const Move &move : state.moves)
        for (Priority least : leasts)
          if (move.kind == MoveKind::Pop && move.symbol)
            bits.try_emplace({move.target.index(), least}, bits.size());
  }

  ParityGame build() {
    vertexAt(play(0, SymbolId().index(), 0, neutral));
    while (game.size() < keys.size())
      expand(keys[game.size()]);
    return game;
  }

private:
  enum Kind : uint32_t { Play, Claim, Answer, Show, Stuck };
  /// A kind, a state, the top, the claim and the frame's least priority; then, at a push, its
  /// symbol and the new claim, and for `Show`, a priority. `Stuck` has a player for a state.
  using Key = std::array<uint32_t, 7>;
  static constexpr Priority neutral = 100;

  Key play(uint32_t state, uint32_t top, uint32_t claim, Priority least) {
    if (condition == Condition::Parity)
      least = std::min(least, arena.priority(StateId(state)));
    return {Play, state, top, claim, least};
  }

  Vertex vertexAt(Key key) {
    auto [found, isNew] = numbers.try_emplace(key, keys.size());
    if (isNew)
      keys.push_back(key);
    return found->second;
  }

  Vertex show(Priority priority, Key next) {
    return vertexAt({Show, next[1], next[2], next[3], next[4], priority});
  }

  Priority statePriority(StateId state) {
    switch (condition) {
    case Condition::Safety:
    case Condition::Bounded: return 2;
    case Condition::Reachability:
    case Condition::Unbounded: return 1;
    default: return arena.priority(state);
    }
  }

  void expand(Key key) {
    auto [kind, state, top, claim, least, symbol, inner] = key;
    std::vector<Vertex> targets;
    if (kind == Play) {
      expandPlay(key);
    } else if (kind == Stuck) {
      game.add(static_cast<Player>(state), neutral, {});
    } else if (kind == Show) {
      game.add(Player::Eve, symbol, vertexAt({Play, state, top, claim, least}));
    } else if (kind == Claim) {
      for (uint32_t offered = 0; offered < 1U << bits.size(); ++offered)
        targets.push_back(vertexAt({Answer, state, top, claim, least, symbol, offered}));
      game.add(Player::Eve, neutral, targets);
    } else {
      Priority entering = condition == Condition::Bounded     ? 1
                          : condition == Condition::Unbounded ? 0
                                                              : neutral;
      targets.push_back(show(entering, play(state, symbol, inner, neutral)));
      for (auto [exit, bit] : bits)
        if (inner >> bit & 1)
          targets.push_back(
              show(exit.second, play(exit.first, top, claim, std::min(least, exit.second))));
      game.add(Player::Adam, neutral, targets);
    }
  }

  void expandPlay(Key key) {
    auto [kind, index, top, claim, least, unused, alsoUnused] = key;
    StateId state(index);
    bool isOdd = arena.priority(state) % 2 == 1;
    if (condition == (isOdd ? Condition::Safety : Condition::Reachability)) {
      game.add(isOdd ? Player::Eve : Player::Adam, neutral, {});
      return;
    }
    std::vector<Vertex> targets;
    for (const Move &move : arena.states[state].moves) {
      uint32_t target = move.target.index();
      if (move.kind == MoveKind::Push)
        targets.push_back(vertexAt({Claim, target, top, claim, least, move.symbol.index()}));
      else if (move.kind == MoveKind::Pop && move.symbol.index() != top)
        continue;
      else if (move.kind == MoveKind::Pop && move.symbol)
        targets.push_back(vertexAt({Stuck, claim >> bits.at({target, least}) & 1}));
      else
        targets.push_back(vertexAt(play(target, top, claim, least)));
    }
    game.add(arena.owner(state), statePriority(state), targets);
  }

  ListedArena &arena;
  Condition condition;
  std::map<std::pair<uint32_t, Priority>, uint32_t> bits;
  std::map<Key, Vertex> numbers;
  std::vector<Key> keys;
  ParityGame game;
};

} // namespace

std::vector<Player> solveNaively(const ParityGame &game) {
  std::vector<Player> winners(game.size());
  VertexSet within(game.size(), true);
  for (Player player : {Player::Eve, Player::Adam})
    award(attract(game, within, player, VertexSet(game.size())), player, within, winners);
  zielonka(game, within, winners);
  return winners;
}

ParityGame naiveClaimGame(ListedArena &arena, Condition condition) {
  return NaiveClaims(arena, condition).build();
}

} // namespace caretaker
