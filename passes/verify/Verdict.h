#pragma once

#include "support/Diagnostic.h"

#include <optional>
#include <string>
#include <vector>

namespace caretaker {

enum class Verdict : uint8_t { Holds, Violated, Unknown };

struct SourcePoint {
  std::string file;
  unsigned line = 0;
  unsigned column = 0;
  /// The function that contains it.
  std::string function;
};

struct TraceStep {
  enum class Kind : uint8_t { Call, Return, Unwind, Branch, Mark, Denied, End };
  Kind kind = Kind::Call;
  SourcePoint point;
  /// The calls open around the step. A call and its return have the same depth.
  unsigned depth = 0;
  /// "call fopen", "fopen returns 0", "the condition is false".
  std::string text;
  /// Whether the step is a letter of the rule's word.
  bool isLetter = false;
};

struct Finding {
  SourcePoint point;
  std::vector<TraceStep> trace;
  /// For a run that never ends, the step from which the trace repeats.
  std::optional<size_t> loopStart;
};

struct RuleResult {
  std::string name;
  std::string message;
  /// Where the rule is declared.
  Place place;
  Verdict verdict = Verdict::Unknown;
  /// For Violated: one for each place that goes wrong, in source order.
  std::vector<Finding> findings;
  /// Why the rule is Unknown, or why a Violated rule's findings may not be all.
  std::string reason;
  /// For Unknown: the last run that could be neither confirmed nor refuted.
  std::optional<Finding> candidate;
  /// For Holds: what the proof rests on, as sentences.
  std::vector<std::string> assumptions;
  /// Remarks to show always, such as the deepest chain of calls.
  std::vector<std::string> notes;
};

} // namespace caretaker
