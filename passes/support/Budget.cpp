#include "support/Budget.h"

#include <fmt/format.h>

namespace caretaker {

char Undecided::ID;

llvm::Error Budget::error(llvm::StringRef stage) const {
  return llvm::make_error<Undecided>(fmt::format(
      "the budget of {} steps ran out while {}; raise it with {}", limit, stage.str(), flag));
}

} // namespace caretaker
