#pragma once

#include <llvm/Support/Error.h>

#include <cstdint>
#include <string>

namespace caretaker {

/// A budget ran out, or a question lies outside what can be decided. The answer is `unknown`.
class Undecided : public llvm::ErrorInfo<Undecided> {
public:
  static char ID;
  explicit Undecided(std::string reason) : reason(std::move(reason)) {}
  void log(llvm::raw_ostream &out) const override { out << reason; }
  std::error_code convertToErrorCode() const override { return llvm::inconvertibleErrorCode(); }

private:
  std::string reason;
};

/// Bounds costly work in steps, not seconds, so that answers are the same on every machine. A step
/// is about one state or edge built: some 100 bytes and under a microsecond.
///
/// Exhaustion is permanent. A lazy construction that runs out may return anything, so whoever
/// draws a conclusion from one must test `exhausted()` first. Not thread-safe: one budget a job.
class Budget {
public:
  /// Keeps one job within a few GiB and about a minute.
  static constexpr uint64_t defaultSteps = 30'000'000;

  explicit Budget(uint64_t steps = defaultSteps, std::string flag = "--budget")
      : limit(steps), flag(std::move(flag)) {}

  /// Records work, and returns whether it may go on.
  bool spend(uint64_t steps = 1) {
    used = steps > UINT64_MAX - used ? UINT64_MAX : used + steps;
    return !exhausted();
  }
  bool exhausted() const { return used > limit; }
  uint64_t spent() const { return used; }
  uint64_t remaining() const { return exhausted() ? 0 : limit - used; }

  /// An `Undecided` that names the stage ("determinizing the rule") and the flag to raise.
  llvm::Error error(llvm::StringRef stage) const;

private:
  uint64_t limit;
  uint64_t used = 0;
  std::string flag;
};

} // namespace caretaker
