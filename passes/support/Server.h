#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLFunctionalExtras.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace caretaker {

/// A child process that answers one request after another through `serveRequests`. What it prints
/// is discarded. It ends with this object.
class Server {
public:
  /// Null if `words`, the first of which is a path, cannot be run.
  static std::unique_ptr<Server> start(llvm::ArrayRef<std::string> words);
  Server(const Server &) = delete;
  ~Server();

  /// Nothing if the process has ended.
  std::optional<std::string> ask(llvm::ArrayRef<std::string> request) const;

private:
  Server(int process, int channel) : process(process), channel(channel) {}

  int process;
  int channel;
};

/// For the process of a `Server`. Returns when there are no more requests.
void serveRequests(llvm::function_ref<std::string(std::vector<std::string>)> answer);

} // namespace caretaker
