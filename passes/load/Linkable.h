#pragma once

#include "load/Partition.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/StringMap.h>

namespace caretaker {

/// For each name, the parts that define it.
using Definers = llvm::StringMap<llvm::SmallVector<std::pair<size_t, Linkage>, 1>>;

/// Rules out parts that call, directly or through others, a function that only the `main` files of
/// other programs define. No link of this program can have them. It errs towards yes.
class Linkable {
public:
  Linkable(llvm::ArrayRef<Part> parts, const Definers &definers, llvm::ArrayRef<size_t> mains,
           size_t ownMain);

  bool operator()(size_t part) { return isLinkable(part, 0); }

private:
  bool isLinkable(size_t part, unsigned depth);

  llvm::ArrayRef<Part> parts;
  const Definers &definers;
  llvm::DenseMap<size_t, bool> known;
};

} // namespace caretaker
