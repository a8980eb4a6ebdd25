#pragma once

#include "support/Id.h"

#include <llvm/ADT/ArrayRef.h>

#include <string>
#include <vector>

namespace caretaker {

using FunctionId = Id<struct FunctionTag>;
using GlobalId = Id<struct GlobalTag>;
using FileId = Id<struct FileTag>;
using RecordId = Id<struct RecordTag>;
using UnitId = Id<struct UnitTag>;
/// An instruction of one function. It also names the value that the instruction computes.
using InstructionId = Id<struct InstructionTag>;

/// Lines and columns count from 1; 0 means not known. Code from a macro is where the macro is used.
struct SourceLocation {
  FileId file;
  uint32_t line = 0;
  uint32_t column = 0;
  friend bool operator==(const SourceLocation &, const SourceLocation &) = default;
};

/// Widths are in bits, 1 to 64, and pointers are integers. Width 0 is any value that the model does
/// not compute with: floating point, vectors, aggregates, wider integers.
struct Operand {
  enum class Kind : uint8_t { Unknown, Register, Integer, Global, Function, Label };
  Kind kind = Kind::Unknown;
  uint8_t width = 0;
  /// The instruction, global or function. A label is an instruction.
  uint32_t index = 0;
  /// An integer, sign-extended, or the byte offset into a global.
  int64_t value = 0;

  InstructionId instruction() const { return InstructionId(index); }
  GlobalId global() const { return GlobalId(index); }
  FunctionId function() const { return FunctionId(index); }
  friend bool operator==(const Operand &, const Operand &) = default;
};

/// The comments give the operands.
enum class Opcode : uint8_t {
  Parameter, ///< None. Parameter i is instruction i.
  Alloca,    ///< None. `size` is 0 if it varies.
  Load,      ///< address
  Store,     ///< address, value
  Offset,    ///< address, constant bytes, then pairs of a signed index and its constant stride
  Add,       ///< left, right: as for all down to SignedLessEqual, with LLVM's meaning
  Subtract,
  Multiply,
  UnsignedDivide,
  SignedDivide,
  UnsignedRemainder,
  SignedRemainder,
  ShiftLeft,
  UnsignedShiftRight,
  SignedShiftRight,
  And,
  Or,
  Xor,
  Equal,
  NotEqual,
  UnsignedLess,
  UnsignedLessEqual,
  SignedLess,
  SignedLessEqual,
  ZeroExtend, ///< value: as for all down to Copy
  SignExtend,
  Truncate,
  Copy,
  Select, ///< condition, value if true, value if false. Only for an address that may be absent.
  Phi,  ///< pairs of the label of the jumping instruction and the value. Phis in a row act at once.
  Call, ///< callee, arguments. It goes on to the next instruction. In old C, and through casts, the
        ///< arguments and the result need not match the callee's in number or width.
  CopyMemory, ///< destination, source, bytes. Only the compiler's own: `memcpy` in the source is a
              ///< Call.
  FillMemory, ///< destination, byte, bytes. Likewise.
  VaStart,    ///< the va_list
  Opaque,     ///< any. An unknown result, which may hold any pointer that an operand holds.
  Asm,        ///< any. Inline assembly: a body-less function without a name.
  Jump,       ///< labels, of which any may be taken (several after an asm goto)
  Branch,     ///< condition, label if true, label if false
  Switch,     ///< value, default label, then pairs of an integer and its label
  Return,     ///< the value, if there is one
  Unreachable,
};

struct Instruction {
  Opcode opcode = Opcode::Unreachable;
  /// Of the result.
  uint8_t width = 0;
  /// The result, or the stored value, has pointer type.
  bool isPointer = false;
  /// A volatile or atomic access. A read-modify-write is such a Load, an Opaque and such a Store.
  bool isVolatile = false;
  /// Signed overflow is undefined here.
  bool cannotOverflow = false;
  /// The bytes that an Alloca, Load or Store covers. For a Call that returns a struct in registers,
  /// the struct's; its result, like the operand of the callee's Return, is the address of a copy.
  uint32_t size = 0;
  /// For an Offset whose last step selects a member of a struct: the struct, and the member's
  /// index.
  RecordId record;
  uint32_t member = 0;
  uint32_t firstOperand = 0;
  uint32_t operandCount = 0;
  SourceLocation location;
  friend bool operator==(const Instruction &, const Instruction &) = default;
};

/// A part of a struct as the compiler lays it out. Bit-fields in a row are one; padding may be one.
struct Member {
  uint64_t offset = 0;
  uint64_t size = 0;
  /// Of the member, or of its array's elements, if that is a struct or union.
  RecordId record;
  bool isArray = false;
  /// Equal in all files for equal C types, qualifiers aside.
  uint64_t typeHash = 0;
  friend bool operator==(const Member &, const Member &) = default;
};

/// A struct or union. A union has just one of its members.
struct Record {
  /// The tag, or else the typedef's name, or else "anon". Empty for one that the compiler made up.
  std::string name;
  uint64_t size = 0;
  bool isUnion = false;
  std::vector<Member> members;
  friend bool operator==(const Record &, const Record &) = default;
};

struct ValueType {
  uint8_t width = 0;
  bool isSigned = false;
  bool isPointer = false;
  /// A pointer to const.
  bool isReadOnly = false;
  friend bool operator==(const ValueType &, const ValueType &) = default;
};

struct Function {
  /// As the source spells it, whatever the headers turn it into.
  std::string name;
  SourceLocation location;
  /// The unit that gives its body; none for a body-less function.
  UnitId unit;
  bool isStatic = false;
  /// Neither static nor hidden.
  bool isExported = false;
  /// Marked `used`: assembly, which the model does not see, may call it.
  bool isRetained = false;
  bool isNoReturn = false;
  bool isVariadic = false;
  /// Declared in a system header, or built into the compiler.
  bool isSystem = false;
  /// As passed: a small struct may take two parameters, a returned one an extra first parameter.
  std::vector<ValueType> parameters;
  ValueType result;
  /// For each argument as the source counts them, its first parameter. Empty if they correspond.
  std::vector<uint32_t> parameterOfArgument;

  /// SSA form, starting at instruction 0. Empty for a body-less function. Locals whose address is
  /// not taken are registers, except those that may change between a setjmp and its longjmp.
  IdVector<InstructionId, Instruction> body;
  std::vector<Operand> operandPool;

  bool hasBody() const { return !body.empty(); }
  llvm::ArrayRef<Operand> operands(InstructionId id) const {
    return llvm::ArrayRef(operandPool).slice(body[id].firstOperand, body[id].operandCount);
  }
  friend bool operator==(const Function &, const Function &) = default;
};

/// An address in a global's initial value, or Unknown for bytes that the model cannot give.
struct InitialAddress {
  uint64_t offset = 0;
  Operand value;
  friend bool operator==(const InitialAddress &, const InitialAddress &) = default;
};

struct Global {
  /// Empty for a literal.
  std::string name;
  SourceLocation location;
  uint64_t size = 0;
  /// Of the global, or of its array's elements, if that is a struct or union.
  RecordId record;
  /// False if only declared: then nothing is known of its value.
  bool isDefined = false;
  bool isConstant = false;
  bool isStatic = false;
  bool isThreadLocal = false;
  /// Marked `used`, or in a named section: it may be reached without its name, as through the
  /// linker's `__start_SECTION`, which is a global that is not defined.
  bool isRetained = false;
  /// The initial bytes, little-endian; those past the end are zero.
  std::string bytes;
  /// Pointer-sized parts that override `bytes`, by ascending offset.
  std::vector<InitialAddress> addresses;
  friend bool operator==(const Global &, const Global &) = default;
};

/// One run of the compiler.
struct Unit {
  /// The main file, as it should be shown and opened.
  std::string path;
  /// A hash of the main file, the headers it read other than the system's, and the `-D` macros that
  /// it used. Paths and other flags do not change it.
  uint64_t digest = 0;
};

/// One C file, or several linked.
struct Program {
  IdVector<UnitId, Unit> units;
  /// Paths as they should be shown and opened.
  IdVector<FileId, std::string> files;
  IdVector<FunctionId, Function> functions;
  IdVector<GlobalId, Global> globals;
  /// Each comes after the records of its members. No two are equal.
  IdVector<RecordId, Record> records;
  /// In the order in which they run.
  std::vector<FunctionId> constructors;
  std::vector<FunctionId> destructors;
  /// Files of the program that have no model, such as those that failed to compile.
  std::vector<std::string> missingFiles;
  uint8_t pointerWidth = 64;
};

/// An instruction of a program.
struct Site {
  FunctionId function;
  InstructionId instruction;

  explicit operator bool() const { return static_cast<bool>(function); }
  friend auto operator<=>(Site, Site) = default;
  friend llvm::hash_code hash_value(Site site) { return hashOf(site.function, site.instruction); }
};

} // namespace caretaker

template <> struct llvm::DenseMapInfo<caretaker::Site> {
  using Key = caretaker::Site;
  static Key getEmptyKey() { return {DenseMapInfo<caretaker::FunctionId>::getEmptyKey(), {}}; }
  static Key getTombstoneKey() {
    return {DenseMapInfo<caretaker::FunctionId>::getTombstoneKey(), {}};
  }
  static unsigned getHashValue(Key key) {
    return detail::combineHashValue(key.function.index(), key.instruction.index());
  }
  static bool isEqual(Key left, Key right) { return left == right; }
};
