#pragma once

#include "abstract/Question.h"
#include "support/Interner.h"

#include <llvm/ADT/DenseSet.h>

namespace caretaker::synthesis {

using StretchId = Id<struct StretchTag>;

/// What the call graph lets happen while one frame is the innermost that a question speaks of.
struct Stretch {
  /// The calls that open the next such frame.
  std::vector<Invocation> calls;
  std::vector<Site> marks;
  std::vector<Site> setJumps;
  Endings endings;
  /// False before and after the entry, where there is nothing to return from.
  bool hasFrame = false;
};

/// Finds stretches on demand. The question speaks of its entries, and of the functions that its
/// words and permissions name.
class Stretches {
public:
  Stretches(const Question &question, Budget &budget);

  StretchId inside(const Invocation &call);
  /// Those of the constructors, and of the exit handlers and destructors.
  StretchId startup() const { return beforeMain; }
  StretchId shutdown() const { return afterMain; }
  const Stretch &operator[](StretchId id) const { return found[id.index()]; }

private:
  bool hasBody(FunctionId id) const { return id && index.function(id).hasBody(); }
  StretchId outside(llvm::ArrayRef<FunctionId> functions);
  StretchId explore(Stretch stretch, std::vector<Invocation> calls, FunctionId body = {});

  const Question &question;
  const ProgramIndex &index;
  Budget &budget;
  llvm::DenseSet<FunctionId> framed;
  std::deque<Stretch> found;
  /// By the callee if it has a body, else by the site too.
  llvm::DenseMap<std::pair<FunctionId, Site>, StretchId> known;
  StretchId beforeMain;
  StretchId afterMain;
};

} // namespace caretaker::synthesis
