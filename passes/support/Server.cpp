#include "support/Server.h"

#include "support/Spawn.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Errno.h>

#include <csignal>
#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

namespace caretaker {
namespace {

// A message is its size and then its bytes, and an empty one follows the last answer. The channel
// is a socket, since sending to one whose other end has gone need not raise a signal.

bool sendMessage(int channel, llvm::StringRef bytes) {
  uint64_t size = bytes.size();
  std::string message = std::string(reinterpret_cast<const char *>(&size), sizeof size) += bytes;
  for (llvm::StringRef rest = message; !rest.empty();) {
    ssize_t count =
        llvm::sys::RetryAfterSignal(-1, send, channel, rest.data(), rest.size(), MSG_NOSIGNAL);
    if (count < 0)
      return false;
    rest = rest.drop_front(count);
  }
  return true;
}

bool receiveAll(int channel, char *into, size_t size) {
  while (size > 0) {
    ssize_t count = llvm::sys::RetryAfterSignal(-1, read, channel, into, size);
    if (count <= 0)
      return false;
    into += count;
    size -= count;
  }
  return true;
}

std::optional<std::string> receiveMessage(int channel) {
  uint64_t size = 0;
  if (!receiveAll(channel, reinterpret_cast<char *>(&size), sizeof size))
    return std::nullopt;
  std::string bytes(size, '\0');
  return receiveAll(channel, bytes.data(), size) ? std::optional(std::move(bytes)) : std::nullopt;
}

} // namespace

std::unique_ptr<Server> Server::start(llvm::ArrayRef<std::string> words) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
    return nullptr;
  SpawnActions actions;
  posix_spawn_file_actions_adddup2(&actions.list, ends[1], STDIN_FILENO);
  for (int stream : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&actions.list, stream, "/dev/null", O_WRONLY, 0);
  std::optional<pid_t> child = llvm::expectedToStdOptional(spawn(words, actions));
  close(ends[1]);
  if (child)
    return std::unique_ptr<Server>(new Server(*child, ends[0]));
  close(ends[0]);
  return nullptr;
}

Server::~Server() {
  close(channel);
  kill(process, SIGKILL);
  llvm::consumeError(awaitProcess(process, "a compiler").takeError());
}

bool Server::ask(llvm::ArrayRef<std::string> request, Answer take) const {
  if (!sendMessage(channel, llvm::join(request, llvm::StringRef("", 1))))
    return false;
  while (std::optional<std::string> message = receiveMessage(channel)) {
    if (message->empty())
      return true;
    take(*message);
  }
  return false;
}

void serveRequests(llvm::function_ref<void(llvm::ArrayRef<std::string>, Answer)> serve) {
  // Whatever the work reads from standard input must not be the next request.
  int channel = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
  if (channel < 0 || dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) < 0)
    return;
  while (std::optional<std::string> message = receiveMessage(channel)) {
    std::vector<std::string> request;
    for (llvm::StringRef word : llvm::split(*message, '\0'))
      request.push_back(word.str());
    serve(request, [&](llvm::StringRef answer) { sendMessage(channel, answer); });
    if (!sendMessage(channel, ""))
      return;
  }
}

} // namespace caretaker
