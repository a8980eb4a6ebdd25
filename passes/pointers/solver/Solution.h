#pragma once

#include "pointers/solver/Memory.h"
#include "pointers/solver/Wrappers.h"

namespace caretaker::pointers {

/// Bytes that an instruction, or a body-less function that it calls, reads or writes.
struct Access {
  /// The size of one member or variable, whatever the address points to.
  static constexpr int64_t pointee = -1;
  /// One byte, which may be of any field.
  static constexpr int64_t copiedByte = -2;
  enum class Role : uint8_t {
    /// Only an effect.
    Other,
    /// Part of the site's `regionOf`, or of its `sourceOf`.
    Region,
    Source,
  };

  Site site;
  NodeId address;
  int64_t size = 0;
  bool isWrite = false;
  Role role = Role::Other;
  /// No caller can see it: it is to a local of this very frame, or fills a new object.
  bool isPrivate = false;
};

/// Where one Call may go.
struct CallTargets {
  std::vector<FunctionId> callees;
  std::vector<FunctionId> callbacks;
  /// It may go through a pointer to outside code.
  bool goesOutside = false;
  /// It runs code that nothing describes, which may use all that has escaped.
  bool runsUnknownCode = false;
  bool startsThread = false;
  bool writesErrno = false;
  bool updatesLibrary = false;
};

/// The least solution of a program's constraints. Lists of functions are ascending.
struct Solution {
  Solution(const Program &program, Limits limits, Budget &budget)
      : program(program), addresses(program), graph(addresses, limits, budget), memory(graph) {}

  const Program &program;
  const Prelude &prelude = Prelude::shipped();
  Addresses addresses;
  FlowGraph graph;
  Memory memory;

  /// Null for functions with a body, and for unknown ones.
  IdVector<FunctionId, const Summary *> summaries;
  /// The node of each instruction that may hold an address. Empty for unreached functions.
  IdVector<FunctionId, IdVector<InstructionId, NodeId>> values;
  std::vector<Access> accesses;
  llvm::DenseMap<Site, CallTargets> calls;
  llvm::DenseMap<Site, AddressId> tracedResults;

  std::vector<FunctionId> escapedFunctions;
  std::vector<FunctionId> threads;
  std::vector<FunctionId> signalHandlers;
  std::vector<std::pair<Site, FunctionId>> exitHandlers;
  /// The unknown body-less functions that are called.
  std::vector<FunctionId> unknownFunctions;
  /// There is one entry, and it runs once.
  bool runsOnlyMain = false;
  bool hasAssembly = false;
  bool usesPool = false;
  std::vector<GlobalId> libraryVariables;
  /// Values that one thread hands to another, or that the library keeps for later.
  std::vector<NodeId> sharedValues;
  /// Mutexes and attributes that are made recursive, and pairs of a mutex and its attribute.
  std::vector<NodeId> recursiveObjects;
  std::vector<std::pair<NodeId, NodeId>> mutexAttributes;
};

/// Fails if the budget runs out.
llvm::Expected<std::unique_ptr<Solution>>
solve(const Program &program, const PointerOptions &options, Limits limits, Budget &budget);

} // namespace caretaker::pointers
