#include "abstract/Slice.h"

#include "abstract/FunctionSlice.h"

namespace caretaker {

/// Up to so many, a call's callees are each followed from it, which makes for a plainer trace.
constexpr size_t fewTargets = 8;

Slice::Slice(const Question &question, const Precision &precision)
    : asked(question), given(precision), index(*question.index),
      relevantFunctions(index.program().functions.size()), isWatched(relevantFunctions.size()) {
  for (FunctionId function : index.program().functions.ids())
    isWatched[function.index()] = llvm::any_of(asked.watches, [&](const RuleWord *word) {
      return word->classOfFunction(function.index());
    });
  findRelevant();
  findRelays();
  findTrackedRegions();
}

Slice::~Slice() = default;

FunctionSlice &Slice::of(FunctionId function) {
  std::unique_ptr<FunctionSlice> &slice = functions[function];
  if (!slice)
    slice = std::make_unique<FunctionSlice>(*this, function);
  return *slice;
}

bool Slice::mayMatch(const RuleWord &word, ClassId subject, const Invocation &call,
                     bool hasObject) const {
  for (PositionKind kind : {PositionKind::Call, PositionKind::Return})
    for (const Pattern *test : word.tests(subject, kind))
      if ((hasObject || test->objectSlots.empty()) && asked.instance.mayMatch(index, call, *test))
        return true;
  return false;
}

bool Slice::observes(const Invocation &call, bool hasObject) const {
  return call.callee && isWatched[call.callee.index()] &&
         llvm::any_of(asked.watches, [&](const RuleWord *word) {
           ClassId subject = word->classOfFunction(call.callee.index());
           if (!subject || asked.isObserved)
             return static_cast<bool>(subject);
           Endings endings = call.cause == Cause::Instruction ? index.endings(call.site)
                                                              : index.endings(call.callee);
           return !word->ignoresUnmatched(subject) || endings.abnormal() ||
                  mayMatch(*word, subject, call, hasObject);
         });
}

void Slice::addRelevant(Site call, bool needsObject) {
  if (!call)
    return;
  if (!needsObject)
    sourcesWithoutObject.push_back(call.function);
  sources.push_back(call.function);
  if (relevantSites.insert(call).second)
    addRelevant(call.function, needsObject ? asked.confinement : nullptr);
}

void Slice::addRelevant(FunctionId function, const Confinement *crossing) {
  llvm::SmallVector<FunctionId> pending = {function};
  while (!pending.empty()) {
    FunctionId next = pending.pop_back_val();
    if (isRelevant(next))
      continue;
    relevantFunctions.set(next.index());
    // A confined object is never given to unknown code, which the open calls run.
    for (const Invocation &call : crossing ? Invocations{next, index.invocations(next).listed}
                                           : walk.through(index.invocations(next)))
      if (call.site && (!crossing || crossing->mayCross(call)) &&
          relevantSites.insert(call.site).second)
        pending.push_back(call.site.function);
  }
}

void Slice::findRelevant() {
  // These come last, since a function that is marked stops later walks.
  std::vector<Site> confinedCalls;
  for (FunctionId function : index.reachable()) {
    if ((asked.watchesRecursion && index.isRecursive(function)) ||
        (asked.isObserved && given.entered.contains(function)))
      addRelevant(function);
    bool isOffered = llvm::any_of(asked.permissions, [&](const Permission *permission) {
      return permission->pattern.matchesName(index.function(function).name);
    });
    llvm::StringRef name = index.function(function).name;
    bool isCleanup = name == pushCleanupName || name == popCleanupName;
    if (!isOffered && !isWatched[function.index()] && !isCleanup)
      continue;
    for (const Invocation &call : index.invocations(function)) {
      bool isObserved = observes(call);
      if (isObserved)
        observedCalls.push_back(call);
      bool needsObject = isObserved && !isOffered && !isCleanup && !observes(call, false);
      if (needsObject && asked.confinement)
        confinedCalls.push_back(call.site);
      else if (isObserved || isOffered || isCleanup)
        addRelevant(call.site, needsObject);
    }
  }
  for (const auto &[site, name] : index.marks())
    for (const RuleWord *word : asked.watches)
      if (word->classOfMark(name))
        addRelevant(site);

  auto matters = [&](FunctionId function) {
    return isRelevant(function) || observes({{}, function, Cause::Runtime});
  };
  llvm::ArrayRef<std::pair<Site, FunctionId>> handlers = index.pointers().exitHandlers();
  hasRelevantExit = llvm::any_of(index.program().destructors, matters) ||
                    llvm::any_of(llvm::make_second_range(handlers), matters);
  if (hasRelevantExit)
    for (auto [site, handler] : handlers)
      if (!index.invocations(site.function).empty())
        addRelevant(site);
  for (Site call : confinedCalls)
    addRelevant(call, true);
}

llvm::BitVector Slice::relevantWithoutObject() const {
  return index.withCallers(sourcesWithoutObject);
}

bool Slice::isCoveredByOutside(const Invocation &call) const {
  const Pointers &pointers = index.pointers();
  // An object that a callback returns has escaped to a library's caller.
  if (asked.isObserved || asked.watchesRecursion || asked.hasCaller())
    return false;
  return call.cause == Cause::Instruction && pointers.callsBackAnything(call.site) &&
         pointers.mayCallOutside(call.site) && pointers.callees(call.site).size() > fewTargets &&
         llvm::binary_search(pointers.escapedFunctions(), call.callee) && !observes(call);
}

void Slice::findRelays() {
  if (asked.isObserved || asked.watchesRecursion || index.pointers().escapedFunctions().empty())
    return;
  relays = relevantFunctions;
  std::vector<FunctionId> pending = sources;
  // A frame on the way matters if it is in a word, or may stop a longjmp.
  for (unsigned number : relevantFunctions.set_bits())
    if (!index.setJumps(FunctionId(number)).empty() || isWatched[number])
      pending.emplace_back(number);
  while (!pending.empty()) {
    FunctionId next = pending.back();
    pending.pop_back();
    if (!relays[next.index()])
      continue;
    relays.reset(next.index());
    for (const Invocation &call : index.invocations(next).listed)
      if (call.site && !isCoveredByOutside(call))
        pending.push_back(call.site.function);
  }
}

void Slice::findTrackedRegions() {
  const Pointers &pointers = index.pointers();
  for (Site site : given.tracked) {
    Opcode opcode = index.instruction(site).opcode;
    bool isCall = opcode == Opcode::Call && pointers.callees(site).size() == 1;
    const Behaviour &behaviour = index.behaviour(isCall ? pointers.callees(site)[0] : FunctionId());
    if (opcode == Opcode::Load || opcode == Opcode::Store ||
        behaviour.flow == Behaviour::Flow::SetJump ||
        behaviour.memory == Behaviour::Memory::Compares ||
        behaviour.memory == Behaviour::Memory::Measures)
      trackedRegions.push_back(pointers.regionOf(site));
    else if (opcode == Opcode::CopyMemory || behaviour.memory == Behaviour::Memory::Copies)
      trackedRegions.push_back(pointers.sourceOf(site));
  }
  llvm::sort(trackedRegions);
  trackedRegions.erase(llvm::unique(trackedRegions), trackedRegions.end());
}

bool Slice::readsSharedMemory() const {
  const Pointers &pointers = index.pointers();
  auto isShared = [&](Site site) {
    Opcode opcode = index.instruction(site).opcode;
    bool isCall = opcode == Opcode::Call && pointers.callees(site).size() == 1;
    Behaviour::Memory effect =
        index.behaviour(isCall ? pointers.callees(site)[0] : FunctionId()).memory;
    if (opcode == Opcode::CopyMemory || effect == Behaviour::Memory::Copies)
      return pointers.isSourceShared(site) && (isTracked(site) || mayWriteTracked(site));
    return (opcode == Opcode::Load || effect == Behaviour::Memory::Compares ||
            effect == Behaviour::Memory::Measures) &&
           isTracked(site) && pointers.isShared(site);
  };
  if (pointers.threads().empty() && pointers.signalHandlers().empty())
    return false;
  return llvm::any_of(llvm::make_first_range(functions), [&](FunctionId id) {
    return llvm::any_of(index.function(id).body.ids(),
                        [&](InstructionId instruction) { return isShared({id, instruction}); });
  });
}

bool Slice::mayWriteTracked(Site site) const {
  return llvm::any_of(trackedRegions,
                      [&](RegionId region) { return index.pointers().mayWrite(site, region); });
}

} // namespace caretaker
