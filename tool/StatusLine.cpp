#include "StatusLine.h"

#include <llvm/Support/Process.h>
#include <llvm/Support/raw_ostream.h>

namespace caretaker {
namespace {

/// Short enough to look alive, and long enough to be read.
constexpr std::chrono::milliseconds interval(250);
constexpr unsigned usualColumns = 80;
constexpr llvm::StringLiteral eraseLine = "\r\033[K";

} // namespace

StatusLine::StatusLine() : nextShowing(std::chrono::steady_clock::now() + interval) {}

std::function<void(llvm::StringRef)> StatusLine::listener() {
  if (!llvm::errs().is_displayed())
    return {};
  return [this](llvm::StringRef text) { show(text); };
}

void StatusLine::show(llvm::StringRef text) {
  auto now = std::chrono::steady_clock::now();
  if (now < nextShowing)
    return;
  nextShowing = now + interval;
  isShown = true;
  // A line that wraps could not be erased.
  unsigned columns = llvm::sys::Process::StandardErrColumns();
  llvm::errs() << eraseLine << text.take_front((columns ? columns : usualColumns) - 1);
}

void StatusLine::clear() {
  if (std::exchange(isShown, false))
    llvm::errs() << eraseLine;
}

} // namespace caretaker
