#include "load/ServerPool.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Process.h>

namespace caretaker {

/// Clang applies these while it sets up a process, which a server has done before.
static bool needsOwnProcess(llvm::StringRef flag) {
  return flag == "-Xclang" || flag.contains("vfsoverlay") || flag.contains("-working-directory");
}

ServerPool::ServerPool(const Toolchain &toolchain) {
  // Either may add flags to each command.
  for (const char *variable : {"CARETAKER_CLANG", "CCC_OVERRIDE_OPTIONS"})
    if (llvm::sys::Process::GetEnv(variable))
      return;
  // Clang finds its own headers from its real path.
  if (llvm::SmallString<256> clang; !llvm::sys::fs::real_path(toolchain.clang, clang))
    serverCommand = {clang.str().str(),
                     "-fsyntax-only",
                     "-fno-crash-diagnostics",
                     "-fplugin=" + toolchain.plugin,
                     "-fplugin-arg-caretaker-serve",
                     "-xc",
                     "/dev/null"};
}

std::optional<std::string> ServerPool::run(const std::string &directory,
                                           std::vector<std::string> command) {
  if (serverCommand.empty() || llvm::any_of(command, needsOwnProcess))
    return std::nullopt;
  std::unique_ptr<Server> server;
  if (std::lock_guard lock(mutex); !idle.empty()) {
    server = std::move(idle.back());
    idle.pop_back();
  }
  if (!server)
    server = Server::start(serverCommand);
  command.front() = serverCommand.front();
  command.insert(command.begin(), directory);
  std::optional<std::string> answer = server ? server->ask(command) : std::nullopt;
  if (!answer)
    return std::nullopt;
  std::lock_guard lock(mutex);
  idle.push_back(std::move(server));
  return answer->empty() ? std::nullopt : std::move(answer);
}

} // namespace caretaker
