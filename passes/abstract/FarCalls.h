#pragma once

#include "abstract/ProgramIndex.h"

#include <llvm/ADT/BitVector.h>

#include <set>

namespace caretaker {

class Slice;

/// The functions that an arena may pass over, besides entering them, as it does those that reach no
/// letter at all. They are large and have a way to return without a letter.
///
/// In an interpreter nearly everything may reach a letter through the dispatcher. Replaying all
/// those calls would refute one arbitrary path through them after another.
class FarCalls {
public:
  explicit FarCalls(const Slice &slice);

  /// Before an instance's object is made, any such function will do. Afterwards it must reach
  /// letters only through calls that have several targets.
  bool mayPassOver(FunctionId callee, bool isUnborn);
  /// Whether it reaches letters only through calls that have several targets, and is entered for
  /// no other reason.
  bool isFar(FunctionId callee);
  /// The functions that are not far, and a shortest chain of calls from an entry to each. Empty
  /// unless those are a small part of the slice, as they are in an interpreter.
  std::set<FunctionId> corridor();

private:
  void findNear();
  void findQuiet();
  bool hasQuietPath(FunctionId function) const;
  bool mayBeQuiet(Site call) const;

  const Slice &slice;
  const ProgramIndex &index;
  llvm::BitVector near;
  llvm::BitVector quiet;
};

} // namespace caretaker
