#pragma once

#include "abstract/FlowGraph.h"
#include "abstract/Invocations.h"
#include "abstract/PrivateLocals.h"
#include "pointers/Pointers.h"
#include "pointers/Prelude.h"
#include "spec/RuleWord.h"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/DenseMap.h>

namespace caretaker {

/// A function at which a word starts.
struct Entry {
  enum class Kind : uint8_t {
    /// `main`: globals have their initial values, constructors run first and exit handlers last.
    Main,
    /// Named by the user, or a thread.
    Task,
    SignalHandler,
    /// An exported function of a library.
    Export,
  };
  FunctionId function;
  Kind kind = Kind::Task;
};

/// The ways in which a call may finish, as a set of `Behaviour::Flow`: Returns, Exits, Aborts,
/// EndsThread, LongJump and Unmodelled.
class Endings {
public:
  using Flow = Behaviour::Flow;
  Endings() = default;
  Endings(Flow flow) : bits(1U << static_cast<unsigned>(flow)) {}

  bool has(Flow flow) const { return bits & Endings(flow).bits; }
  /// Without Returns.
  Endings abnormal() const;
  explicit operator bool() const { return bits != 0; }
  Endings &operator|=(Endings other) {
    bits |= other.bits;
    return *this;
  }
  friend bool operator==(Endings, Endings) = default;
  friend llvm::hash_code hash_value(Endings endings) { return hashOf(endings.bits); }

private:
  unsigned bits = 0;
};

/// What is known of a program before any rule is looked at. Immutable, so threads may share it.
class ProgramIndex {
public:
  /// The entries are `entryNames`, else the spec's, else `main`, else the exported functions; and
  /// the threads and signal handlers. With `isPartial` the program is one file of several. It must
  /// outlive the index.
  static llvm::Expected<std::unique_ptr<ProgramIndex>>
  build(const Program &program, const Spec &spec, llvm::ArrayRef<std::string> entryNames,
        Budget &budget, bool isPartial = false);

  /// A stand-in that asks these pointers, and marks each function whose body it tells of.
  ProgramIndex observed(const Pointers &pointers, llvm::BitVector &isRead) const;

  const Program &program() const { return model; }
  const Pointers &pointers() const { return *pointerFacts; }
  llvm::ArrayRef<Entry> entries() const { return entryList; }
  bool isLibrary() const { return hasNoEntry; }
  /// By `FunctionId`; empty for the functions that no entry reaches.
  std::vector<NamedFunction> reachableNames() const;
  /// Ascending.
  std::vector<std::string> markNames() const;
  /// The rule's word over this program's reachable functions.
  llvm::Expected<std::unique_ptr<RuleWord>> wordOf(const Rule &rule) const;

  const Function &function(FunctionId id) const { return model.functions[id]; }
  const Instruction &instruction(Site site) const {
    return function(site.function).body[site.instruction];
  }
  llvm::ArrayRef<Operand> operands(Site site) const {
    return function(site.function).operands(site.instruction);
  }

  /// The functions that some entry may reach, callees before callers where they are not recursive.
  llvm::ArrayRef<FunctionId> reachable() const { return reachableFunctions; }
  /// These hold for reachable functions only.
  const FlowGraph &flow(FunctionId withBody) const { return read(withBody).flow; }
  Invocations invocations(FunctionId callee) const {
    return {callee, facts[callee].invocations,
            facts[callee].hasEscaped ? llvm::ArrayRef(shared->openCalls) : llvm::ArrayRef<Site>()};
  }
  llvm::ArrayRef<InstructionId> calls(FunctionId withBody) const { return facts[withBody].calls; }
  llvm::ArrayRef<InstructionId> callsIn(FunctionId withBody, BlockId block) const;
  llvm::ArrayRef<InstructionId> setJumps(FunctionId withBody) const {
    return facts[withBody].setJumps;
  }
  /// The functions that it may call, callbacks included.
  auto callees(FunctionId id) const {
    return llvm::map_range(facts[id].callees, [](uint32_t callee) { return FunctionId(callee); });
  }
  /// Marks the functions, and all under which they may run.
  llvm::BitVector withCallers(std::vector<FunctionId> functions) const;
  bool isRecursive(FunctionId id) const { return facts[id].isRecursive; }
  bool areMutuallyRecursive(FunctionId first, FunctionId second) const {
    return isRecursive(first) && facts[first].component == facts[second].component;
  }
  /// The instructions that a call would have with all its callees inlined, or UINT32_MAX.
  uint32_t inlinedSize(FunctionId id) const { return facts[id].inlinedSize; }

  /// Whether it and all that it may call come to some thousand lines.
  bool isLarge(FunctionId id) const { return facts[id].isLarge; }
  const PrivateLocals &privateLocals() const { return shared->locals; }

  /// How the function may finish. For a body-less one this leaves out its callbacks.
  Endings endings(FunctionId callee) const {
    return callee ? facts[callee].endings : Endings::Flow::Returns;
  }
  /// How a Call instruction may finish.
  Endings endings(Site call) const;
  /// The default behaviour for a function with a body, or for none.
  const Behaviour &behaviour(FunctionId callee) const;

  /// Whether the callee is code of the program that the model lacks, rather than the system's.
  bool isOfAnotherFile(FunctionId callee) const {
    return !callee || pointers::isOfAnotherFile(function(callee));
  }

  /// The calls of `ct_mark`, each with its name; empty where that is no literal.
  const llvm::DenseMap<Site, std::string> &marks() const { return markSites; }
  /// The text at an address whose bytes never change.
  std::optional<std::string> stringAt(GlobalId global, int64_t offset) const;

private:
  struct FunctionFacts {
    FlowGraph flow;
    /// Without those from `openCalls`.
    std::vector<Invocation> invocations;
    std::vector<InstructionId> calls;
    std::vector<InstructionId> setJumps;
    std::vector<uint32_t> callees;
    Endings endings;
    /// Empty until all functions' endings are known.
    IdVector<InstructionId, Endings> endingsOfCalls;
    uint32_t component = 0;
    uint32_t inlinedSize = 0;
    bool hasEscaped = false;
    bool isRecursive = false;
    bool isLarge = false;
  };

  /// The large parts, which stand-ins share.
  struct Shared {
    std::unique_ptr<Pointers> pointers;
    IdVector<FunctionId, FunctionFacts> facts;
    PrivateLocals locals;
    /// The calls that may call back any function that has escaped.
    std::vector<Site> openCalls;
    Endings endingsOfEscaped;
  };

  explicit ProgramIndex(const Program &program) : model(program) {}
  const FunctionFacts &read(FunctionId withBody) const {
    if (bodiesRead)
      bodiesRead->set(withBody.index());
    return facts[withBody];
  }
  void addImplicitEntries(bool hasMain);
  void findReachable();
  void scanCalls(FunctionId caller);
  void reach(const Invocation &call);
  void addOpenCall(Site site);
  void orderByComponents();
  bool reachesMuchCode(FunctionId id) const;
  void findEndings();
  Endings endingsOfBody(FunctionId id) const;

  const Program &model;
  std::shared_ptr<Shared> shared = std::make_shared<Shared>();
  const Pointers *pointerFacts = nullptr;
  llvm::BitVector *bodiesRead = nullptr;
  std::vector<Entry> entryList;
  bool hasNoEntry = false;
  IdVector<FunctionId, FunctionFacts> &facts = shared->facts;
  std::vector<FunctionId> reachableFunctions;
  std::vector<FunctionId> insertedFunctions;
  llvm::DenseMap<Site, std::string> markSites;
};

/// What the macros pthread_cleanup_push and pthread_cleanup_pop call. The handler stands behind a
/// setjmp, and ends by going on to the next one.
constexpr llvm::StringLiteral pushCleanupName = "__pthread_register_cancel";
constexpr llvm::StringLiteral popCleanupName = "__pthread_unregister_cancel";
constexpr llvm::StringLiteral nextCleanupName = "__pthread_unwind_next";

/// The function of that name, one with a body if possible; none if there is none.
FunctionId findFunction(const Program &program, llvm::StringRef name);

} // namespace caretaker
