#pragma once

#include "pointers/effects/CallGraph.h"

#include <atomic>

namespace caretaker::pointers {

/// Who reads and writes which memory. A region's readers and writers are found when first asked
/// for, by a walk up the call graph; after that a question is one bit. Thread-safe.
class Effects {
public:
  explicit Effects(const Solution &solution);

  RegionId regionOf(Site site) const { return factsOf(site).region; }
  RegionId sourceOf(Site site) const;
  const CallTargets &targetsOf(Site site) const { return *factsOf(site).targets; }
  bool mayOverlap(RegionId first, RegionId second) const;
  bool mayWrite(Site site, RegionId region) const;
  bool mayWrite(FunctionId function, RegionId region) const {
    return users(region, true).test(function.index());
  }
  bool mayRead(FunctionId function, RegionId region) const {
    return users(region, false).test(function.index());
  }
  bool isShared(Site load, RegionId region) const;
  bool isVisibleToThreads(Site store) const;
  bool isNeverWritten(GlobalId global, int64_t offset, uint32_t size) const;

private:
  using SpanId = Id<struct SpanTag>;
  /// Stands for addresses of unknown origin, and for sites that access nothing.
  static constexpr RegionId unknownRegion{0};

  static inline const CallTargets noTargets;

  struct SiteFacts {
    RegionId region = unknownRegion;
    /// What the instruction, or a body-less callee, writes.
    RegionId written;
    const CallTargets *targets = &noTargets;
  };

  using Vertices = llvm::BitVector;
  /// Computed once, by whichever thread is first.
  struct Lazy {
    std::atomic<const Vertices *> value = nullptr;
    ~Lazy() { delete value.load(); }
  };
  /// Direct reads, or direct writes.
  struct Uses {
    /// The vertices that use each region, and the regions that hold each span.
    IdVector<RegionId, std::vector<uint32_t>> verticesOf;
    IdVector<SpanId, std::vector<RegionId>> regionsOf;
    /// The used spans of each object. Those of objects that the pool, or outside memory, stands
    /// for are listed again.
    IdVector<ObjectId, std::vector<SpanId>> spansOf;
    std::vector<SpanId> pooledSpans, escapedSpans;
    mutable std::vector<Lazy> closure;
  };

  void addAccesses();
  void addCalls();
  void addConcurrentWrites();
  void addUse(Uses &uses, RegionId region, uint32_t vertex);
  void index(Uses &uses);

  RegionId regionOf(NodeId address, int64_t size);
  RegionId regionOf(llvm::ArrayRef<Span> parts);
  RegionId unite(RegionId first, RegionId second);

  const SiteFacts &factsOf(Site site) const;
  const Vertices &users(RegionId region, bool isWrite) const;
  Vertices findUsers(RegionId region, const Uses &uses) const;
  /// Calls `found` with each vertex that itself uses bytes of the span.
  void forEachUser(const Span &span, const Uses &uses,
                   llvm::function_ref<void(uint32_t)> found) const;
  bool unknownCodeMayWrite(const Span &span) const;
  uint8_t sharingOf(const Span &span) const;
  uint8_t sharingOf(RegionId region) const;

  const Solution &solution;
  const Addresses &addresses;
  const CallGraph calls;
  Interner<SpanId, Span> spans;
  Interner<RegionId, std::vector<SpanId>> regions;
  llvm::DenseMap<std::pair<SetId, int64_t>, RegionId> regionOfSet;
  IdVector<FunctionId, IdVector<InstructionId, SiteFacts>> facts;
  llvm::DenseMap<Site, RegionId> sources;
  Uses reads, writes;

  /// The writes that may happen once a thread has started.
  Uses lateWrites;
  /// Those of `writes` that threads or handlers make.
  Uses concurrentWrites;
  std::vector<bool> isObjectShared;
  /// For each region, and each span, `sharingOf` it; 0 until asked.
  mutable std::vector<std::atomic<uint8_t>> sharing, spanSharing;
};

} // namespace caretaker::pointers
