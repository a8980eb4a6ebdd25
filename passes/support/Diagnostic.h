#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/Support/Error.h>

#include <optional>
#include <string>

namespace caretaker {

/// A place in a user's file. Lines and columns count from 1, columns in bytes; 0 means not known.
struct Place {
  std::string file;
  unsigned line = 0;
  unsigned column = 0;
  std::string lineText;
};

/// Formats `file:line:column: severity: message`, then the line and a caret, leaving out whatever
/// the place lacks. Ends with a newline.
std::string renderDiagnostic(const Place &place, llvm::StringRef severity, llvm::StringRef message);

/// The user's line and a caret under `column`, with control characters made harmless.
std::string renderExcerpt(llvm::StringRef lineText, unsigned column);

/// Bad input or usage: exit status 2. It logs as a whole diagnostic.
class InputError : public llvm::ErrorInfo<InputError> {
public:
  static char ID;
  InputError(Place place, std::string cause) : place(std::move(place)), cause(std::move(cause)) {}
  void log(llvm::raw_ostream &out) const override;
  std::error_code convertToErrorCode() const override { return llvm::inconvertibleErrorCode(); }

  Place place;
  std::string cause;
};

llvm::Error inputError(Place place, std::string cause);
llvm::Error inputError(std::string cause);

/// Returns "; did you mean 'x'?" for the candidate nearest to `name`, or "" if none is near.
std::string suggestion(llvm::StringRef name, llvm::ArrayRef<std::string> candidates);

} // namespace caretaker

#define CARETAKER_JOIN_(left, right) left##right
#define CARETAKER_JOIN(left, right) CARETAKER_JOIN_(left, right)

/// Returns the `llvm::Error` from the enclosing function if it is a failure.
#define CARETAKER_TRY(...)                                                                         \
  do {                                                                                             \
    if (llvm::Error failure_ = (__VA_ARGS__))                                                      \
      return failure_;                                                                             \
  } while (false)

/// `CARETAKER_TAKE(auto x, f());` unwraps an `llvm::Expected`, or returns its error.
#define CARETAKER_TAKE(target, ...)                                                                \
  CARETAKER_TAKE_(CARETAKER_JOIN(expected_, __COUNTER__), target, __VA_ARGS__)
#define CARETAKER_TAKE_(expected, target, ...)                                                     \
  auto expected = (__VA_ARGS__);                                                                   \
  if (!expected)                                                                                   \
    return expected.takeError();                                                                   \
  target = std::move(*expected)
