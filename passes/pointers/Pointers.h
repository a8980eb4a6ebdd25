#pragma once

#include "model/Model.h"
#include "support/Budget.h"

#include <memory>
#include <optional>

namespace caretaker {

/// A set of addresses: a field of a global or local, of what one call site returns, or of the
/// memory outside the program. Two locations may overlap.
using LocationId = Id<struct LocationTag>;
/// The bytes that an access may touch.
using RegionId = Id<struct RegionTag>;

/// What the prelude says of a body-less function's control flow and result.
struct Behaviour {
  enum class Flow : uint8_t {
    Returns,
    /// Runs the exit handlers and destructors, then ends the program.
    Exits,
    /// Ends the program at once.
    Aborts,
    /// Ends the program at once, or returns: the exec family.
    MayAbort,
    /// Ends the calling thread.
    EndsThread,
    /// Argument 0 is the buffer.
    SetJump,
    /// Argument 0 is the buffer and argument 1 the value.
    LongJump,
    /// Control flow that the model cannot follow, such as swapcontext.
    Unmodelled,
  };
  enum class Memory : uint8_t {
    None,
    /// The arguments are destination, source and bytes.
    Copies,
    /// The arguments are destination, byte and bytes.
    Fills,
    /// The arguments are count and size.
    AllocatesZeros,
    /// It writes nothing, and its result is that of strcmp, or of strlen.
    Compares,
    Measures,
  };
  Flow flow = Flow::Returns;
  Memory memory = Memory::None;
  /// Returns null or a new object.
  bool allocates = false;
  bool startsThread = false;
  /// The argument that it returns unchanged.
  std::optional<uint32_t> returnedArgument;
  /// Set if it calls nothing back and writes only through this argument, besides to errno and to
  /// the library's own memory.
  std::optional<uint32_t> writtenArgument;
  /// Signed bounds on an integer result.
  std::optional<std::pair<int64_t, int64_t>> resultRange;
  /// Returns the same non-null address each time in one thread, like `__errno_location`.
  bool returnsFixedAddress = false;
  /// Whether the prelude knows the function. An unknown one gets the general assumptions.
  bool isKnown = false;
};

struct PointerOptions {
  /// Functions that outside code calls with any arguments.
  std::vector<FunctionId> entries;
  /// Outside code may also use the exported globals, and keep and pass back what it is given.
  bool isLibrary = false;
  /// Body-less functions whose result, even an integer, gets a location of its own at each call
  /// site.
  std::vector<FunctionId> tracedResults;
};

/// Whole-program facts about pointers, calls and memory. Every "may" errs towards yes, given no
/// undefined behaviour. Only code that the entries can reach has facts, and what a function does
/// to its own locals is no effect of it. Threads may share one object.
class Pointers {
public:
  /// The program must outlive the result.
  static llvm::Expected<std::unique_ptr<Pointers>>
  analyse(const Program &program, const PointerOptions &options, Budget &budget);
  virtual ~Pointers() = default;

  virtual const Behaviour &behaviour(FunctionId bodyless) const = 0;
  /// The functions that a Call may go to, ascending.
  virtual llvm::ArrayRef<FunctionId> callees(Site call) const = 0;
  /// Whether a Call may go through a pointer to code outside the program.
  virtual bool mayCallOutside(Site call) const = 0;
  /// What a body-less callee, or outside code, may call any number of times before it returns here.
  virtual llvm::ArrayRef<FunctionId> callbacks(Site call) const = 0;
  /// Whether those are just the functions whose address reaches outside code.
  virtual bool callsBackAnything(Site call) const = 0;
  /// The functions with bodies whose address reaches outside code, ascending.
  virtual llvm::ArrayRef<FunctionId> escapedFunctions() const = 0;
  virtual llvm::ArrayRef<FunctionId> threads() const = 0;
  virtual llvm::ArrayRef<FunctionId> signalHandlers() const = 0;
  /// The calls that may register an exit handler, each with the handler.
  virtual llvm::ArrayRef<std::pair<Site, FunctionId>> exitHandlers() const = 0;

  /// Locations that between them cover whatever the operand may point to, null aside.
  virtual std::vector<LocationId> targets(FunctionId function, Operand operand) const = 0;
  /// Whether some target of the operand may share an address with `location`.
  virtual bool mayPointTo(FunctionId function, Operand operand, LocationId location) const = 0;
  /// Whether some target of the operand may lie anywhere in the object of `location`.
  virtual bool mayPointInto(FunctionId function, Operand operand, LocationId location) const = 0;
  /// The Global operand of a location that is exactly one address.
  virtual std::optional<Operand> addressOf(LocationId location) const = 0;
  /// The location that only the results of this call, of a traced function, point to.
  virtual LocationId resultOf(Site call) const = 0;
  /// For such a location: the functions whose locals may hold it. Nothing if it may be anywhere
  /// else but in registers, or if other code than their callees may reach those locals.
  virtual std::optional<std::vector<FunctionId>> framesHolding(LocationId result) const = 0;
  virtual bool mayBeRecursiveMutex(FunctionId function, Operand operand) const = 0;
  /// For people: "table+8", "allocated in parse".
  virtual std::string describe(LocationId location) const = 0;

  /// What a Load reads; what a Store, CopyMemory, FillMemory or VaStart writes. For a Call: the
  /// buffer of setjmp or longjmp, or what a `Behaviour::Memory` callee writes, allocates or
  /// examines.
  virtual RegionId regionOf(Site access) const = 0;
  /// What a CopyMemory, or a Call that `Copies`, reads.
  virtual RegionId sourceOf(Site copy) const = 0;
  virtual bool mayOverlap(RegionId first, RegionId second) const = 0;
  /// Whether the instruction may write there. For a Call this covers all that runs until it
  /// returns.
  virtual bool mayWrite(Site site, RegionId region) const = 0;
  /// Whether the function, or anything that it calls, may write there.
  virtual bool mayWrite(FunctionId withBody, RegionId region) const = 0;
  /// Whether the function, or anything that it calls, may read there. Of body-less functions only
  /// those count that copy or jump: no other's effect depends on what it reads.
  virtual bool mayRead(FunctionId withBody, RegionId region) const = 0;
  /// Whether another thread or a signal handler may write there while this Load's function runs.
  virtual bool isShared(Site load) const = 0;
  /// The same for what a CopyMemory, or a Call that `Copies`, reads.
  virtual bool isSourceShared(Site copy) const = 0;
  /// Whether a started thread may read what this Store or copy writes.
  virtual bool isVisibleToThreads(Site store) const = 0;
  /// Whether these bytes of a defined global keep their initial value forever.
  virtual bool isNeverWritten(GlobalId global, int64_t offset, uint32_t size) const = 0;

  /// What the answers rest on, as sentences for `--explain`.
  virtual std::vector<std::string> assumptions() const = 0;
};

} // namespace caretaker
