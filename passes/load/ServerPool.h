#pragma once

#include "load/Toolchain.h"
#include "support/Server.h"

#include <map>
#include <mutex>
#include <thread>

namespace caretaker {

/// Compilers that stay running, since starting Clang takes as long as reading a file of some
/// hundred lines. They give only successes: for Clang's own errors, run the command. Thread-safe.
class ServerPool {
public:
  explicit ServerPool(const Toolchain &toolchain);

  /// Passes on what the command, which has the plugin print a model, would print in `directory` if
  /// it ended with the file of that index. Several files must be C from one folder; the headers
  /// that they start with are then read once.
  void run(const std::string &directory, llvm::ArrayRef<std::string> command,
           llvm::ArrayRef<std::string> files,
           llvm::function_ref<void(size_t index, llvm::StringRef printed)> take);

private:
  /// Empty if servers are not to be used.
  std::vector<std::string> serverCommand;
  std::mutex mutex;
  /// A server ends with the thread that started it, so no other uses it.
  std::map<std::thread::id, std::unique_ptr<Server>> servers;
};

} // namespace caretaker
