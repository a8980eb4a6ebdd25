#include "pointers/effects/Effects.h"

namespace caretaker::pointers {
namespace {

using Kind = Object::Kind;

/// Who may write a region at any moment.
enum Sharing : uint8_t { IsKnown = 1, ByThreadOrHandler = 2, ByAnyone = 4 };

Span spanOf(const Addresses &addresses, Address start, int64_t size) {
  const Field &field = addresses.fields[start.field];
  if (size == Access::pointee)
    size = start.extent ? start.extent
           : addresses.objects[start.object].isSummary() && field.record && !field.isFlexible
               ? field.size
               : unbounded;
  if (size == Access::copiedByte) {
    size = 1;
    if (!addresses.fields.confines(start.field, size))
      start.field = Fields::any;
  }
  // An access that runs past its array is of the object around it.
  if (start.stride && size < unbounded && size > start.high - start.low)
    start.high = addresses.objects[start.object].size;
  start.extent = 0;
  start.hasStepped = false;
  return {start, size};
}

} // namespace

Effects::Effects(const Solution &solution)
    : solution(solution), addresses(solution.addresses), calls(solution) {
  regionOf({{addresses.startOf(Addresses::library), unbounded}});
  for (const auto &values : solution.values)
    facts.emplace_back(values.size());
  if (solution.threads.empty() && solution.signalHandlers.empty())
    isObjectShared.resize(addresses.objects.size());
  else
    isObjectShared = solution.memory.reachableFrom(solution.sharedValues);
  addAccesses();
  addCalls();
  addConcurrentWrites();
  index(reads);
  index(writes);
  index(lateWrites);
  index(concurrentWrites);
  sharing = std::vector<std::atomic<uint8_t>>(regions.size());
  spanSharing = std::vector<std::atomic<uint8_t>>(spans.size());
}

RegionId Effects::regionOf(llvm::ArrayRef<Span> parts) {
  std::vector<SpanId> ids;
  for (const Span &part : parts)
    ids.push_back(spans.intern(part));
  llvm::sort(ids);
  ids.erase(llvm::unique(ids), ids.end());
  return regions.intern(std::move(ids));
}

RegionId Effects::regionOf(NodeId address, int64_t size) {
  auto [entry, isNew] = regionOfSet.try_emplace({solution.graph.dataSetOf(address), size});
  if (!isNew)
    return entry->second;
  llvm::SmallVector<Span, 8> parts;
  for (AddressId id : solution.graph.dataOf(address))
    if (addresses.objectAt(id).kind != Kind::Handle)
      parts.push_back(spanOf(addresses, addresses[id], size));
  return entry->second = parts.empty() ? unknownRegion : regionOf(parts);
}

RegionId Effects::unite(RegionId first, RegionId second) {
  if (!first || first == second)
    return second;
  std::vector<SpanId> both;
  std::ranges::set_union(regions[first], regions[second], std::back_inserter(both));
  return regions.intern(std::move(both));
}

void Effects::addUse(Uses &uses, RegionId region, uint32_t vertex) {
  uses.verticesOf.resize(regions.size());
  if (uses.verticesOf[region].empty() || uses.verticesOf[region].back() != vertex)
    uses.verticesOf[region].push_back(vertex);
}

void Effects::addAccesses() {
  for (const Access &access : solution.accesses) {
    RegionId region = regionOf(access.address, access.size);
    SiteFacts &site = facts[access.site.function][access.site.instruction];
    Opcode opcode =
        solution.program.functions[access.site.function].body[access.site.instruction].opcode;
    bool isByCallee = opcode == Opcode::Call || opcode == Opcode::Asm;
    // A null argument asks for nothing to be written.
    if (isByCallee && !access.address)
      continue;
    if (access.role == Access::Role::Region)
      site.region = site.region == unknownRegion ? region : unite(site.region, region);
    if (access.role == Access::Role::Source)
      sources[access.site] = unite(sources.lookup(access.site), region);
    if (access.isWrite)
      site.written = unite(site.written, region);
    auto isShared = [&](SpanId span) { return isObjectShared[spans[span].start.object.index()]; };
    if (!access.isPrivate || (access.isWrite && llvm::any_of(regions[region], isShared)))
      addUse(access.isWrite ? writes : reads, region, access.site.function.index());
    if (access.isWrite && calls.runsLate(access.site))
      addUse(lateWrites, region, access.site.function.index());
  }
}

void Effects::addCalls() {
  RegionId errorNumber = regionOf(addresses.allOf(Addresses::errorNumber));
  llvm::SmallVector<Span> owned{addresses.allOf(Addresses::library)};
  for (GlobalId variable : solution.libraryVariables)
    owned.push_back(addresses.allOf(addresses.objectOf(variable)));
  RegionId library = regionOf(owned);
  addUse(writes, errorNumber, calls.unknownCode);
  addUse(writes, library, calls.unknownCode);

  for (const auto &[site, targets] : solution.calls) {
    facts[site.function][site.instruction].targets = &targets;
    RegionId &written = facts[site.function][site.instruction].written;
    for (RegionId region : {targets.writesErrno ? errorNumber : RegionId(),
                            targets.updatesLibrary ? library : RegionId()}) {
      if (!region)
        continue;
      written = unite(written, region);
      addUse(writes, region, site.function.index());
      if (calls.runsLate(site))
        addUse(lateWrites, region, site.function.index());
    }
  }
}

void Effects::addConcurrentWrites() {
  for (RegionId region : writes.verticesOf.ids())
    for (uint32_t writer : writes.verticesOf[region])
      if (calls.runsInHandler(writer) || calls.runsInThread(writer))
        addUse(concurrentWrites, region, writer);
}

void Effects::index(Uses &uses) {
  uses.verticesOf.resize(regions.size());
  uses.regionsOf.resize(spans.size());
  uses.spansOf.resize(addresses.objects.size());
  uses.closure = std::vector<Lazy>(regions.size());
  for (RegionId region : uses.verticesOf.ids())
    if (!uses.verticesOf[region].empty())
      for (SpanId span : regions[region])
        uses.regionsOf[span].push_back(region);
  for (SpanId span : uses.regionsOf.ids()) {
    if (uses.regionsOf[span].empty())
      continue;
    ObjectId object = spans[span].start.object;
    uses.spansOf[object].push_back(span);
    if (addresses.mayBeSame(Addresses::pool, object))
      uses.pooledSpans.push_back(span);
    if (addresses.mayBeSame(Addresses::outside, object))
      uses.escapedSpans.push_back(span);
  }
}

const Effects::SiteFacts &Effects::factsOf(Site site) const {
  static constexpr SiteFacts unreached{unknownRegion, RegionId()};
  return !site || facts[site.function].empty() ? unreached : facts[site.function][site.instruction];
}

RegionId Effects::sourceOf(Site site) const {
  RegionId source = sources.lookup(site);
  return source ? source : unknownRegion;
}

bool Effects::mayOverlap(RegionId first, RegionId second) const {
  if (first == second)
    return true;
  for (SpanId left : regions[first])
    for (SpanId right : regions[second])
      if (addresses.mayOverlap(spans[left], spans[right]))
        return true;
  return false;
}

bool Effects::unknownCodeMayWrite(const Span &span) const {
  const Object &object = addresses.objects[span.start.object];
  return object.escape == Object::Escape::Writable ||
         (object.isPooled && addresses.objects[Addresses::pool].escape == Object::Escape::Writable);
}

void Effects::forEachUser(const Span &span, const Uses &uses,
                          llvm::function_ref<void(uint32_t)> found) const {
  auto scan = [&](llvm::ArrayRef<SpanId> candidates) {
    for (SpanId candidate : candidates)
      if (addresses.mayOverlap(span, spans[candidate]))
        for (RegionId region : uses.regionsOf[candidate])
          llvm::for_each(uses.verticesOf[region], found);
  };
  ObjectId object = span.start.object;
  if (object == Addresses::pool || object == Addresses::outside) {
    scan(object == Addresses::pool ? uses.pooledSpans : uses.escapedSpans);
  } else {
    scan(uses.spansOf[object]);
    for (ObjectId summary : {Addresses::pool, Addresses::outside})
      if (addresses.mayBeSame(summary, object))
        scan(uses.spansOf[summary]);
  }
  if ((&uses == &writes || &uses == &concurrentWrites) && unknownCodeMayWrite(span))
    found(calls.unknownCode);
}

Effects::Vertices Effects::findUsers(RegionId region, const Uses &uses) const {
  // A local dies with its frame, unless another frame of its function may be open.
  llvm::SmallDenseMap<uint32_t, llvm::SmallVector<SpanId, 4>> spansByOwner;
  const uint32_t nobody = calls.size();
  for (SpanId span : regions[region]) {
    ObjectId id = spans[span].start.object;
    const Object &object = addresses.objects[id];
    if (&uses == &writes && addresses.isConstant(id))
      continue;
    uint32_t owner = object.site.function.index();
    bool dies =
        object.kind == Kind::Local && !isObjectShared[id.index()] && !calls.isRecursive(owner);
    spansByOwner[dies ? owner : nobody].push_back(span);
  }

  Vertices all(calls.size());
  for (const auto &[owner, owned] : spansByOwner) {
    Vertices reached(calls.size());
    std::vector<uint32_t> pending;
    auto reach = [&, owner = owner](uint32_t vertex) {
      if (vertex != owner && !reached.test(vertex)) {
        reached.set(vertex);
        pending.push_back(vertex);
      }
    };
    for (SpanId span : owned)
      forEachUser(spans[span], uses, reach);
    while (!pending.empty()) {
      uint32_t vertex = pending.back();
      pending.pop_back();
      llvm::for_each(calls.callersOf(vertex), reach);
    }
    all |= reached;
  }
  return all;
}

const Effects::Vertices &Effects::users(RegionId region, bool isWrite) const {
  const Uses &uses = isWrite ? writes : reads;
  std::atomic<const Vertices *> &slot = uses.closure[region.index()].value;
  const Vertices *known = slot.load(std::memory_order_acquire);
  if (known)
    return *known;
  auto found = std::make_unique<const Vertices>(findUsers(region, uses));
  return slot.compare_exchange_strong(known, found.get()) ? *found.release() : *known;
}

bool Effects::mayWrite(Site site, RegionId region) const {
  if (RegionId written = factsOf(site).written; written && mayOverlap(written, region))
    return true;
  const CallTargets &targets = targetsOf(site);
  if (&targets == &noTargets)
    return false;
  const Vertices &writers = users(region, true);
  auto isWriter = [&](FunctionId function) { return writers.test(function.index()); };
  return (targets.runsUnknownCode && writers.test(calls.unknownCode)) ||
         llvm::any_of(targets.callees, isWriter) || llvm::any_of(targets.callbacks, isWriter);
}

uint8_t Effects::sharingOf(const Span &span) const {
  uint8_t found = IsKnown;
  ObjectId object = span.start.object;
  bool isShared = isObjectShared[object.index()];
  // A handler runs in the thread that it interrupts, and so sees that thread's own globals.
  if (addresses.isConstant(object) || (!isShared && addresses.objects[object].kind != Kind::Global))
    return found;
  forEachUser(span, concurrentWrites, [&](uint32_t writer) {
    if (calls.runsInHandler(writer) || (isShared && calls.runsInThread(writer)))
      found |= ByThreadOrHandler;
  });
  if (!isShared)
    return found;
  forEachUser(span, lateWrites, [&](uint32_t) { found |= ByAnyone; });
  if (calls.runsLate(calls.unknownCode) && unknownCodeMayWrite(span))
    found |= ByAnyone;
  return found;
}

uint8_t Effects::sharingOf(RegionId region) const {
  uint8_t found = IsKnown;
  for (SpanId id : regions[region]) {
    std::atomic<uint8_t> &known = spanSharing[id.index()];
    if (!known)
      known = sharingOf(spans[id]);
    found |= known;
  }
  return found;
}

bool Effects::isShared(Site load, RegionId region) const {
  if (solution.threads.empty() && solution.signalHandlers.empty())
    return false;
  std::atomic<uint8_t> &known = sharing[region.index()];
  if (!known)
    known = sharingOf(region);
  uint32_t reader = load.function.index();
  bool runsBesideMain = calls.runsInThread(reader) || calls.runsInHandler(reader);
  return known & (runsBesideMain ? ByAnyone | ByThreadOrHandler : ByThreadOrHandler);
}

bool Effects::isVisibleToThreads(Site store) const {
  RegionId region = regionOf(store);
  auto isShared = [&](SpanId span) { return isObjectShared[spans[span].start.object.index()]; };
  return llvm::any_of(regions[region], isShared) &&
         llvm::any_of(solution.threads, [&](FunctionId thread) { return mayRead(thread, region); });
}

bool Effects::isNeverWritten(GlobalId global, int64_t offset, uint32_t size) const {
  if (solution.program.globals[global].isConstant)
    return true;
  bool isWritten = false;
  forEachUser({addresses.ofConstant({Operand::Kind::Global, 0, global.index(), offset}), size},
              writes, [&](uint32_t) { isWritten = true; });
  return !isWritten;
}

} // namespace caretaker::pointers
