#pragma once

#include "abstract/Invocation.h"

#include <llvm/ADT/iterator.h>

namespace caretaker {

/// The ways in which one function gets called. Unknown code may call back every function that has
/// escaped. There may be thousands of both, so those pairs are made as they are read.
struct Invocations {
  class Iterator
      : public llvm::iterator_facade_base<Iterator, std::forward_iterator_tag, Invocation,
                                          ptrdiff_t, const Invocation *, Invocation> {
  public:
    Iterator(const Invocations &all, size_t place) : all(&all), place(place) {}

    Invocation operator*() const {
      return place < all->listed.size() ? all->listed[place]
                                        : Invocation{all->openCalls[place - all->listed.size()],
                                                     all->callee, Cause::Callback};
    }
    Iterator &operator++() {
      ++place;
      return *this;
    }
    bool operator==(const Iterator &other) const { return place == other.place; }

  private:
    const Invocations *all;
    size_t place;
  };

  FunctionId callee;
  llvm::ArrayRef<Invocation> listed;
  llvm::ArrayRef<Site> openCalls;

  Iterator begin() const { return {*this, 0}; }
  Iterator end() const { return {*this, listed.size() + openCalls.size()}; }
  bool empty() const { return listed.empty() && openCalls.empty(); }
};

/// For a walk from callees to callers that needs each site once: it leaves out the open calls after
/// the first function that has them.
class UpwardWalk {
public:
  Invocations through(Invocations calls) {
    if (!calls.openCalls.empty() && std::exchange(hasOpenCalls, true))
      calls.openCalls = {};
    return calls;
  }

private:
  bool hasOpenCalls = false;
};

} // namespace caretaker
