#include "chains/ChainArena.h"

#include "support/Interner.h"

namespace caretaker {
namespace {

/// The arena, at index 0, or one of the automata.
struct Member {
  enum class Phase : uint8_t {
    Idle,
    /// It has been handed `letter`.
    Reading,
    /// It has yet to do the stack operations that are left, and then it is in `state`.
    Moving,
    /// A move is complete, and one that reads nothing may follow.
    Arrived,
  };

  /// None once an automaton has rejected. That is taken back if the cause is popped.
  StateId state;
  SymbolId top;
  Phase phase = Phase::Idle;
  LetterId letter;
  bool mustPop = false;
  Unpushed unpushed = {};

  bool operator==(const Member &) const = default;
  friend llvm::hash_code hash_value(const Member &member) {
    return hashOf(member.state, member.top, member.phase, member.letter, member.mustPop,
                  member.unpushed);
  }
};

using Members = llvm::SmallVector<Member, 3>;

class ChainProduct final : public ChainArena {
public:
  ChainProduct(const StackMachine &arena, ChainInput input, const Chain &chain)
      : arena(arena), input(input), chain(chain), movesFrom(arena.movesBySource()) {
    for (size_t index = 0; index < chain.size(); ++index) {
      llvm::ArrayRef<std::string> names = index > 0 ? chain[index - 1].automaton().symbols
                                          : input == ChainInput::Limit
                                              ? llvm::ArrayRef<std::string>(arena.symbols)
                                              : llvm::ArrayRef<std::string>(arena.letters);
      lettersFor.emplace_back();
      for (const std::string &name : names)
        lettersFor.back().push_back(chain[index].automaton().findLetter(name));
    }
  }

  uint32_t levels() const override { return levelOf(input == ChainInput::Limit ? 0 : 1); }

  /// What an automaton does on a symbol that is popped later does not count.
  bool isStair(uint32_t level) const override {
    return level > 1 || chain.back().automaton().isStair;
  }

  StateId initial() override {
    Members members(chain.size() + 1);
    members[0].state = arena.initial;
    for (size_t index = 1; index < members.size(); ++index)
      if ((members[index].state = chain[index - 1].initial()))
        members[index].phase = Member::Phase::Arrived;
    return states.intern(std::move(members));
  }

  Player owner(StateId state) override {
    const Members &members = states[state];
    return busyMember(members) ? Player::Eve : arena.states[members[0].state].owner;
  }

  /// Only the last automaton has priorities, so Eve loses unless it is handed letters forever.
  Priority priority(StateId state) override {
    const Member &last = states[state].back();
    return last.phase == Member::Phase::Arrived
               ? chain.back().automaton().states[last.state].priority
               : noPriority;
  }

  llvm::SmallVector<NestedMove, 4> moves(StateId state) override {
    const Members &members = states[state];
    if (std::optional<size_t> index = busyMember(members))
      return {advance(members, *index)};
    llvm::SmallVector<NestedMove, 4> result;
    for (uint32_t index : movesFrom[members[0].state]) {
      const MachineMove &move = arena.moves[index];
      if (move.top && *move.top != members[0].top)
        continue;
      Members next = members;
      begin(next[0], move.target, move.pops, move.pushed);
      if (input == ChainInput::Letters && move.on)
        hand(next, 1, move.on.index());
      result.push_back(NestedMove::step(states.intern(std::move(next)), LabelId(index)));
    }
    return result;
  }

  StateId resume(uint32_t, SymbolId saved, ExitId exit) override {
    Members members = exits[exit];
    const Members &frame = frames[saved];
    members.back().top = frame.front().top;
    members.append(frame.begin() + 1, frame.end());
    return states.intern(std::move(members));
  }

  StateId freezeBelow(uint32_t level, StateId state) override {
    Members members = states[state];
    std::fill(members.end() - (level - 1), members.end(), Member());
    return states.intern(std::move(members));
  }

private:
  uint32_t levelOf(size_t index) const { return static_cast<uint32_t>(chain.size() + 1 - index); }

  /// The last member with something to do goes first.
  static std::optional<size_t> busyMember(const Members &members) {
    for (size_t index = members.size(); index-- > 0;)
      if (members[index].phase != Member::Phase::Idle)
        return index;
    return std::nullopt;
  }

  static void begin(Member &member, StateId target, bool pops, llvm::ArrayRef<SymbolId> pushed) {
    member = {target, member.top, Member::Phase::Moving, {}, pops && member.top, {pushed}};
  }

  static void reject(Member &member) { member = {{}, member.top, Member::Phase::Idle, {}}; }

  /// Gives a member the letter or symbol of that number.
  void hand(Members &members, size_t index, size_t number) const {
    if (index == members.size() || !members[index].state)
      return;
    members[index].phase = Member::Phase::Reading;
    if (!(members[index].letter = lettersFor[index - 1][number]))
      reject(members[index]);
  }

  NestedMove advance(Members members, size_t index) {
    Member &member = members[index];
    if (member.mustPop || !member.unpushed.empty())
      return useStack(std::move(members), index);
    if (member.phase == Member::Phase::Moving) {
      member.phase = index == 0 ? Member::Phase::Idle : Member::Phase::Arrived;
      return NestedMove::step(states.intern(std::move(members)));
    }
    const Link &link = chain[index - 1];
    const Transition *move = link.find(member.state, member.top, member.letter);
    if (!move && !member.letter) {
      member.phase = Member::Phase::Idle;
    } else if (!move || (!member.letter && link.neverReads(member.state, member.top))) {
      reject(member);
    } else if (index == chain.size() && move->pops && member.top && !move->pushed.empty()) {
      // To replace the top is not to leave the stair, and no later member has read it.
      member.top = move->pushed.front();
      begin(member, move->target, false, llvm::ArrayRef(move->pushed).drop_front());
    } else {
      begin(member, move->target, move->pops, move->pushed);
    }
    return NestedMove::step(states.intern(std::move(members)));
  }

  NestedMove useStack(Members members, size_t index) {
    if (std::exchange(members[index].mustPop, false)) {
      members.truncate(index + 1);
      members.back().top = {};
      return NestedMove::pop(levelOf(index), exits.intern(std::move(members)));
    }
    SymbolId pushed = members[index].unpushed.take();
    Members frame(members.begin() + index, members.end());
    frame.front() = {{}, members[index].top, Member::Phase::Idle, {}};
    members[index].top = pushed;
    hand(members, index + 1, pushed.index());
    return NestedMove::push(levelOf(index), states.intern(std::move(members)),
                            frames.intern(std::move(frame)));
  }

  const StackMachine &arena;
  ChainInput input;
  const Chain &chain;
  IdVector<StateId, std::vector<uint32_t>> movesFrom;
  /// For each automaton, its letter for each symbol or letter that it may be handed.
  std::vector<std::vector<LetterId>> lettersFor;
  Interner<StateId, Members> states;
  /// The members up to the one that pops.
  Interner<ExitId, Members> exits;
  /// The top of the member that pushes, and all the later members.
  Interner<SymbolId, Members> frames;
};

} // namespace

std::unique_ptr<ChainArena> makeChainArena(const StackMachine &arena, ChainInput input,
                                           const Chain &chain) {
  return std::make_unique<ChainProduct>(arena, input, chain);
}

StackMachine arenaOfAllWords(const Chain &chain, Player owner) {
  StackMachine arena;
  arena.initial = arena.states.add({"", owner});
  for (const Letter &letter : chain.front().automaton().alphabet) {
    MachineMove &move = arena.moves.emplace_back();
    move.source = move.target = arena.initial;
    move.on = arena.letters.add(letter.name);
  }
  return arena;
}

} // namespace caretaker
