#pragma once

#include "model/UnitModel.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringMap.h>

#include <functional>

namespace llvm {
class Module;
class StructType;
class Type;
} // namespace llvm

namespace caretaker {

/// What the syntax tree knows of a function or global, and the IR does not.
struct Declaration {
  std::string name;
  std::string file;
  unsigned line = 0;
  unsigned column = 0;
  bool isSystem = false;
  bool isNoReturn = false;
  /// An inline body that a system header offers in place of the library's function. These come and
  /// go with `-O`, so the model leaves them out.
  bool hidesBody = false;
  /// Parameters of the IR that a header added to what the user wrote.
  llvm::SmallVector<unsigned, 2> addedParameters;
  /// For the other parameters. Only `isSigned` and `isReadOnly` are set.
  std::vector<ValueType> parameters;
  ValueType result;
  std::vector<uint32_t> parameterOfArgument;
  /// Of a global, whose initial value may have a made-up type.
  llvm::Type *declaredType = nullptr;
};

struct SourceLine {
  llvm::StringRef file;
  unsigned number = 0;
  friend bool operator==(SourceLine, SourceLine) = default;
};
using LineMapping = std::function<SourceLine(SourceLine)>;

struct Declarations {
  llvm::StringMap<Declaration> bySymbol;
  /// The hash of the C type of the member at a byte offset.
  llvm::DenseMap<std::pair<llvm::StructType *, uint64_t>, uint64_t> memberTypes;
  /// If set, it gives the line to show for a line that an instruction names.
  LineMapping shownLine;
};

/// Where a function of the model is in the compiler's IR.
struct FunctionOrigin {
  std::string symbol;
  llvm::SmallVector<unsigned, 2> addedParameters;
};

struct Extraction {
  UnitModel unit;
  IdVector<FunctionId, FunctionOrigin> origins;
};

/// Translates IR that no pass has touched, and ruins it in doing so. Leaves the unit's path, digest
/// and directory to the caller.
Extraction translateModule(llvm::Module &module, const Declarations &declarations);

} // namespace caretaker
