#pragma once

#include "pointers/solver/Solution.h"

namespace caretaker::pointers {

/// What a pass of the solver starts with.
struct Plan {
  IdVector<FunctionId, Wrapper> wrappers;
  /// What these calls allocate is in the pool from the start.
  llvm::DenseSet<Site> pooled;
  /// Follows only values of pointer type. That halves the time, but makes the solution a guess.
  bool isRough = false;
};

/// Writes a program's constraints, each function's when the solver first finds a call of it.
/// Instructions.cpp, Calls.cpp and Summaries.cpp each hold one part.
class Builder {
public:
  Builder(Solution &solution, const PointerOptions &options, const Plan &plan);
  void run();

private:
  struct Argument {
    NodeId node;
    uint8_t width = 0;
    std::optional<int64_t> constant;
    /// False only where it is certainly an integer.
    bool mayBePointer = true;
  };
  /// A call by an instruction, or by the body-less function that the instruction calls.
  struct Call {
    Site site;
    /// The clause that makes it; none for the instruction's own.
    std::optional<Clause::Verb> verb;
    NodeId target;
    llvm::SmallVector<Argument, 4> arguments;
    NodeId result;
    uint8_t resultWidth = 0;
    /// Takes the part of the result that the caller's own callers cannot have for themselves.
    NodeId commonResult;
    bool isDirect = false;
    bool isForwarded = false;
    bool reachesOutside = false;
    NodeId newObject;
    llvm::SmallVector<FunctionId, 1> callees;
  };
  /// The nodes of a function that are not instructions.
  struct Frame {
    NodeId result;
    /// The objects that its callers name, for those that it allocates and returns.
    NodeId newObjects;
    ObjectId variableArguments;
    bool isCalledFromOutside = false;
  };

  // Instructions.cpp
  void reach(FunctionId function);
  void addValueNodes(FunctionId function);
  bool mayHoldAddress(const Instruction &instruction) const;
  FlowGraph::Holds holdsOf(uint8_t width) const;
  void translate(Site site);
  void define(Site site, NodeId value);
  void translateOffset(Site site);
  void translateArithmetic(Site site);
  void translateStore(Site site);
  NodeId nodeOf(FunctionId function, Operand operand);
  Argument argumentOf(FunctionId function, Operand operand);
  void noteAccess(Site site, Operand address, int64_t size, bool isWrite, Access::Role role);
  NodeId startOf(ObjectId object) { return graph.constant(addresses.startOf(object)); }

  // Calls.cpp
  void translateCall(Site site);
  void translateAssembly(const Call &call);
  void addCall(Call call);
  void resolve(Call &call, AddressId target);
  bool fits(const Call &call, const Function &callee, bool mayIgnoreArguments) const;
  void connect(Call &call, FunctionId callee);
  void connectBody(const Call &call, FunctionId callee);
  void connectUnknown(const Call &call, const Function *callee);
  void traceResult(const Call &call, FunctionId callee);
  NodeId newObjectOf(Call &call);
  void callFromOutside(FunctionId function, bool isMain);
  void exposeGlobals();
  bool connectLooseCalls();
  void collectTargets();

  // Summaries.cpp
  void applySummary(Call &call, const Summary &summary, bool isResultTraced);
  void applyClause(Call &call, const Clause &clause);
  void applyMemory(Call &call, const Behaviour &behaviour);
  void assign(Call &call, const Term &place, NodeId value);
  void addCallback(Call &call, const Clause &clause);
  NodeId evaluate(Call &call, const Term &term);
  std::optional<int64_t> constantOf(const Call &call, const Term &term) const;
  /// The bytes that the argument counts, or `unbounded`.
  static int64_t lengthOf(std::optional<int64_t> constant);

  Solution &solution;
  const PointerOptions &options;
  const Plan &plan;
  const Program &program;
  Addresses &addresses;
  FlowGraph &graph;
  Memory &memory;
  const int64_t pointerSize;
  std::vector<bool> isTraced;
  const IdVector<FunctionId, Wrapper> &wrappers = plan.wrappers;
  IdVector<FunctionId, Frame> frames;
  std::deque<Call> calls;
  llvm::DenseSet<std::pair<Site, FunctionId>> bodylessCallbacks;
  std::vector<NodeId> channels;
  /// What threads return, and what goes through pipes.
  NodeId threadResults;
  ObjectId pipes;
  bool areGlobalsExposed = false;
};

} // namespace caretaker::pointers
