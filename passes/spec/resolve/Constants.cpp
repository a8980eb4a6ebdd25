#include "spec/resolve/Constants.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <threads.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <csignal>

namespace caretaker {
namespace {

struct Constant {
  llvm::StringLiteral name;
  int64_t value;
};

#define NAMED(macro)                                                                               \
  Constant { #macro, static_cast<int64_t>(macro) }

constexpr Constant errnoValues[] = {
    NAMED(E2BIG),           NAMED(EACCES),       NAMED(EADDRINUSE),
    NAMED(EADDRNOTAVAIL),   NAMED(EAFNOSUPPORT), NAMED(EAGAIN),
    NAMED(EALREADY),        NAMED(EBADF),        NAMED(EBADMSG),
    NAMED(EBUSY),           NAMED(ECANCELED),    NAMED(ECHILD),
    NAMED(ECONNABORTED),    NAMED(ECONNREFUSED), NAMED(ECONNRESET),
    NAMED(EDEADLK),         NAMED(EDESTADDRREQ), NAMED(EDOM),
    NAMED(EDQUOT),          NAMED(EEXIST),       NAMED(EFAULT),
    NAMED(EFBIG),           NAMED(EHOSTUNREACH), NAMED(EIDRM),
    NAMED(EILSEQ),          NAMED(EINPROGRESS),  NAMED(EINTR),
    NAMED(EINVAL),          NAMED(EIO),          NAMED(EISCONN),
    NAMED(EISDIR),          NAMED(ELOOP),        NAMED(EMFILE),
    NAMED(EMLINK),          NAMED(EMSGSIZE),     NAMED(ENAMETOOLONG),
    NAMED(ENETDOWN),        NAMED(ENETRESET),    NAMED(ENETUNREACH),
    NAMED(ENFILE),          NAMED(ENOBUFS),      NAMED(ENODATA),
    NAMED(ENODEV),          NAMED(ENOENT),       NAMED(ENOEXEC),
    NAMED(ENOLCK),          NAMED(ENOMEM),       NAMED(ENOMSG),
    NAMED(ENOPROTOOPT),     NAMED(ENOSPC),       NAMED(ENOSYS),
    NAMED(ENOTCONN),        NAMED(ENOTDIR),      NAMED(ENOTEMPTY),
    NAMED(ENOTRECOVERABLE), NAMED(ENOTSOCK),     NAMED(ENOTSUP),
    NAMED(ENOTTY),          NAMED(ENXIO),        NAMED(EOPNOTSUPP),
    NAMED(EOVERFLOW),       NAMED(EOWNERDEAD),   NAMED(EPERM),
    NAMED(EPIPE),           NAMED(EPROTO),       NAMED(EPROTONOSUPPORT),
    NAMED(EPROTOTYPE),      NAMED(ERANGE),       NAMED(EROFS),
    NAMED(ESPIPE),          NAMED(ESRCH),        NAMED(ESTALE),
    NAMED(ETIME),           NAMED(ETIMEDOUT),    NAMED(ETXTBSY),
    NAMED(EWOULDBLOCK),     NAMED(EXDEV),
};

constexpr Constant otherConstants[] = {
    NAMED(EOF),
    NAMED(EXIT_SUCCESS),
    NAMED(EXIT_FAILURE),
    NAMED(SEEK_SET),
    NAMED(SEEK_CUR),
    NAMED(SEEK_END),
    NAMED(BUFSIZ),
    NAMED(CHAR_BIT),
    NAMED(INT_MIN),
    NAMED(INT_MAX),
    NAMED(UINT_MAX),
    NAMED(LONG_MIN),
    NAMED(LONG_MAX),
    NAMED(ULONG_MAX),
    NAMED(SIZE_MAX),
    NAMED(SSIZE_MAX),
    NAMED(PATH_MAX),
    NAMED(STDIN_FILENO),
    NAMED(STDOUT_FILENO),
    NAMED(STDERR_FILENO),
    NAMED(F_OK),
    NAMED(R_OK),
    NAMED(W_OK),
    NAMED(X_OK),
    NAMED(O_RDONLY),
    NAMED(O_WRONLY),
    NAMED(O_RDWR),
    NAMED(O_ACCMODE),
    NAMED(O_APPEND),
    NAMED(O_CLOEXEC),
    NAMED(O_CREAT),
    NAMED(O_DIRECTORY),
    NAMED(O_DSYNC),
    NAMED(O_EXCL),
    NAMED(O_NOCTTY),
    NAMED(O_NOFOLLOW),
    NAMED(O_NONBLOCK),
    NAMED(O_SYNC),
    NAMED(O_TRUNC),
    NAMED(AT_FDCWD),
    NAMED(AT_EACCESS),
    NAMED(AT_REMOVEDIR),
    NAMED(AT_SYMLINK_NOFOLLOW),
    NAMED(F_DUPFD),
    NAMED(F_DUPFD_CLOEXEC),
    NAMED(F_GETFD),
    NAMED(F_SETFD),
    NAMED(F_GETFL),
    NAMED(F_SETFL),
    NAMED(F_GETLK),
    NAMED(F_SETLK),
    NAMED(F_SETLKW),
    NAMED(FD_CLOEXEC),
    NAMED(LOCK_SH),
    NAMED(LOCK_EX),
    NAMED(LOCK_NB),
    NAMED(LOCK_UN),
    NAMED(S_IRWXU),
    NAMED(S_IRUSR),
    NAMED(S_IWUSR),
    NAMED(S_IXUSR),
    NAMED(S_IRWXG),
    NAMED(S_IRGRP),
    NAMED(S_IWGRP),
    NAMED(S_IXGRP),
    NAMED(S_IRWXO),
    NAMED(S_IROTH),
    NAMED(S_IWOTH),
    NAMED(S_IXOTH),
    NAMED(S_ISUID),
    NAMED(S_ISGID),
    NAMED(S_ISVTX),
    NAMED(PROT_NONE),
    NAMED(PROT_READ),
    NAMED(PROT_WRITE),
    NAMED(PROT_EXEC),
    NAMED(MAP_SHARED),
    NAMED(MAP_PRIVATE),
    NAMED(MAP_FIXED),
    NAMED(MAP_ANONYMOUS),
    NAMED(RTLD_LAZY),
    NAMED(RTLD_NOW),
    NAMED(RTLD_GLOBAL),
    NAMED(RTLD_LOCAL),
    NAMED(AF_UNSPEC),
    NAMED(AF_UNIX),
    NAMED(AF_INET),
    NAMED(AF_INET6),
    NAMED(PF_UNIX),
    NAMED(PF_INET),
    NAMED(PF_INET6),
    NAMED(SOCK_STREAM),
    NAMED(SOCK_DGRAM),
    NAMED(SOCK_RAW),
    NAMED(SOCK_SEQPACKET),
    NAMED(SOL_SOCKET),
    NAMED(SO_REUSEADDR),
    NAMED(SO_KEEPALIVE),
    NAMED(MSG_DONTWAIT),
    NAMED(MSG_PEEK),
    NAMED(MSG_WAITALL),
    NAMED(SHUT_RD),
    NAMED(SHUT_WR),
    NAMED(SHUT_RDWR),
    NAMED(SIGABRT),
    NAMED(SIGALRM),
    NAMED(SIGBUS),
    NAMED(SIGCHLD),
    NAMED(SIGCONT),
    NAMED(SIGFPE),
    NAMED(SIGHUP),
    NAMED(SIGILL),
    NAMED(SIGINT),
    NAMED(SIGKILL),
    NAMED(SIGPIPE),
    NAMED(SIGQUIT),
    NAMED(SIGSEGV),
    NAMED(SIGSTOP),
    NAMED(SIGTERM),
    NAMED(SIGTRAP),
    NAMED(SIGTSTP),
    NAMED(SIGUSR1),
    NAMED(SIGUSR2),
    NAMED(SIGWINCH),
    NAMED(SIG_BLOCK),
    NAMED(SIG_UNBLOCK),
    NAMED(SIG_SETMASK),
    NAMED(WNOHANG),
    NAMED(WUNTRACED),
    NAMED(CLOCK_REALTIME),
    NAMED(CLOCK_MONOTONIC),
    NAMED(PTHREAD_MUTEX_NORMAL),
    NAMED(PTHREAD_MUTEX_RECURSIVE),
    NAMED(PTHREAD_MUTEX_ERRORCHECK),
    NAMED(PTHREAD_CREATE_JOINABLE),
    NAMED(PTHREAD_CREATE_DETACHED),
    NAMED(thrd_success),
    NAMED(thrd_busy),
    NAMED(thrd_error),
    NAMED(thrd_nomem),
    NAMED(thrd_timedout),
    NAMED(mtx_plain),
    NAMED(mtx_recursive),
    NAMED(mtx_timed),
#ifdef __linux__
    NAMED(O_PATH),
    NAMED(O_TMPFILE),
    NAMED(O_DIRECT),
    NAMED(SOCK_CLOEXEC),
    NAMED(SOCK_NONBLOCK),
    NAMED(MSG_NOSIGNAL),
#endif
};

/// Macros that are no integer constants to C++.
constexpr Constant pointersAndTruths[] = {{"NULL", 0},    {"MAP_FAILED", -1}, {"SIG_ERR", -1},
                                          {"SIG_DFL", 0}, {"SIG_IGN", 1},     {"false", 0},
                                          {"true", 1}};

#undef NAMED

constexpr llvm::ArrayRef<Constant> tables[] = {errnoValues, otherConstants, pointersAndTruths};

} // namespace

std::optional<int64_t> findSystemConstant(llvm::StringRef name) {
  for (llvm::ArrayRef<Constant> table : tables)
    for (const Constant &constant : table)
      if (constant.name == name)
        return constant.value;
  return std::nullopt;
}

std::vector<std::string> systemConstantNames() {
  std::vector<std::string> names;
  for (llvm::ArrayRef<Constant> table : tables)
    for (const Constant &constant : table)
      names.push_back(constant.name.str());
  return names;
}

bool isErrnoName(llvm::StringRef name) {
  return llvm::any_of(errnoValues, [&](const Constant &known) { return known.name == name; });
}

} // namespace caretaker
