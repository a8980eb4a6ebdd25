#include "higher/rounds/Lookahead.h"

#include "support/Format.h"

namespace caretaker {
namespace {

using TableId = Id<struct TableTag>;
using KeyId = Id<struct KeyTag>;
using PointId = Id<struct PointTag>;

/// The tables of the open frames, that of level J at index J-1. The highest level needs none, since
/// nothing from beneath its frames can be reached without leaving them.
using Tables = llvm::SmallVector<TableId, 3>;

/// How a stretch of the run ends: with a pop of that level which the tables do not answer. The key
/// is the pop's exit, with the tables of higher levels.
struct Ending {
  uint32_t level = 0;
  KeyId key;
  EffectId effect;

  bool operator==(const Ending &) const = default;
  friend llvm::hash_code hash_value(const Ending &ending) {
    return hashOf(ending.level, ending.key, ending.effect);
  }
};

/// For some pops of a frame, how the run goes on, by ascending key. An ending at a higher level
/// stands as it is. Any other is about frames that the popped one cannot see, so its row names the
/// pop itself and keeps only the effect.
using Table = std::vector<std::pair<KeyId, Ending>>;

/// Something with tables: a state, a pop's exit, or what a push saves.
template <class Subject> struct With {
  Subject subject;
  Tables tables;
  /// In the run, the rest of the segment after the frame of the highest level.
  EffectId after = {};

  bool operator==(const With &) const = default;
  friend llvm::hash_code hash_value(const With &with) {
    return hashOf(with.subject, ValueHash()(with.tables), with.after);
  }
};

} // namespace

class Lookahead::Evaluation : public NestedArena {
public:
  Evaluation(NestedArena &arena, Monoid &monoid, Budget &budget,
             std::function<void(llvm::StringRef)> progress)
      : arena(arena), monoid(monoid), budget(budget), progress(std::move(progress)),
        emptyTable(tables.intern({})) {}

  llvm::Expected<std::optional<Segments>> findSegments() {
    auto stage = [&] {
      return fmt::format("summarizing the generator ({} tables, {} states)", tables.size(),
                         points.size());
    };
    uint64_t nextReport = 0;
    for (PointId wanted = start(); budget.spend(2);) {
      if (progress && budget.spent() >= nextReport) {
        progress(stage());
        nextReport = budget.spent() + stepsBetweenReports;
      }
      if (std::optional<size_t> depth = facts[wanted].depth) {
        Segments segments{{}, *depth};
        for (const Activation &activation : activations)
          segments.effects.push_back(activation.elapsed);
        return segments;
      }
      if (facts[wanted].ending) {
        wanted = proceed(*facts[wanted].ending);
        continue;
      }
      auto offered = arena.moves(points[wanted].subject);
      if (offered.size() != 1) {
        stuck = points[wanted].subject;
        return std::nullopt;
      }
      wanted = activate(wanted, offered.front());
    }
    return budget.error(stage());
  }

  std::optional<size_t> segmentAt(StateId state) const { return facts[states[state].first].depth; }

  EffectId restOfSegment(StateId state) {
    auto [point, after] = states[state];
    return restFrom(point, after);
  }

  uint32_t levels() const override { return arena.levels(); }
  StateId initial() override { return stateOf(start(), {}); }
  Player owner(StateId) override { return Player::Eve; }

  llvm::SmallVector<NestedMove, 4> moves(StateId state) override {
    auto [point, after] = states[state];
    const With<StateId> &at = points[point];
    NestedMove move = arena.moves(at.subject).front();
    if (move.kind == MoveKind::Internal)
      return {NestedMove::step(stateOf(pointOf(move.target, at.tables), after), move.label)};
    bool isHighest = move.level == levels();
    if (move.kind == MoveKind::Pop)
      return {NestedMove::pop(move.level, exits.intern({move.exit, above(move.level, at.tables),
                                                        isHighest ? EffectId() : after}))};

    PointId entry = entryOf(point, move);
    SymbolId saved =
        frames.intern({move.saved, upTo(move.level, at.tables), isHighest ? after : EffectId()});
    if (isHighest) {
      std::optional<Ending> ending = facts[entry].ending;
      after = ending && ending->level == levels()
                  ? restFrom(afterPop(point, move, ending->key), after)
                  : EffectId();
    }
    return {NestedMove::push(move.level, stateOf(entry, after), saved)};
  }

  StateId resume(uint32_t level, SymbolId saved, ExitId exit) override {
    const With<SymbolId> &frame = frames[saved];
    const With<ExitId> &pop = exits[exit];
    return stateOf(resumed(level, frame.subject, frame.tables, pop),
                   level == levels() ? frame.after : pop.after);
  }

  StateId stuck;

private:
  struct Facts {
    std::optional<Ending> ending;
    /// Its place among the activations, while it has no ending. In the end, its segment.
    std::optional<size_t> depth;
    /// At a push below the highest level, the new frame's table.
    TableId table;
  };

  /// A point whose ending depends on that of the next activation, or of the point last asked for.
  struct Activation {
    PointId point;
    NestedMove move;
    /// The effect of the run up to that point.
    EffectId elapsed;
    /// The pop of the pushed frame that this point follows; none if it is in the frame.
    KeyId pop;
  };

  PointId start() { return pointOf(arena.initial(), Tables(levels() - 1, emptyTable)); }

  PointId pointOf(StateId state, Tables open) {
    PointId point = points.intern({state, std::move(open)});
    facts.resize(points.size());
    return point;
  }

  StateId stateOf(PointId point, EffectId after) {
    bool leavesFrame = facts[point].ending && facts[point].ending->level == levels();
    return states.intern({point, leavesFrame ? after : EffectId()});
  }

  EffectId restFrom(PointId point, EffectId after) {
    std::optional<Ending> ending = facts[point].ending;
    if (!ending)
      return {};
    return ending->level == levels() ? monoid.join(ending->effect, after) : ending->effect;
  }

  static Tables upTo(uint32_t level, const Tables &open) {
    return Tables(llvm::ArrayRef(open).take_front(level));
  }
  static Tables above(uint32_t level, const Tables &open) {
    return Tables(llvm::ArrayRef(open).drop_front(std::min<size_t>(level, open.size())));
  }

  PointId resumed(uint32_t level, SymbolId saved, Tables restored, const With<ExitId> &pop) {
    restored.append(pop.tables);
    return pointOf(arena.resume(level, saved, pop.subject), std::move(restored));
  }
  PointId afterPop(PointId caller, const NestedMove &push, KeyId pop) {
    return resumed(push.level, push.saved, upTo(push.level, points[caller].tables), keys[pop]);
  }

  PointId entryOf(PointId caller, const NestedMove &push) {
    Tables open = points[caller].tables;
    if (push.level < levels())
      open[push.level - 1] = facts[caller].table;
    return pointOf(push.target, std::move(open));
  }

  const Ending *findRow(TableId table, KeyId key) const {
    const Table &rows = tables[table];
    auto row = llvm::partition_point(rows, [&](const auto &row) { return row.first < key; });
    return row != rows.end() && row->first == key ? &row->second : nullptr;
  }

  /// Starts on a new point. Returns the point whose ending is needed next.
  PointId activate(PointId point, const NestedMove &move) {
    const Tables &open = points[point].tables;
    if (move.kind == MoveKind::Pop) {
      KeyId key = keys.intern({move.exit, above(move.level, open)});
      const Ending *row = move.level < levels() ? findRow(open[move.level - 1], key) : nullptr;
      facts[point].ending = row ? *row : Ending{move.level, key, {}};
      return point;
    }
    facts[point].depth = activations.size();
    facts[point].table = emptyTable;
    activations.push_back({point, move, move.label ? monoid.effectOf(move.label) : EffectId(), {}});
    return move.kind == MoveKind::Push ? entryOf(point, move) : pointOf(move.target, open);
  }

  /// Gives the last activation the ending that it asked for. Returns the point to ask for next.
  PointId proceed(Ending ending) {
    Activation &active = activations.back();
    const NestedMove &move = active.move;
    if (active.pop && move.level < levels())
      return addRow(active, ending);
    if (active.pop || move.kind == MoveKind::Internal || ending.level != move.level)
      return finish({ending.level, ending.key, monoid.join(active.elapsed, ending.effect)});

    PointId next = afterPop(active.point, move, ending.key);
    if (findRow(facts[active.point].table, ending.key))
      return finish({facts[next].ending->level, facts[next].ending->key, ending.effect});
    active.elapsed = ending.effect;
    active.pop = ending.key;
    return next;
  }

  /// Records how the run goes on after a pop of the pushed frame, and enters the frame anew.
  PointId addRow(Activation &active, Ending ending) {
    if (ending.level <= active.move.level)
      ending = {active.move.level, active.pop, ending.effect};
    Table rows = tables[facts[active.point].table];
    budget.spend(rows.size() / 4);
    rows.emplace(
        llvm::partition_point(rows, [&](const auto &row) { return row.first < active.pop; }),
        active.pop, ending);
    facts[active.point].table = tables.intern(std::move(rows));
    active.elapsed = {};
    active.pop = {};
    return entryOf(active.point, active.move);
  }

  /// The first activation never finishes, since the run never pops an empty stack.
  PointId finish(Ending ending) {
    PointId point = activations.back().point;
    activations.pop_back();
    facts[point].depth.reset();
    facts[point].ending = ending;
    return point;
  }

  NestedArena &arena;
  Monoid &monoid;
  Budget &budget;
  std::function<void(llvm::StringRef)> progress;
  Interner<TableId, Table> tables;
  TableId emptyTable;
  Interner<KeyId, With<ExitId>> keys;
  Interner<PointId, With<StateId>> points;
  IdVector<PointId, Facts> facts;
  std::vector<Activation> activations;

  Interner<StateId, std::pair<PointId, EffectId>> states;
  Interner<SymbolId, With<SymbolId>> frames;
  Interner<ExitId, With<ExitId>> exits;
};

Lookahead::Lookahead(NestedArena &arena, Monoid &monoid, Budget &budget,
                     std::function<void(llvm::StringRef)> progress)
    : evaluation(std::make_unique<Evaluation>(arena, monoid, budget, std::move(progress))) {}
Lookahead::~Lookahead() = default;

llvm::Expected<std::optional<Lookahead::Segments>> Lookahead::findSegments() {
  return evaluation->findSegments();
}
StateId Lookahead::stuckAt() const { return evaluation->stuck; }
NestedArena &Lookahead::run() { return *evaluation; }
std::optional<size_t> Lookahead::segmentAt(StateId state) const {
  return evaluation->segmentAt(state);
}
EffectId Lookahead::restOfSegment(StateId state) { return evaluation->restOfSegment(state); }

} // namespace caretaker
