#pragma once

#include "abstract/Question.h"

namespace caretaker {

/// A rule over one program, split into the questions that decide it.
struct RuleQuestions {
  /// The rule's word, then those of the assumptions.
  std::vector<std::unique_ptr<RuleWord>> words;
  std::vector<Question> questions;
  /// An assumption that the questions cannot take into account, so that a run may yet break it.
  const Rule *ignoredAssumption = nullptr;
};

llvm::Expected<RuleQuestions> questionsFor(const ProgramIndex &index, const Spec &spec,
                                           const Rule &rule, bool isPartial);

} // namespace caretaker
