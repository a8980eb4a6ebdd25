#pragma once

#include "model/Model.h"

namespace caretaker {

/// How a unit offers a symbol. Of two that share a name, the linker takes the later kind.
enum class Linkage : uint8_t {
  Undefined,
  /// A C99 `inline` body, which stands in for a definition elsewhere.
  Inline,
  Weak,
  /// `int x;`
  Tentative,
  Strong,
};

/// A name that the linker sees. It may differ from the name in the source.
struct Symbol {
  std::string name;
  Linkage linkage = Linkage::Undefined;
  bool isFunction = false;
  /// The function or global. A global's first symbol is its own, and any others are aliases.
  uint32_t index = 0;
};

/// A constructor or destructor. Constructors run by ascending priority, destructors the other way.
struct Initializer {
  FunctionId function;
  uint32_t priority = 0;
};

/// The model of one compiled file, before linking.
struct UnitModel {
  /// Has one unit, and neither constructors nor destructors.
  Program program;
  /// Where the compiler ran. Relative paths start here.
  std::string directory;
  std::vector<Symbol> symbols;
  std::vector<Initializer> constructors;
  std::vector<Initializer> destructors;

  const std::string &path() const { return program.units.front().path; }
};

} // namespace caretaker
