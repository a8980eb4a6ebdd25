#pragma once

#include "model/UnitModel.h"

#include <llvm/Support/Error.h>

namespace caretaker {

/// What `caretaker cc` left in an object, an archive, a shared library or a program.
struct Binary {
  std::vector<UnitModel> models;
  bool isArchive = false;
  /// Members of an archive that carry no model, as "libx.a(y.o)".
  std::vector<std::string> foreignMembers;
  /// Functions that the file defines and the models only declare, so that other code was linked in.
  std::vector<std::string> foreignFunctions;
};

/// Whether the bytes start like something that a compiler or an archiver writes.
bool isBinary(llvm::StringRef bytes);

/// `path` is for messages, and for finding the members of a thin archive.
llvm::Expected<Binary> readBinary(llvm::StringRef path, llvm::StringRef bytes);

} // namespace caretaker
