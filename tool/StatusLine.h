#pragma once

#include <llvm/ADT/StringRef.h>

#include <chrono>
#include <functional>

namespace caretaker {

/// One line on standard error that says what a long computation is doing. It shows only on a
/// terminal, only once the work has taken a while, and leaves nothing behind.
class StatusLine {
public:
  StatusLine();
  StatusLine(const StatusLine &) = delete;
  ~StatusLine() { clear(); }

  /// Shows what it is given. Empty if there is no terminal.
  std::function<void(llvm::StringRef)> listener();
  void clear();

private:
  void show(llvm::StringRef text);

  std::chrono::steady_clock::time_point nextShowing;
  bool isShown = false;
};

} // namespace caretaker
