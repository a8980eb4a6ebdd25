#pragma once

#include "abstract/ProgramIndex.h"
#include "synthesize/machine/Machine.h"

namespace caretaker::synthesis {

/// A place at which the controller does something other than let the program have its way.
struct Intervention {
  uint32_t permission = 0;
  FunctionId callee;
  /// None for a call by code outside the program.
  Site site;
  /// The options that it takes there, 0 included.
  std::set<uint32_t> options;
  /// The rules that the program could break otherwise.
  std::set<std::string> rules;
  /// Otherwise the call itself would break one, in every case looked at.
  bool looksAhead = false;
};

/// A controller or a monitor. It points into the index and the spec that it was made from.
struct Controller {
  const ProgramIndex *index = nullptr;
  const Spec *spec = nullptr;
  bool isMonitor = false;
  /// Each has something to do.
  std::vector<Machine> machines;
  /// Those that hold without a hook.
  std::vector<const Rule *> provedRules;
  std::vector<Intervention> interventions;
  /// Sentences for the summary.
  std::vector<std::string> notes;
};

} // namespace caretaker::synthesis
