#pragma once

#include <llvm/Support/Error.h>

#include <string>

namespace caretaker {

/// The Clang that caretaker was built for, and the plugin that makes models inside it.
struct Toolchain {
  std::string clang;
  std::string plugin;

  /// Takes the compiler from CARETAKER_CLANG, from where it was at build time, or from PATH.
  static llvm::Expected<Toolchain> find();
  /// The plugin lies at a fixed place relative to this program, so an installation can be moved.
  static llvm::Expected<std::string> findPlugin();

  /// Changes whenever the compiler or the plugin is replaced.
  std::string identity() const;
};

} // namespace caretaker
