#pragma once

#include "controller/Manifest.h"

namespace caretaker {

/// The one file of a controller's folder that has to be compiled.
constexpr llvm::StringLiteral controllerSourceName = "controller.c";
constexpr llvm::StringLiteral controllerHeaderName = "controller.h";
constexpr llvm::StringLiteral controllerSummaryName = "summary.txt";

/// What `synth` generates. The folder also gets a copy of the runtime.
struct ControllerFiles {
  Manifest manifest;
  std::string source;
  std::string header;
  std::string summary;
};

/// Fails unless `folder` is absent, empty or a controller's.
llvm::Error checkControllerFolder(llvm::StringRef folder);

/// Replaces the folder in one step, so a failure or a kill leaves the earlier controller whole.
/// Files of the user's that are in it stay there.
llvm::Error writeControllerFolder(llvm::StringRef folder, const ControllerFiles &files);

llvm::Expected<Manifest> readManifest(llvm::StringRef folder);

} // namespace caretaker
