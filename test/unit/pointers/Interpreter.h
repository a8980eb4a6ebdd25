#pragma once

#include "model/Model.h"

#include <map>
#include <random>
#include <set>

namespace caretaker {

/// What one run of a random program really did.
struct Observations {
  /// An object of this run, and an offset in it.
  using Place = std::pair<unsigned, int64_t>;

  std::map<Place, std::set<Site>> holders;
  /// The accesses whose `regionOf` held the place.
  std::map<Place, std::set<Site>> accesses;
  /// The instructions, calls among them, during which the place was written or read. A call does
  /// not count for objects made while it ran.
  std::map<Place, std::set<Site>> writers;
  std::map<Place, std::set<FunctionId>> readers;
  std::set<std::pair<Site, FunctionId>> calls;
  std::set<std::pair<GlobalId, int64_t>> writtenGlobals;
};

/// Runs a random program, skipping each step that would be undefined. If it `obeysTypes`, that
/// includes using memory as a struct that it is not.
Observations interpret(const Program &program, bool obeysTypes, std::mt19937 &random);

} // namespace caretaker
