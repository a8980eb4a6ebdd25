#include "abstract/Instance.h"

#include <llvm/ADT/EquivalenceClasses.h>

#include <set>

namespace caretaker {

bool Instance::mayHold(const ProgramIndex &index, FunctionId function, Operand operand) const {
  if (locations.empty())
    return kind != Kind::None;
  return llvm::any_of(locations, [&](LocationId location) {
    return index.pointers().mayPointTo(function, operand, location);
  });
}

/// Whether the slot holds a pointer to memory or code, rather than a number or null.
static bool holdsAddress(const ProgramIndex &index, const Invocation &call, Slot slot) {
  std::optional<PlacedOperand> held = call.operandOf(index.program(), slot);
  return held && call.typeOf(index.program(), slot)->isPointer &&
         !index.pointers().targets(held->function, held->operand).empty();
}

bool Instance::mayHold(const ProgramIndex &index, const Invocation &call, Slot slot) const {
  if (kind == Kind::Number)
    return !holdsAddress(index, call, slot);
  std::optional<PlacedOperand> held = call.operandOf(index.program(), slot);
  return !held || (kind == Kind::Born && call == birth) ||
         mayHold(index, held->function, held->operand);
}

bool Instance::mayMatch(const ProgramIndex &index, const Invocation &call,
                        const Pattern &pattern) const {
  return llvm::all_of(pattern.objectSlots, [&](Slot slot) { return mayHold(index, call, slot); }) &&
         call.fits(index.program(), pattern);
}

std::optional<Operand> Instance::address(const ProgramIndex &index) const {
  return kind == Kind::Address && locations.size() == 1 ? index.pointers().addressOf(locations[0])
                                                        : std::nullopt;
}

bool Instance::mustHold(const ProgramIndex &index, const Invocation &call, Slot slot) const {
  if (slot == resultSlot || !index.function(call.callee).isSystem || !address(index))
    return false;
  std::optional<PlacedOperand> held = call.operandOf(index.program(), slot);
  return held && index.pointers().targets(held->function, held->operand) == locations;
}

static Instance bornAt(const ProgramIndex &index, const Invocation &call, const Pattern &birth) {
  Instance instance{.kind = Instance::Kind::Born, .birth = call};
  Slot slot = birth.objectSlots.front();
  if (slot == resultSlot && call.cause == Cause::Instruction &&
      !index.function(call.callee).hasBody()) {
    instance.locations = {index.pointers().resultOf(call.site)};
  } else if (holdsAddress(index, call, slot)) {
    PlacedOperand held = *call.operandOf(index.program(), slot);
    instance.locations = index.pointers().targets(held.function, held.operand);
  }
  return instance;
}

std::vector<Instance> instancesOf(const ProgramIndex &index, const RuleWord &word) {
  const Rule &rule = word.rule();
  if (rule.object.empty())
    return {Instance{}};

  std::vector<Instance> instances;
  llvm::EquivalenceClasses<LocationId> aliases;
  std::set<LocationId> named;
  auto addInstances = [&](const Invocation &call, const Pattern &test) {
    if (test.objectSlots.empty() || !call.fits(index.program(), test))
      return;
    if (llvm::is_contained(rule.births, &test)) {
      Instance born = bornAt(index, call, test);
      if (instances.empty() || instances.back().birth != call)
        instances.push_back(std::move(born));
      else if (instances.back().locations != born.locations)
        instances.back().locations.clear();
    } else if (rule.births.empty()) {
      for (Slot slot : test.objectSlots)
        if (std::optional<PlacedOperand> held = call.operandOf(index.program(), slot)) {
          std::vector<LocationId> targets = index.pointers().targets(held->function, held->operand);
          named.insert(targets.begin(), targets.end());
          for (LocationId target : targets)
            aliases.unionSets(targets.front(), target);
        }
    }
  };
  for (FunctionId function : index.reachable())
    if (ClassId subject = word.classOfFunction(function.index()))
      for (const Invocation &call : index.invocations(function))
        for (PositionKind kind : {PositionKind::Call, PositionKind::Return, PositionKind::Denied})
          for (const Pattern *test : word.tests(subject, kind))
            addInstances(call, *test);

  // Each fixed address is an instance. The others are followed together where one slot may hold
  // several, so that whichever of them the object turns out to be, all its calls are watched.
  for (LocationId leader : named) {
    if (aliases.getLeaderValue(leader) != leader)
      continue;
    std::vector<LocationId> locations(aliases.findLeader(leader), aliases.member_end());
    bool hasOthers = false;
    for (LocationId location : locations)
      if (index.pointers().addressOf(location))
        instances.push_back({.kind = Instance::Kind::Address, .locations = {location}});
      else
        hasOthers = true;
    if (hasOthers)
      instances.push_back({.kind = Instance::Kind::Address, .locations = std::move(locations)});
  }
  if (rule.births.empty())
    instances.push_back({.kind = Instance::Kind::Number});
  return instances;
}

} // namespace caretaker
