#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/StringRef.h>

#include <memory>
#include <string>

namespace caretaker {

/// Takes one of the answers to a request, which is not empty.
using Answer = llvm::function_ref<void(llvm::StringRef)>;

/// A child process that answers one request after another through `serveRequests`. What it prints
/// is discarded. It ends with this object.
class Server {
public:
  /// Null if `words`, the first of which is a path, cannot be run.
  static std::unique_ptr<Server> start(llvm::ArrayRef<std::string> words);
  Server(const Server &) = delete;
  ~Server();

  /// Passes on the answers as they come. False if the process has ended.
  bool ask(llvm::ArrayRef<std::string> request, Answer take) const;

private:
  Server(int process, int channel) : process(process), channel(channel) {}

  int process;
  int channel;
};

/// For the process of a `Server`. Returns when there are no more requests.
void serveRequests(llvm::function_ref<void(llvm::ArrayRef<std::string>, Answer)> serve);

} // namespace caretaker
