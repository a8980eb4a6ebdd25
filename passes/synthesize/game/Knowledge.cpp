#include "synthesize/game/Knowledge.h"

#include <map>

namespace caretaker::synthesis {
namespace {

template <class Value> void sortUnique(std::vector<Value> &values) {
  llvm::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

std::optional<Step> observe(const Step &step, size_t watches) {
  Step seen;
  seen.kind = step.kind;
  switch (step.kind) {
  case Step::Kind::Start: seen.call.callee = step.call.callee; break;
  case Step::Kind::Land: seen.site = {step.site.function, step.target}; break;
  case Step::Kind::Mark: seen.site = step.site; break;
  case Step::Kind::End: seen.choice = step.choice; break;
  case Step::Kind::Decide: seen.choice = step.choice; [[fallthrough]];
  case Step::Kind::Offer: seen.permission = step.permission; [[fallthrough]];
  case Step::Kind::Call:
  case Step::Kind::Return:
  case Step::Kind::Unwind:
  case Step::Kind::Denied:
    seen.call = step.call;
    if (step.call.cause != Cause::Instruction)
      seen.call.site = {};
    seen.site = seen.call.site;
    break;
  default: return std::nullopt;
  }
  if (step.kind != Step::Kind::Decide) {
    seen.isBirth = step.isBirth;
    seen.matched = step.matched;
  }
  if (step.kind == Step::Kind::Offer)
    seen.matchedIfDenied = step.matchedIfDenied;
  seen.matched.resize(watches);
  seen.matchedIfDenied.resize(watches);
  return seen;
}

} // namespace

Knowledge::Knowledge(const Question &question, llvm::ArrayRef<std::unique_ptr<ProgramArena>> arenas,
                     Budget &budget)
    : asked(question), budget(budget), sources(arenas.size()) {
  for (size_t index = 0; index < arenas.size(); ++index)
    sources[index].arena = arenas[index].get();
}

LabelId Knowledge::eventOf(size_t arena, LabelId label) {
  Source &source = sources[arena];
  auto [at, isNew] = source.events.try_emplace(label);
  if (isNew) {
    if (std::optional<Step> seen = observe(source.arena->step(label), asked.watches.size())) {
      // A hook inside a function cannot tell why it runs.
      FunctionId callee = seen->call.callee;
      if (callee && !seen->site && asked.index->function(callee).hasBody())
        seen->call.cause = Cause::Callback;
      at->second = events.intern(std::move(*seen));
    }
  }
  return at->second;
}

LabelId Knowledge::plainEvent(LabelId event) {
  if (step(event).kind != Step::Kind::Call)
    return event;
  Step plain = step(event);
  plain.matchedIfDenied.assign(asked.watches.size(), 0);
  return events.intern(std::move(plain));
}

Knowledge::Expansion &Knowledge::expand(uint32_t arena, StateId state) {
  Source &source = sources[arena];
  if (state.index() >= source.states.size())
    source.states.resize(state.index() + 1);
  Expansion &expansion = source.states[state.index()];
  if (expansion.isKnown)
    return expansion;
  expansion.isKnown = true;
  expansion.mayPop = source.arena->mayPop(state);
  llvm::SmallVector<Move> all;
  source.arena->moves(state, all);
  for (Move move : all) {
    move.label = eventOf(arena, move.label);
    if (move.label)
      expansion.seen.push_back(move);
    else
      expansion.hidden.push_back(move.target);
    if (move.label && source.mayEscape && step(move.label).kind == Step::Kind::End) {
      Step escaped = step(move.label);
      escaped.choice = Step::Escaped;
      move.label = events.intern(std::move(escaped));
      expansion.seen.push_back(move);
    }
  }
  return expansion;
}

StateId Knowledge::close(std::vector<Position> kernel) {
  sortUnique(kernel);
  SetId id = kernels.intern(std::move(kernel));
  if (id.index() < closures.size())
    return closures[id];

  std::vector<Position> frontier;
  std::vector<StateId> open;
  uint64_t work = 0;
  const Position *previous = nullptr;
  for (const Position &start : kernels[id]) {
    if (!previous || previous->arena != start.arena || previous->entry != start.entry)
      ++visits;
    previous = &start;
    open.push_back(start.state);
    while (!open.empty() && !budget.exhausted()) {
      StateId state = open.back();
      open.pop_back();
      Expansion &expansion = expand(start.arena, state);
      if (std::exchange(expansion.visit, visits) == visits)
        continue;
      ++work;
      if (expansion.mayPop || !expansion.seen.empty())
        frontier.push_back({start.arena, start.entry, state});
      llvm::append_range(open, expansion.hidden);
    }
  }
  // A visit or a position takes about an eighth of a step's time and memory.
  budget.spend(1 + work / 8);
  llvm::sort(frontier);
  closures.push_back(states.intern(std::move(frontier)));
  return closures.back();
}

StateId Knowledge::initial() {
  std::vector<Position> kernel;
  for (uint32_t arena = 0; arena < sources.size(); ++arena)
    kernel.push_back({arena, StateId(), sources[arena].arena->initial()});
  return close(std::move(kernel));
}

/// The call, once for each way in which the tests of an Unwind of its frame may turn out.
llvm::SmallVector<LabelId, 1> Knowledge::foretell(LabelId call) {
  llvm::SmallVector<LabelId, 1> variants{call};
  const Step &plain = step(call);
  for (size_t watch = 0; watch < asked.watches.size(); ++watch) {
    ClassId subject = subjectOf(asked, watch, plain);
    if (!subject)
      continue;
    size_t tests = asked.watches[watch]->tests(subject, PositionKind::Unwind).size();
    if (asked.index->function(plain.call.callee).hasBody() &&
        !asked.index->endings(plain.call.callee).has(Endings::Flow::LongJump))
      continue;
    for (size_t test = 0; test < tests && budget.spend(variants.size()); ++test) {
      for (size_t index = 0, count = variants.size(); index < count; ++index) {
        Step variant = step(variants[index]);
        variant.matchedIfDenied[watch] |= TestMask(1) << test;
        variants.push_back(events.intern(std::move(variant)));
      }
    }
  }
  return variants;
}

std::vector<Move> Knowledge::findMoves(StateId state) {
  struct Edge {
    LabelId event;
    Caller caller;
    auto operator<=>(const Edge &) const = default;
  };
  std::vector<Edge> edges;
  for (const Position &at : states[state])
    for (const Move &move : expand(at.arena, at.state).seen)
      edges.push_back({move.label, {{at.arena, at.entry, move.target}, move.symbol}});
  sortUnique(edges);
  budget.spend(edges.size());

  std::vector<Move> found;
  for (size_t first = 0, last = 0; first < edges.size(); first = last) {
    LabelId event = edges[first].event;
    Step::Kind kind = step(event).kind;
    Frame frame;
    std::vector<Position> kernel;
    for (; last < edges.size() && edges[last].event == event; ++last) {
      Position target = edges[last].caller.callee;
      if (kind == Step::Kind::Call) {
        frame.callers.push_back(edges[last].caller);
        target.entry = target.state;
      }
      if (kind != Step::Kind::End)
        kernel.push_back(target);
    }
    StateId target = close(std::move(kernel));
    if (kind != Step::Kind::Call) {
      found.push_back({MoveKind::Internal, target, SymbolId(), event});
      continue;
    }
    llvm::SmallVector<LabelId, 1> variants = foretell(event);
    for (LabelId variant : variants) {
      frame.event = variants.size() > 1 ? variant : LabelId();
      found.push_back({MoveKind::Push, target, frames.intern(frame), variant});
    }
  }
  return found;
}

void Knowledge::moves(StateId state, llvm::SmallVectorImpl<Move> &out) {
  auto [at, isNew] = knownMoves.try_emplace(state);
  if (isNew)
    at->second = findMoves(state);
  llvm::append_range(out, at->second);
}

bool Knowledge::mayPop(StateId state) {
  return llvm::any_of(states[state],
                      [&](const Position &at) { return expand(at.arena, at.state).mayPop; });
}

void Knowledge::pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
  if (!top)
    return;
  auto [known, isNew] = knownPops.try_emplace({state, top});
  if (isNew) {
    const Frame &frame = frames[top];
    std::map<LabelId, std::vector<Position>> targets;
    llvm::SmallVector<Move> found;
    for (const Position &exit : states[state]) {
      if (!expand(exit.arena, exit.state).mayPop)
        continue;
      for (const Caller &caller : frame.callers) {
        if (caller.callee.arena != exit.arena || caller.callee.state != exit.entry)
          continue;
        found.clear();
        sources[exit.arena].arena->pops(exit.state, caller.symbol, found);
        budget.spend(found.size());
        for (const Move &pop : found)
          targets[eventOf(exit.arena, pop.label)].push_back(
              {exit.arena, caller.callee.entry, pop.target});
      }
    }
    for (auto &[event, kernel] : targets)
      if (!frame.event || step(event).kind != Step::Kind::Unwind ||
          llvm::equal(step(event).matched, step(frame.event).matchedIfDenied))
        known->second.push_back({MoveKind::Pop, close(std::move(kernel)), top, event});
  }
  llvm::append_range(out, known->second);
}

} // namespace caretaker::synthesis
