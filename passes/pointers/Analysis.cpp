#include "pointers/Analysis.h"

#include "pointers/effects/Effects.h"
#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker::pointers {
namespace {

using Kind = Object::Kind;

/// Where glibc keeps a mutex's kind, and the value that `PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP`
/// puts there.
constexpr int64_t mutexKindOffset64 = 16, mutexKindOffset32 = 12;
constexpr char recursiveKind = 1;
/// More names would not be read.
constexpr size_t namesShown = 12;

/// A location is an address of the solution.
class Analysis final : public Pointers {
public:
  Analysis(std::unique_ptr<Solution> solved, bool isLibrary)
      : solution(std::move(solved)), program(solution->program), addresses(solution->addresses),
        isLibrary(isLibrary), effects(*solution) {
    nameLocations();
    findRecursiveMutexes();
    findFrames();
    llvm::copy_if(solution->escapedFunctions, std::back_inserter(escapedBodies),
                  [&](FunctionId id) { return program.functions[id].hasBody(); });
  }

  const Behaviour &behaviour(FunctionId bodyless) const override {
    const Summary *summary = solution->summaries[bodyless];
    return summary ? summary->behaviour : unknownBehaviour;
  }
  llvm::ArrayRef<FunctionId> callees(Site call) const override { return targetsOf(call).callees; }
  bool mayCallOutside(Site call) const override { return targetsOf(call).goesOutside; }
  llvm::ArrayRef<FunctionId> callbacks(Site call) const override {
    return callsBackAnything(call) ? solution->escapedFunctions : targetsOf(call).callbacks;
  }
  bool callsBackAnything(Site call) const override {
    const CallTargets &targets = targetsOf(call);
    return targets.runsUnknownCode && targets.callbacks.empty();
  }
  llvm::ArrayRef<FunctionId> escapedFunctions() const override { return escapedBodies; }
  llvm::ArrayRef<FunctionId> threads() const override { return solution->threads; }
  llvm::ArrayRef<FunctionId> signalHandlers() const override { return solution->signalHandlers; }
  llvm::ArrayRef<std::pair<Site, FunctionId>> exitHandlers() const override {
    return solution->exitHandlers;
  }

  std::vector<LocationId> targets(FunctionId function, Operand operand) const override;
  bool mayPointTo(FunctionId function, Operand operand, LocationId location) const override {
    const Address &address = addressAt(location);
    return anyTargetIn(address.object, function, operand, [&](const Address &target) {
      return addresses.mayCoincide(target, address);
    });
  }
  bool mayPointInto(FunctionId function, Operand operand, LocationId location) const override {
    ObjectId object = addressAt(location).object;
    return anyTargetIn(object, function, operand, [&](const Address &target) {
      return addresses.mayBeSame(target.object, object);
    });
  }
  std::optional<Operand> addressOf(LocationId location) const override;
  LocationId resultOf(Site call) const override {
    return LocationId(solution->tracedResults.lookup(call).index());
  }
  std::optional<std::vector<FunctionId>> framesHolding(LocationId result) const override {
    auto found = frames.find(addressAt(result).object);
    return found == frames.end() ? std::nullopt : std::optional(found->second);
  }
  bool mayBeRecursiveMutex(FunctionId function, Operand operand) const override {
    return anyTarget(function, operand, false,
                     [&](const Address &target) { return isRecursive(target); });
  }
  std::string describe(LocationId location) const override;

  RegionId regionOf(Site access) const override { return effects.regionOf(access); }
  RegionId sourceOf(Site copy) const override { return effects.sourceOf(copy); }
  bool mayOverlap(RegionId first, RegionId second) const override {
    return effects.mayOverlap(first, second);
  }
  bool mayWrite(Site site, RegionId region) const override {
    return effects.mayWrite(site, region);
  }
  bool mayWrite(FunctionId withBody, RegionId region) const override {
    return effects.mayWrite(withBody, region);
  }
  bool mayRead(FunctionId withBody, RegionId region) const override {
    return effects.mayRead(withBody, region);
  }
  bool isShared(Site load) const override { return effects.isShared(load, regionOf(load)); }
  bool isSourceShared(Site copy) const override { return effects.isShared(copy, sourceOf(copy)); }
  bool isVisibleToThreads(Site store) const override { return effects.isVisibleToThreads(store); }
  bool isNeverWritten(GlobalId global, int64_t offset, uint32_t size) const override {
    return effects.isNeverWritten(global, offset, size);
  }
  std::vector<std::string> assumptions() const override;

private:
  void nameLocations();
  void findRecursiveMutexes();
  void findFrames();
  bool isRecursive(const Address &address) const;
  bool anyTarget(FunctionId function, Operand operand, bool testsFunctions,
                 llvm::function_ref<bool(const Address &)> test) const;
  /// The test must fail for the targets that cannot be in the object.
  bool anyTargetIn(ObjectId object, FunctionId function, Operand operand,
                   llvm::function_ref<bool(const Address &)> test) const;
  std::string describeObject(const Object &object) const;

  const Address &addressAt(LocationId id) const { return addresses[AddressId(id.index())]; }
  const CallTargets &targetsOf(Site call) const { return effects.targetsOf(call); }
  NodeId nodeOf(FunctionId function, Operand operand) const {
    const auto &values = solution->values[function];
    return operand.kind != Operand::Kind::Register || values.empty()
               ? NodeId()
               : values[operand.instruction()];
  }

  std::unique_ptr<Solution> solution;
  const Program &program;
  const Addresses &addresses;
  bool isLibrary;
  Effects effects;
  /// The first address that differs from each only in how it was computed.
  IdVector<AddressId, LocationId> locationOf;
  std::vector<AddressId> recursiveMutexes;
  /// `framesHolding`, for the objects that have an answer.
  llvm::DenseMap<ObjectId, std::vector<FunctionId>> frames;
  std::vector<FunctionId> escapedBodies;
  const Behaviour unknownBehaviour;
};

bool isAddress(Operand operand) {
  return operand.kind == Operand::Kind::Global || operand.kind == Operand::Kind::Function;
}

void Analysis::nameLocations() {
  for (FunctionId id : program.functions.ids())
    if (!solution->values[id].empty())
      for (Operand operand : llvm::make_filter_range(program.functions[id].operandPool, isAddress))
        solution->addresses.intern(addresses.ofConstant(operand));

  Interner<AddressId, Address> distinct;
  IdVector<AddressId, LocationId> firstOf;
  for (size_t index = 0; index < addresses.size(); ++index) {
    const Address &address = addresses[AddressId(index)];
    // An exact address in a global has the field that the global's type gives it.
    if (std::optional<Operand> constant = addressOf(LocationId(index))) {
      locationOf.add(
          LocationId(solution->addresses.intern(addresses.ofConstant(*constant)).index()));
      continue;
    }
    Address essence{address.object, Fields::plain, address.offset, address.stride};
    if (address.stride) {
      essence.low = address.low;
      essence.high = address.high;
    }
    // Only the pool and outside memory compare fields.
    const Object &object = addresses.objects[address.object];
    if (object.isPooled || object.escape != Object::Escape::None)
      essence.field = address.field;
    AddressId id = distinct.intern(essence);
    if (id.index() == firstOf.size())
      firstOf.add(LocationId(index));
    locationOf.add(firstOf[id]);
  }
}

bool Analysis::anyTarget(FunctionId function, Operand operand, bool testsFunctions,
                         llvm::function_ref<bool(const Address &)> test) const {
  if (isAddress(operand))
    return test(addresses.ofConstant(operand));
  NodeId node = nodeOf(function, operand);
  auto passes = [&](AddressId id) { return test(addresses[id]); };
  return llvm::any_of(solution->graph.dataOf(node), passes) ||
         (testsFunctions && llvm::any_of(solution->graph.functionsOf(node), passes));
}

bool Analysis::anyTargetIn(ObjectId id, FunctionId function, Operand operand,
                           llvm::function_ref<bool(const Address &)> test) const {
  const Object &object = addresses.objects[id];
  // Such an object has one address, and a set that lacks it need not be read.
  if (object.kind == Kind::Handle && object.isTraced && object.escape == Object::Escape::None &&
      !isAddress(operand)) {
    AddressId only = solution->tracedResults.lookup(object.site);
    return llvm::binary_search(solution->graph.dataOf(nodeOf(function, operand)), only) &&
           test(addresses[only]);
  }
  return anyTarget(function, operand, object.kind == Kind::Function || object.kind == Kind::Outside,
                   test);
}

std::vector<LocationId> Analysis::targets(FunctionId function, Operand operand) const {
  std::vector<LocationId> result;
  if (isAddress(operand))
    if (AddressId id = addresses.find(addresses.ofConstant(operand)))
      result.push_back(locationOf[id]);
  NodeId node = nodeOf(function, operand);
  for (llvm::ArrayRef<AddressId> part :
       {solution->graph.dataOf(node), solution->graph.functionsOf(node)})
    for (AddressId id : part)
      result.push_back(locationOf[id]);
  llvm::sort(result);
  result.erase(llvm::unique(result), result.end());
  return result;
}

std::optional<Operand> Analysis::addressOf(LocationId location) const {
  const Address &address = addressAt(location);
  const Object &object = addresses.objects[address.object];
  if ((object.kind != Kind::Global && object.kind != Kind::Literal) || address.stride)
    return std::nullopt;
  return Operand{Operand::Kind::Global, program.pointerWidth, object.index, address.offset};
}

void Analysis::findRecursiveMutexes() {
  for (NodeId node : solution->recursiveObjects)
    llvm::append_range(recursiveMutexes, solution->graph.dataOf(node));
  for (auto [mutex, attribute] : solution->mutexAttributes)
    if (llvm::any_of(solution->graph.dataOf(attribute),
                     [&](AddressId id) { return isRecursive(addresses[id]); }))
      llvm::append_range(recursiveMutexes, solution->graph.dataOf(mutex));
}

void Analysis::findFrames() {
  if (solution->tracedResults.empty())
    return;
  const Memory &memory = solution->memory;
  std::vector<bool> isPublic =
      memory.reachableFrom(solution->sharedValues, /*withThreadLocals=*/true);
  for (AddressId result : llvm::make_second_range(solution->tracedResults))
    if (ObjectId object = addresses[result].object; !isPublic[object.index()])
      frames.try_emplace(object);
  for (ObjectId id : addresses.objects.ids())
    memory.forEachPointee(id, [&](ObjectId held) {
      auto found = frames.find(held);
      if (found == frames.end())
        return;
      const Object &holder = addresses.objects[id];
      if (holder.kind != Kind::Local || isPublic[id.index()])
        frames.erase(found);
      else
        found->second.push_back(holder.site.function);
    });
}

bool Analysis::isRecursive(const Address &address) const {
  if (const Object &object = addresses.objects[address.object]; object.kind == Kind::Global) {
    const std::string &bytes = program.globals[GlobalId(object.index)].bytes;
    int64_t kind = program.pointerWidth == 64 ? mutexKindOffset64 : mutexKindOffset32;
    for (int64_t at = address.offset + kind; at >= 0 && at < std::ssize(bytes);
         at += address.stride ? address.stride : unbounded)
      if (bytes[at] == recursiveKind)
        return true;
  }
  return llvm::any_of(recursiveMutexes,
                      [&](AddressId id) { return addresses.mayCoincide(address, addresses[id]); });
}

std::string Analysis::describeObject(const Object &object) const {
  auto madeAt = [&](llvm::StringRef how) {
    const Function &function = program.functions[object.site.function];
    uint32_t line =
        object.site.instruction ? function.body[object.site.instruction].location.line : 0;
    return fmt::format("{} {}{}", how, function.name, line ? fmt::format(" at line {}", line) : "");
  };
  switch (object.kind) {
  case Kind::Pool: return "the heap";
  case Kind::Outside: return "outside memory";
  case Kind::Library:
    return &object == &addresses.objects[Addresses::arguments] ? "the command line"
                                                               : "the C library's memory";
  case Kind::Function: return program.functions[FunctionId(object.index)].name;
  case Kind::Literal:
  case Kind::Global:
    if (const std::string &name = program.globals[GlobalId(object.index)].name; !name.empty())
      return name;
    [[fallthrough]];
  case Kind::Literals: return "a literal";
  case Kind::Handle: return madeAt("opened in");
  case Kind::Local: return madeAt("a local of");
  case Kind::Heap: return madeAt("allocated in");
  case Kind::Hidden: break;
  }
  return "hidden memory";
}

std::string Analysis::describe(LocationId location) const {
  const Address &address = addressAt(location);
  const Object &object = addresses.objects[address.object];
  std::string text = describeObject(object);
  if (const Field &field = addresses.fields[address.field]; object.isSummary() && field.record)
    return fmt::format("{}+{} in {}", program.records[field.record].name, field.offset, text);
  if (address.stride)
    text += "[]";
  return address.offset ? fmt::format("{}{:+}", text, address.offset) : text;
}

std::vector<std::string> Analysis::assumptions() const {
  std::vector<std::string> result{
      "The C library does what its prelude says; no format uses %n.",
      "Pointer arithmetic stays in its object, and in its array if it starts in one.",
      "A call through a pointer fits the parameters of the function that it calls.",
      "No pointer is rebuilt from text or from a file."};
  if (llvm::count_if(addresses.objects, [](const Object &object) { return object.isMerged; }) > 1 ||
      solution->usesPool || isLibrary || !solution->unknownFunctions.empty())
    result.push_back("In memory that many pointers share, and in outside memory, a struct member "
                     "is used as that member or copied with its struct.");
  if (!solution->unknownFunctions.empty()) {
    std::vector<std::string> names;
    for (FunctionId id : solution->unknownFunctions)
      names.push_back(program.functions[id].name);
    llvm::sort(names);
    if (size_t count = names.size(); count > namesShown) {
      names.resize(namesShown);
      names.push_back(fmt::format("and {} more", count - namesShown));
    }
    result.push_back(fmt::format(
        "Functions without a body ({}) use only the memory and functions that they were given, "
        "and, unless a system header declares them, the globals that are not static. They start no "
        "thread, set no handler and do not jump.",
        llvm::join(names, ", ")));
  }
  if (solution->hasAssembly)
    result.push_back("Inline assembly uses only its operands and what they point to.");
  if (isLibrary)
    result.push_back("Outside code calls the library from one thread at a time.");
  return result;
}

} // namespace

llvm::Expected<std::unique_ptr<Pointers>>
analyse(const Program &program, const PointerOptions &options, Limits limits, Budget &budget) {
  CARETAKER_TAKE(std::unique_ptr<Solution> solution, solve(program, options, limits, budget));
  return std::make_unique<Analysis>(std::move(solution), options.isLibrary);
}

} // namespace caretaker::pointers

llvm::Expected<std::unique_ptr<caretaker::Pointers>>
caretaker::Pointers::analyse(const Program &program, const PointerOptions &options,
                             Budget &budget) {
  return pointers::analyse(program, options, {}, budget);
}
