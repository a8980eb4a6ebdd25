#include "load/ServerPool.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Process.h>

namespace caretaker {

/// Clang applies these while it sets up a process, which a server has done before. Of what
/// `-Xclang` passes on, only `-include` is known not to be such a flag.
static bool needsOwnProcess(llvm::ArrayRef<std::string> command) {
  for (size_t at = 0; at < command.size(); ++at) {
    llvm::StringRef flag = command[at];
    if (flag == "-Xclang" && command[at + 1] == "-include")
      at += 3;
    else if (flag == "-Xclang" || flag.contains("vfsoverlay") ||
             flag.contains("-working-directory"))
      return true;
  }
  return false;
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

void ServerPool::run(const std::string &directory, llvm::ArrayRef<std::string> command,
                     llvm::ArrayRef<std::string> files,
                     llvm::function_ref<void(size_t, llvm::StringRef)> take) {
  if (serverCommand.empty() || needsOwnProcess(command))
    return;
  std::unique_lock lock(mutex);
  std::unique_ptr<Server> &server = servers[std::this_thread::get_id()];
  lock.unlock();
  if (!server)
    server = Server::start(serverCommand);
  std::vector<std::string> request{directory, std::to_string(files.size())};
  llvm::append_range(request, files);
  request.push_back(serverCommand.front());
  llvm::append_range(request, command.drop_front());
  auto takeAnswer = [&](llvm::StringRef answer) {
    auto [number, printed] = answer.split(' ');
    if (size_t index = 0; !number.getAsInteger(10, index) && index < files.size())
      take(index, printed);
  };
  if (server && !server->ask(request, takeAnswer))
    server.reset();
}

} // namespace caretaker
