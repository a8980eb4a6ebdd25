#include "games/file/ProductArena.h"

#include "games/file/GameRules.h"
#include "support/TupleIds.h"

namespace caretaker {
namespace {

class ProductArena final : public Arena {
public:
  ProductArena(Arena &arena, ParityVpa &automaton, StateId start,
               IdVector<LabelId, LetterId> letters)
      : arena(arena), automaton(automaton), start(start), letters(std::move(letters)) {}

  StateId initial() override { return states.intern(arena.initial(), start, true); }
  Player owner(StateId id) override { return arena.owner(std::get<0>(states[id])); }

  Priority priority(StateId id) override {
    auto [state, reading, hasRead] = states[id];
    return hasRead ? automaton.priority(reading) : letterlessPriority;
  }

  void moves(StateId id, llvm::SmallVectorImpl<Move> &out) override {
    for (const Move &move : innerMoves(id))
      if (!returns(move))
        follow(id, move, SymbolId(), out);
  }

  bool mayPop(StateId id) override {
    return arena.mayPop(std::get<0>(states[id])) ||
           llvm::any_of(innerMoves(id), [&](const Move &move) { return returns(move); });
  }

  void pops(StateId id, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    llvm::SmallVector<Move> moves = innerMoves(id);
    llvm::erase_if(moves, [&](const Move &move) { return !returns(move); });
    arena.pops(std::get<0>(states[id]), top ? std::get<0>(symbols[top]) : top, moves);
    for (const Move &move : moves)
      follow(id, move, top, out);
  }

private:
  llvm::SmallVector<Move> innerMoves(StateId id) {
    llvm::SmallVector<Move> moves;
    arena.moves(std::get<0>(states[id]), moves);
    return moves;
  }

  LetterId letterOf(const Move &move) const {
    return move.label ? letters[move.label] : LetterId();
  }
  LetterKind kindOf(const Move &move) const {
    return letterOf(move) ? automaton.alphabet()[letterOf(move)].kind : LetterKind::Internal;
  }
  bool returns(const Move &move) const { return kindOf(move) == LetterKind::Return; }

  void follow(StateId id, const Move &move, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
    StateId reading = std::get<1>(states[id]);
    llvm::SmallVector<Successor, 2> successors;
    if (LetterId letter = letterOf(move))
      automaton.read(reading, letter, top ? std::get<1>(symbols[top]) : top, successors);
    else
      successors.push_back({reading, SymbolId()});
    for (Successor successor : successors) {
      Move next = move;
      next.target = states.intern(move.target, successor.target, bool(letterOf(move)));
      if (move.kind == MoveKind::Push || kindOf(move) == LetterKind::Call) {
        next.kind = MoveKind::Push;
        next.symbol = symbols.intern(move.symbol, successor.pushed);
      } else if (move.kind == MoveKind::Pop || returns(move)) {
        next.kind = MoveKind::Pop;
        next.symbol = top;
      }
      out.push_back(next);
    }
  }

  Arena &arena;
  ParityVpa &automaton;
  StateId start;
  IdVector<LabelId, LetterId> letters;
  /// The arena's state, the automaton's, and whether the last move had a letter.
  TupleIds<StateId, StateId, StateId, unsigned> states;
  TupleIds<SymbolId, SymbolId, SymbolId> symbols;
};

} // namespace

std::unique_ptr<Arena> productArena(Arena &arena, ParityVpa &automaton, StateId start,
                                    IdVector<LabelId, LetterId> letters) {
  return std::make_unique<ProductArena>(arena, automaton, start, std::move(letters));
}

} // namespace caretaker
