#include "verify/cache/Reads.h"

#include <set>

namespace caretaker {
namespace {

/// A new question in `Pointers` must be answered here, and so be thought of in `fingerprintOf`.
class RecordingPointers final : public Pointers {
public:
  explicit RecordingPointers(const ProgramIndex &index)
      : isRead(index.program().functions.size()), real(index.pointers()) {}

  const Behaviour &behaviour(FunctionId bodyless) const override {
    return real.behaviour(bodyless);
  }
  llvm::ArrayRef<FunctionId> callees(Site call) const override { return real.callees(read(call)); }
  bool mayCallOutside(Site call) const override { return real.mayCallOutside(read(call)); }
  llvm::ArrayRef<FunctionId> callbacks(Site call) const override {
    return real.callbacks(read(call));
  }
  bool callsBackAnything(Site call) const override { return real.callsBackAnything(call); }
  llvm::ArrayRef<FunctionId> escapedFunctions() const override { return real.escapedFunctions(); }
  llvm::ArrayRef<FunctionId> threads() const override { return real.threads(); }
  llvm::ArrayRef<FunctionId> signalHandlers() const override { return real.signalHandlers(); }
  llvm::ArrayRef<std::pair<Site, FunctionId>> exitHandlers() const override {
    return real.exitHandlers();
  }

  std::vector<LocationId> targets(FunctionId function, Operand operand) const override {
    return real.targets(read(function), operand);
  }
  // Of each call that might have the object it is asked whether it does. Those that may are part
  // of a fingerprint, so that the others need not be.
  bool mayPointTo(FunctionId function, Operand operand, LocationId location) const override {
    return real.mayPointTo(function, operand, location);
  }
  bool mayPointInto(FunctionId function, Operand operand, LocationId location) const override {
    return real.mayPointInto(read(function), operand, location);
  }
  std::optional<Operand> addressOf(LocationId location) const override {
    return real.addressOf(location);
  }
  LocationId resultOf(Site call) const override { return real.resultOf(read(call)); }
  std::optional<std::vector<FunctionId>> framesHolding(LocationId result) const override {
    return real.framesHolding(result);
  }
  bool mayBeRecursiveMutex(FunctionId function, Operand operand) const override {
    return real.mayBeRecursiveMutex(read(function), operand);
  }
  std::string describe(LocationId location) const override { return real.describe(location); }

  RegionId regionOf(Site access) const override {
    return name(real.regionOf(read(access)), {access});
  }
  RegionId sourceOf(Site copy) const override {
    return name(real.sourceOf(read(copy)), {copy, true});
  }
  bool mayOverlap(RegionId first, RegionId second) const override {
    if (isNew(Asked::Overlap, second.index(), first))
      notes.overlaps.emplace_back(numbers.at(first), numbers.at(second));
    return real.mayOverlap(first, second);
  }
  bool mayWrite(Site site, RegionId region) const override {
    if (isNew(Asked::Instructions, site.function.index(), region))
      notes.effects.push_back({read(site.function), numbers.at(region), true});
    return real.mayWrite(site, region);
  }
  bool mayWrite(FunctionId withBody, RegionId region) const override {
    noteEffect(withBody, region);
    return real.mayWrite(withBody, region);
  }
  bool mayRead(FunctionId withBody, RegionId region) const override {
    noteEffect(withBody, region);
    return real.mayRead(withBody, region);
  }
  bool isShared(Site load) const override { return real.isShared(read(load)); }
  bool isSourceShared(Site copy) const override { return real.isSourceShared(read(copy)); }
  bool isVisibleToThreads(Site store) const override {
    return real.isVisibleToThreads(read(store));
  }
  bool isNeverWritten(GlobalId global, int64_t offset, uint32_t size) const override {
    if (constants.emplace(global, offset, size).second)
      notes.constants.push_back({global, offset, size});
    return real.isNeverWritten(global, offset, size);
  }
  std::vector<std::string> assumptions() const override { return real.assumptions(); }

  mutable llvm::BitVector isRead;
  mutable Reads notes;

private:
  enum class Asked : uint8_t { Overlap, Instructions, Call };

  FunctionId read(FunctionId function) const {
    if (function)
      isRead.set(function.index());
    return function;
  }
  Site read(Site site) const { return {read(site.function), site.instruction}; }

  RegionId name(RegionId region, Reads::Region origin) const {
    if (numbers.try_emplace(region, notes.regions.size()).second)
      notes.regions.push_back(origin);
    return region;
  }
  bool isNew(Asked question, uint32_t subject, RegionId region) const {
    return asked.insert({subject << 2 | static_cast<uint32_t>(question), region}).second;
  }
  void noteEffect(FunctionId function, RegionId region) const {
    if (isNew(Asked::Call, function.index(), region))
      notes.effects.push_back({function, numbers.at(region)});
  }

  const Pointers &real;
  mutable llvm::DenseMap<RegionId, uint32_t> numbers;
  mutable llvm::DenseSet<std::pair<uint32_t, RegionId>> asked;
  mutable std::set<std::tuple<GlobalId, int64_t, uint32_t>> constants;
};

} // namespace

Reads recordReads(const ProgramIndex &index,
                  llvm::function_ref<void(const ProgramIndex &)> search) {
  RecordingPointers pointers(index);
  search(index.observed(pointers, pointers.isRead));
  for (unsigned function : pointers.isRead.set_bits())
    pointers.notes.bodies.emplace_back(function);
  return std::move(pointers.notes);
}

} // namespace caretaker
