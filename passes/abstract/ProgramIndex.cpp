#include "abstract/ProgramIndex.h"

#include "abstract/Entries.h"
#include "support/Components.h"
#include "support/SweepQueue.h"

#include <set>

#include <llvm/ADT/SetVector.h>

namespace caretaker {

/// In instructions. Refinement settles runs through less code than this in a few rounds.
constexpr size_t largeSize = 3000;

using Flow = Behaviour::Flow;

Endings Endings::abnormal() const {
  Endings rest;
  rest.bits = bits & ~Endings(Flow::Returns).bits;
  return rest;
}

FunctionId findFunction(const Program &program, llvm::StringRef name) {
  FunctionId found;
  for (FunctionId id : program.functions.ids())
    if (program.functions[id].name == name && (!found || !program.functions[found].hasBody()))
      found = id;
  return found;
}

/// The body-less functions whose results are some rule's objects.
static std::vector<FunctionId> tracedResults(const Program &program, const Spec &spec) {
  std::vector<const Pattern *> births;
  for (const Rule &rule : spec.rules)
    for (const Pattern *birth : rule.births)
      if (llvm::is_contained(birth->objectSlots, resultSlot))
        births.push_back(birth);
  std::vector<FunctionId> traced;
  for (FunctionId id : program.functions.ids())
    if (const Function &function = program.functions[id];
        !function.hasBody() && llvm::any_of(births, [&](const Pattern *birth) {
          return birth->matchesName(function.name);
        }))
      traced.push_back(id);
  return traced;
}

llvm::Expected<std::unique_ptr<ProgramIndex>>
ProgramIndex::build(const Program &program, const Spec &spec,
                    llvm::ArrayRef<std::string> entryNames, Budget &budget, bool isPartial) {
  std::unique_ptr<ProgramIndex> index(new ProgramIndex(program));
  CARETAKER_TAKE(index->entryList, chooseEntries(program, spec, entryNames, isPartial));
  index->hasNoEntry =
      llvm::all_of(index->entryList, [](Entry entry) { return entry.kind == Entry::Kind::Export; });
  bool hasMain =
      llvm::any_of(index->entryList, [](Entry entry) { return entry.kind == Entry::Kind::Main; });

  // Without `main`, code that is not seen has run before an entry does.
  PointerOptions options{.isLibrary = !hasMain || isPartial,
                         .tracedResults = tracedResults(program, spec)};
  for (Entry entry : index->entryList)
    options.entries.push_back(entry.function);
  for (const Permission &permission : spec.permissions)
    if (FunctionId inserted = findFunction(program, permission.inserted);
        inserted && !permission.inserted.empty()) {
      index->insertedFunctions.push_back(inserted);
      if (program.functions[inserted].hasBody())
        options.entries.push_back(inserted);
    }
  CARETAKER_TAKE(index->shared->pointers, Pointers::analyse(program, options, budget));
  index->pointerFacts = index->shared->pointers.get();

  index->addImplicitEntries(hasMain);
  index->findReachable();
  index->orderByComponents();
  index->findEndings();
  index->shared->locals = PrivateLocals(*index);
  return index;
}

ProgramIndex ProgramIndex::observed(const Pointers &pointers, llvm::BitVector &isRead) const {
  ProgramIndex standIn = *this;
  standIn.pointerFacts = &pointers;
  standIn.bodiesRead = &isRead;
  return standIn;
}

void ProgramIndex::addImplicitEntries(bool hasMain) {
  llvm::DenseSet<FunctionId> known;
  for (Entry entry : entryList)
    if (entry.kind != Entry::Kind::Main)
      known.insert(entry.function);
  auto add = [&](llvm::ArrayRef<FunctionId> functions, Entry::Kind kind) {
    for (FunctionId id : functions)
      if (known.insert(id).second)
        entryList.push_back({id, kind});
  };
  add(pointers().threads(), Entry::Kind::Task);
  for (FunctionId handler : pointers().signalHandlers())
    entryList.push_back({handler, Entry::Kind::SignalHandler});
  if (hasMain || !hasNoEntry)
    return;
  add(model.constructors, Entry::Kind::Export);
  add(model.destructors, Entry::Kind::Export);
  add(pointers().escapedFunctions(), Entry::Kind::Export);
}

void ProgramIndex::reach(const Invocation &call) {
  if (invocations(call.callee).empty())
    reachableFunctions.push_back(call.callee);
  if (call.site)
    facts[call.site.function].callees.push_back(call.callee.index());
  std::vector<Invocation> &known = facts[call.callee].invocations;
  if (call.site || !llvm::is_contained(known, call))
    known.push_back(call);
}

void ProgramIndex::addOpenCall(Site site) {
  std::vector<Site> &open = shared->openCalls;
  if (open.empty() || open.back().function != site.function)
    for (FunctionId callback : pointers().callbacks(site)) {
      if (invocations(callback).empty())
        reachableFunctions.push_back(callback);
      facts[callback].hasEscaped = true;
      facts[site.function].callees.push_back(callback.index());
    }
  open.push_back(site);
}

void ProgramIndex::scanCalls(FunctionId caller) {
  const Function &body = function(caller);
  FunctionFacts &own = facts[caller];
  own.flow = FlowGraph(body);
  for (InstructionId id : body.body.ids()) {
    if (body.body[id].opcode != Opcode::Call ||
        own.flow.blocks[own.flow.blockOf[id]].rank == UINT32_MAX)
      continue;
    Site site{caller, id};
    own.calls.push_back(id);
    for (FunctionId callee : pointers().callees(site)) {
      reach({site, callee});
      if (behaviour(callee).flow == Flow::SetJump && !llvm::is_contained(own.setJumps, id))
        own.setJumps.push_back(id);
      if (function(callee).name != "ct_mark")
        continue;
      llvm::ArrayRef<Operand> given = operands(site);
      bool isLiteral = given.size() > 1 && given[1].kind == Operand::Kind::Global;
      markSites[site] = isLiteral ? stringAt(given[1].global(), given[1].value).value_or("") : "";
    }
    if (pointers().callsBackAnything(site))
      addOpenCall(site);
    else
      for (FunctionId callback : pointers().callbacks(site))
        reach({site, callback, Cause::Callback});
  }
  llvm::sort(own.callees);
  own.callees.erase(llvm::unique(own.callees), own.callees.end());
  own.callees.shrink_to_fit();
}

void ProgramIndex::findReachable() {
  facts.resize(model.functions.size());
  for (Entry entry : entryList)
    reach({{}, entry.function, Cause::Entry});
  for (FunctionId id : insertedFunctions)
    reach({{}, id, Cause::Inserted});
  for (FunctionId id : llvm::concat<const FunctionId>(model.constructors, model.destructors))
    reach({{}, id, Cause::Runtime});
  for (auto [site, handler] : pointers().exitHandlers())
    reach({{}, handler, Cause::Runtime});
  for (size_t next = 0; next < reachableFunctions.size(); ++next)
    if (FunctionId id = reachableFunctions[next]; function(id).hasBody())
      scanCalls(id);
}

void ProgramIndex::orderByComponents() {
  Components components = findComponents(
      facts.size(), [&](uint32_t id) { return llvm::ArrayRef(facts[FunctionId(id)].callees); });
  reachableFunctions.clear();
  for (uint32_t vertex : components.order) {
    FunctionId id(vertex);
    FunctionFacts &own = facts[id];
    if (invocations(id).empty())
      continue;
    reachableFunctions.push_back(id);
    own.component = components.componentOf[vertex];
    own.isRecursive = components.isCyclic[own.component];
    own.inlinedSize = own.isRecursive ? UINT32_MAX : function(id).body.size();
    if (!own.isRecursive)
      for (InstructionId call : own.calls)
        for (FunctionId callee : llvm::concat<const FunctionId>(pointers().callees({id, call}),
                                                                pointers().callbacks({id, call})))
          own.inlinedSize = llvm::SaturatingAdd(own.inlinedSize, facts[callee].inlinedSize);
    own.isLarge = own.inlinedSize > largeSize && reachesMuchCode(id);
  }
}

bool ProgramIndex::reachesMuchCode(FunctionId id) const {
  llvm::SmallSetVector<FunctionId, 16> reached;
  reached.insert(id);
  size_t size = 0;
  for (size_t next = 0; next < reached.size(); ++next) {
    size += function(reached[next]).body.size();
    if (size > largeSize || facts[reached[next]].isLarge)
      return true;
    for (FunctionId callee : callees(reached[next]))
      reached.insert(callee);
  }
  return false;
}

static Endings endingsOfBodyless(const Function &function, Flow flow) {
  if (function.name == nextCleanupName)
    return Flow::EndsThread;
  switch (flow) {
  case Flow::Returns:
    // An unknown function that never returns may as well call exit.
    return function.isNoReturn ? Flow::Exits : Flow::Returns;
  case Flow::SetJump: return Flow::Returns;
  case Flow::MayAbort: return Endings(Flow::Aborts) |= Flow::Returns;
  case Flow::Unmodelled: return Endings(flow) |= Flow::Returns;
  default: return flow;
  }
}

Endings ProgramIndex::endings(Site call) const {
  if (call && !read(call.function).endingsOfCalls.empty())
    return facts[call.function].endingsOfCalls[call.instruction];
  llvm::ArrayRef<FunctionId> callees = pointers().callees(call);
  Endings all;
  for (FunctionId callee : callees)
    all |= endings(callee);
  if (pointers().mayCallOutside(call) || callees.empty())
    all |= Flow::Returns;
  if (pointers().callsBackAnything(call))
    return all |= shared->endingsOfEscaped.abnormal();
  for (FunctionId callback : pointers().callbacks(call))
    all |= endings(callback).abnormal();
  return all;
}

Endings ProgramIndex::endingsOfBody(FunctionId id) const {
  const FlowGraph &graph = flow(id);
  Endings all;
  llvm::BitVector isSeen(graph.blocks.size());
  llvm::SmallVector<BlockId> pending = {BlockId(0)};
  while (!pending.empty()) {
    BlockId next = pending.pop_back_val();
    const Block &block = graph.blocks[next];
    bool isPassable = true;
    for (InstructionId call : callsIn(id, next)) {
      Endings ofCall = endings(Site{id, call});
      all |= ofCall.abnormal();
      isPassable &= ofCall.has(Flow::Returns);
    }
    if (!isPassable)
      continue;
    if (instruction({id, block.last}).opcode == Opcode::Return)
      all |= Flow::Returns;
    for (BlockId successor : block.successors)
      if (!isSeen[successor.index()]) {
        isSeen.set(successor.index());
        pending.push_back(successor);
      }
  }
  return all;
}

void ProgramIndex::findEndings() {
  IdVector<FunctionId, size_t> place(facts.size());
  // Whole sweeps, callees first, settle a large cycle in few rounds.
  SweepQueue pending;
  for (auto [number, id] : llvm::enumerate(reachableFunctions)) {
    place[id] = number;
    if (function(id).hasBody())
      pending.insert(number);
    else
      facts[id].endings = endingsOfBodyless(function(id), behaviour(id).flow);
    if (facts[id].hasEscaped)
      shared->endingsOfEscaped |= facts[id].endings;
  }
  while (!pending.empty()) {
    FunctionId id = reachableFunctions[pending.take()];
    Endings found = endingsOfBody(id), ofEscaped = shared->endingsOfEscaped;
    if (found == std::exchange(facts[id].endings, found))
      continue;
    Invocations callers = invocations(id);
    if (facts[id].hasEscaped && (shared->endingsOfEscaped |= found) == ofEscaped)
      callers.openCalls = {};
    for (const Invocation &call : callers)
      if (call.site)
        pending.insert(place[call.site.function]);
  }
  for (FunctionId id : reachableFunctions) {
    IdVector<InstructionId, Endings> ofCalls(function(id).body.size(), Flow::Returns);
    for (InstructionId call : calls(id))
      ofCalls[call] = endings(Site{id, call});
    facts[id].endingsOfCalls = std::move(ofCalls);
  }
}

llvm::BitVector ProgramIndex::withCallers(std::vector<FunctionId> pending) const {
  llvm::BitVector isReached(facts.size());
  for (UpwardWalk walk; !pending.empty();) {
    FunctionId next = pending.back();
    pending.pop_back();
    if (isReached[next.index()])
      continue;
    isReached.set(next.index());
    for (const Invocation &call : walk.through(invocations(next)))
      if (call.site)
        pending.push_back(call.site.function);
  }
  return isReached;
}

llvm::ArrayRef<InstructionId> ProgramIndex::callsIn(FunctionId function, BlockId id) const {
  const Block &block = flow(function).blocks[id];
  llvm::ArrayRef<InstructionId> all = calls(function);
  return {llvm::lower_bound(all, block.first), llvm::upper_bound(all, block.last)};
}

const Behaviour &ProgramIndex::behaviour(FunctionId callee) const {
  static const Behaviour plain;
  return callee && !function(callee).hasBody() ? pointers().behaviour(callee) : plain;
}

std::optional<std::string> ProgramIndex::stringAt(GlobalId id, int64_t offset) const {
  const Global &global = model.globals[id];
  if (!global.isDefined || !global.addresses.empty() || offset < 0 ||
      uint64_t(offset) >= global.size)
    return std::nullopt;
  std::string text = llvm::StringRef(global.bytes).substr(offset).split('\0').first.str();
  if (!global.isConstant && !pointers().isNeverWritten(id, offset, text.size() + 1))
    return std::nullopt;
  return text;
}

std::vector<NamedFunction> ProgramIndex::reachableNames() const {
  std::vector<NamedFunction> functions;
  functions.reserve(model.functions.size());
  for (FunctionId id : model.functions.ids())
    functions.push_back(invocations(id).empty()
                            ? NamedFunction()
                            : NamedFunction{function(id).name, function(id).hasBody()});
  return functions;
}

std::vector<std::string> ProgramIndex::markNames() const {
  std::set<std::string> names;
  for (const auto &[site, name] : markSites)
    names.insert(name);
  return {names.begin(), names.end()};
}

llvm::Expected<std::unique_ptr<RuleWord>> ProgramIndex::wordOf(const Rule &rule) const {
  return RuleWord::make(rule, reachableNames(), markNames());
}

} // namespace caretaker
