#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/Support/Error.h>

#include <spawn.h>

namespace caretaker {

/// What to do to a child's descriptors before it runs.
struct SpawnActions {
  SpawnActions() { posix_spawn_file_actions_init(&list); }
  SpawnActions(const SpawnActions &) = delete;
  ~SpawnActions() { posix_spawn_file_actions_destroy(&list); }

  posix_spawn_file_actions_t list;
};

/// Starts `words`, the first of which is a path.
llvm::Expected<pid_t> spawn(llvm::ArrayRef<std::string> words, const SpawnActions &actions = {});
/// Returns the status as a shell gives it. `program` is for an error's text.
llvm::Expected<int> awaitProcess(pid_t child, const std::string &program);

} // namespace caretaker
