#pragma once

#include "abstract/ProgramIndex.h"

namespace caretaker {

/// Why no proof of the rule on this program can be trusted; empty if one can.
std::string gapInModel(const ProgramIndex &index, const RuleWord &word);

/// What a proof of the rule rests on, as sentences.
std::vector<std::string> groundsOf(const ProgramIndex &index, const Spec &spec, const Rule &rule);

/// The same for a proof by `NameCheck`.
std::vector<std::string> groundsOfNames(const Program &program, const Rule &rule);

/// For a program without recursion: a sentence that gives its deepest chain of calls.
std::optional<std::string> deepestChain(const ProgramIndex &index);

} // namespace caretaker
