#pragma once

#include "load/Toolchain.h"
#include "support/Server.h"

#include <mutex>

namespace caretaker {

/// Compilers that stay running, since starting Clang takes as long as reading a file of some
/// hundred lines. They give only successes: for Clang's own errors, run the command. Thread-safe.
class ServerPool {
public:
  explicit ServerPool(const Toolchain &toolchain);

  /// What the command, which has the plugin print a model, would print in that folder.
  std::optional<std::string> run(const std::string &directory, std::vector<std::string> command);

private:
  /// Empty if servers are not to be used.
  std::vector<std::string> serverCommand;
  std::mutex mutex;
  std::vector<std::unique_ptr<Server>> idle;
};

} // namespace caretaker
