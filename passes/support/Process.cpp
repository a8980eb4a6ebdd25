#include "support/Process.h"

#include "support/Diagnostic.h"
#include "support/Spawn.h"

#include <llvm/Support/Errno.h>

#include <array>
#include <csignal>
#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace caretaker {
namespace {

constexpr int killedStatus = 128;
/// What a pipe holds.
constexpr size_t pipeCapacity = size_t(1) << 16;

llvm::Error cannotRun(const std::string &program, int cause) {
  return inputError("cannot run " + program + ": " + llvm::sys::StrError(cause));
}

std::vector<char *> argumentsOf(llvm::ArrayRef<std::string> words) {
  std::vector<char *> arguments;
  for (const std::string &word : words)
    arguments.push_back(const_cast<char *>(word.c_str()));
  arguments.push_back(nullptr);
  return arguments;
}

class Pipe {
public:
  Pipe() = default;
  Pipe(const Pipe &) = delete;
  ~Pipe() {
    closeEnd(0);
    closeEnd(1);
  }
  bool open() { return pipe2(ends, O_CLOEXEC) == 0; }
  int reader() const { return ends[0]; }
  int writer() const { return ends[1]; }
  void closeWriter() { closeEnd(1); }

  /// Appends what has arrived, and closes the pipe at its end.
  void readInto(std::string &text) {
    std::array<char, pipeCapacity> chunk;
    ssize_t count = llvm::sys::RetryAfterSignal(-1, read, reader(), chunk.data(), chunk.size());
    if (count > 0)
      text.append(chunk.data(), count);
    else
      closeEnd(0);
  }

private:
  void closeEnd(int end) {
    if (ends[end] >= 0)
      close(std::exchange(ends[end], -1));
  }
  int ends[2] = {-1, -1};
};

} // namespace

llvm::Expected<pid_t> spawn(llvm::ArrayRef<std::string> words, const SpawnActions &actions) {
  pid_t child = 0;
  if (int cause = posix_spawn(&child, words.front().c_str(), &actions.list, nullptr,
                              argumentsOf(words).data(), environ))
    return cannotRun(words.front(), cause);
  return child;
}

llvm::Expected<int> awaitProcess(pid_t child, const std::string &program) {
  int status = 0;
  if (llvm::sys::RetryAfterSignal(-1, waitpid, child, &status, 0) < 0)
    return cannotRun(program, errno);
  return WIFSIGNALED(status) ? killedStatus + WTERMSIG(status) : WEXITSTATUS(status);
}

llvm::Expected<ProcessResult> captureProcess(llvm::ArrayRef<std::string> words,
                                             const std::string &directory) {
  Pipe output;
  Pipe errors;
  if (!output.open() || !errors.open())
    return cannotRun(words.front(), errno);
  SpawnActions actions;
  posix_spawn_file_actions_addopen(&actions.list, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions.list, output.writer(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions.list, errors.writer(), STDERR_FILENO);
  posix_spawn_file_actions_addchdir_np(&actions.list, directory.c_str());
  CARETAKER_TAKE(pid_t child, spawn(words, actions));
  output.closeWriter();
  errors.closeWriter();

  ProcessResult result;
  while (output.reader() >= 0 || errors.reader() >= 0) {
    pollfd waiting[] = {{output.reader(), POLLIN, 0}, {errors.reader(), POLLIN, 0}};
    if (llvm::sys::RetryAfterSignal(-1, poll, &waiting[0], 2, -1) < 0)
      return cannotRun(words.front(), errno);
    if (waiting[0].revents)
      output.readInto(result.output);
    if (waiting[1].revents)
      errors.readInto(result.errors);
  }
  CARETAKER_TAKE(result.status, awaitProcess(child, words.front()));
  return result;
}

llvm::Expected<int> runProcess(llvm::ArrayRef<std::string> words) {
  CARETAKER_TAKE(pid_t child, spawn(words));
  return awaitProcess(child, words.front());
}

void endWithParent() {
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

bool forkAndAwait() {
  pid_t child = fork();
  if (child == 0)
    endWithParent();
  else if (child < 0 || llvm::expectedToStdOptional(awaitProcess(child, "a fork")) != 0)
    std::_Exit(EXIT_FAILURE);
  return child == 0;
}

llvm::Error becomeProcess(llvm::ArrayRef<std::string> words) {
  execv(words.front().c_str(), argumentsOf(words).data());
  return cannotRun(words.front(), errno);
}

} // namespace caretaker
