#include "pointers/solver/Builder.h"

namespace caretaker::pointers {
namespace {

using Base = Term::Base;
using Role = Access::Role;
using Verb = Clause::Verb;

/// Programs send themselves pointers and descriptors through pipes, in short messages of a fixed
/// size. Longer transfers are taken to be data.
constexpr int64_t longestMessage = 64;
/// Both `PTHREAD_MUTEX_RECURSIVE` and `mtx_recursive`, in glibc and musl.
constexpr int64_t recursiveBit = 1;

} // namespace

int64_t Builder::lengthOf(std::optional<int64_t> constant) {
  return constant && *constant >= 0 && *constant <= INT32_MAX ? *constant : unbounded;
}

std::optional<int64_t> Builder::constantOf(const Call &call, const Term &term) const {
  if (term.base != Base::Argument || term.index >= call.arguments.size())
    return std::nullopt;
  return call.arguments[term.index].constant;
}

NodeId Builder::evaluate(Call &call, const Term &term) {
  NodeId value;
  switch (term.base) {
  case Base::None: break;
  case Base::Argument:
    if (term.index < call.arguments.size())
      value = call.arguments[term.index].node;
    break;
  case Base::Result: value = call.result; break;
  case Base::Channel: value = channels[term.index]; break;
  case Base::New: value = newObjectOf(call); break;
  case Base::Handle:
    value = startOf(addresses.objects.add({.kind = Object::Kind::Handle, .site = call.site}));
    break;
  case Base::Library: value = startOf(Addresses::library); break;
  case Base::Errno: value = startOf(Addresses::errorNumber); break;
  case Base::Outside: value = startOf(Addresses::outside); break;
  }
  for (unsigned done = 0;; ++done) {
    if (term.isWithin) {
      int64_t stride = term.strideArgument
                           ? lengthOf(constantOf(call, {Base::Argument, *term.strideArgument}))
                           : unbounded;
      NodeId start = std::exchange(
          value, graph.movedNode(value, {.stride = stride == unbounded ? 1 : stride}));
      // What was loaded may be a function or a handle, which no step keeps.
      if (done > 0) {
        NodeId inside = std::exchange(value, graph.addNode(FlowGraph::Holds::AnyNumber));
        graph.addEdge(inside, value);
        graph.addEdge(start, value);
      }
    }
    if (done == term.dereferences)
      return value;
    NodeId loaded = graph.addNode(FlowGraph::Holds::AnyNumber);
    // A load wider than two pointers is of any field.
    memory.load(value, term.isWithin ? 3 * pointerSize : pointerSize, loaded);
    value = loaded;
  }
}

void Builder::assign(Call &call, const Term &place, NodeId value) {
  if (place.dereferences) {
    Term pointer = place;
    --pointer.dereferences;
    NodeId address = evaluate(call, pointer);
    memory.store(address, place.isWithin ? 3 * pointerSize : pointerSize, value);
    solution.accesses.push_back({call.site, address, pointerSize, true});
  } else if (place.base == Base::Result) {
    graph.addEdge(value, call.commonResult);
  } else if (place.base == Base::Channel) {
    graph.addEdge(value, channels[place.index]);
  } else if (place.base == Base::Outside) {
    memory.escape(value);
  }
}

void Builder::addCallback(Call &call, const Clause &clause) {
  Call callback{call.site, clause.verb, evaluate(call, clause.terms[0])};
  for (const Term &term : llvm::drop_begin(clause.terms)) {
    NodeId value = evaluate(call, term);
    callback.arguments.push_back({.node = value, .mayBePointer = term.base != Base::None});
    if (clause.verb != Verb::Calls)
      solution.sharedValues.push_back(value);
  }
  if (clause.verb == Verb::Thread)
    callback.result = callback.commonResult = threadResults;
  addCall(std::move(callback));
}

void Builder::applyClause(Call &call, const Clause &clause) {
  const std::vector<Term> &terms = clause.terms;
  auto length = [&](size_t index) {
    return index < terms.size() ? lengthOf(constantOf(call, terms[index])) : unbounded;
  };
  auto write = [&](Term term, int64_t size) {
    do
      solution.accesses.push_back({call.site, evaluate(call, term), size, true});
    while (term.isRest && ++term.index < call.arguments.size());
  };
  switch (clause.verb) {
  case Verb::Assigns: return assign(call, terms[0], evaluate(call, terms[1]));
  case Verb::Writes: return write(terms[0], length(1));
  case Verb::Sets: return write(terms[0], Access::pointee);
  case Verb::Copies:
    memory.copy(evaluate(call, terms[0]), evaluate(call, terms[1]), length(2));
    return write(terms[0], length(2));
  case Verb::Sends:
    if (length(1) <= longestMessage)
      memory.copy(startOf(pipes), evaluate(call, terms[0]), length(1));
    return;
  case Verb::Receives:
    if (length(1) <= longestMessage)
      memory.copy(evaluate(call, terms[0]), startOf(pipes), length(1));
    return write(terms[0], length(1));
  case Verb::Calls:
  case Verb::Thread:
  case Verb::Handler:
  case Verb::AtExit: return addCallback(call, clause);
  case Verb::Recursive:
    if (constantOf(call, terms[1]).value_or(recursiveBit) & recursiveBit)
      solution.recursiveObjects.push_back(evaluate(call, terms[0]));
    return;
  case Verb::Inherits:
    solution.mutexAttributes.emplace_back(evaluate(call, terms[0]), evaluate(call, terms[1]));
    return;
  }
}

void Builder::applyMemory(Call &call, const Behaviour &behaviour) {
  auto argument = [&](uint32_t index) { return evaluate(call, {Base::Argument, index}); };
  auto note = [&](NodeId address, int64_t size, bool isWrite, Role role, bool isPrivate = false) {
    solution.accesses.push_back({call.site, address, size, isWrite, role, isPrivate});
  };
  int64_t length = lengthOf(constantOf(call, {Base::Argument, 2}));
  switch (behaviour.memory) {
  case Behaviour::Memory::None: break;
  case Behaviour::Memory::Copies:
    memory.copy(argument(0), argument(1), length);
    note(argument(1), length, false, Role::Source);
    [[fallthrough]];
  case Behaviour::Memory::Fills: note(argument(0), length, true, Role::Region); break;
  case Behaviour::Memory::Compares:
  case Behaviour::Memory::Measures: note(argument(0), unbounded, false, Role::Region); break;
  case Behaviour::Memory::AllocatesZeros:
    note(call.result, unbounded, false, Role::Region, true);
    break;
  }
  bool sets = behaviour.flow == Behaviour::Flow::SetJump;
  if (sets || behaviour.flow == Behaviour::Flow::LongJump)
    note(argument(0), pointerSize, sets, Role::Region);
}

void Builder::applySummary(Call &call, const Summary &summary, bool isResultTraced) {
  CallTargets &targets = solution.calls[call.site];
  targets.writesErrno |= !summary.isPure;
  targets.updatesLibrary |= summary.updatesLibrary;
  applyMemory(call, summary.behaviour);
  for (const Clause &clause : summary.clauses) {
    bool makesResult = clause.verb == Verb::Assigns && clause.terms[0].base == Base::Result &&
                       (clause.terms[1].base == Base::New || clause.terms[1].base == Base::Handle);
    // `connect` has seen to the others.
    if (isResultTraced ? !makesResult : !isWrapperClause(clause))
      applyClause(call, clause);
  }
}

} // namespace caretaker::pointers
