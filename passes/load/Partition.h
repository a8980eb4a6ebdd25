#pragma once

#include "model/UnitModel.h"

#include <optional>

namespace caretaker {

/// A compiled file that may belong to one or more programs.
struct Part {
  UnitModel model;
  /// The objects that it was compiled to, or the binary that it was found in.
  std::vector<std::string> outputs;
  /// An archive's member, which is linked only if something needs it.
  bool isOptional = false;
};

/// The parts of one program.
struct LinkPlan {
  /// The part that defines `main`; none for a library.
  std::optional<size_t> main;
  /// The part that sets this plan apart from an earlier one with the same `main`.
  std::optional<size_t> variant;
  /// Ascending.
  std::vector<size_t> parts;
  /// Parts that may belong to the program instead, and that no plan covers.
  std::vector<size_t> untried;
};

/// Tells which parts make up which program, since a compile database has no link commands. Each
/// `main` takes the parts that it needs. Of several that define a symbol it takes the one that was
/// built nearest to it, and if that does not decide, there is a plan for each.
///
/// If `isOneLink` and there is at most one `main`, all parts that are not optional go into one
/// plan, even if they clash.
std::vector<LinkPlan> partition(llvm::ArrayRef<Part> parts, bool isOneLink);

} // namespace caretaker
