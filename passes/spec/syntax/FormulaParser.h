#pragma once

#include "spec/syntax/Syntax.h"
#include "spec/syntax/Tokens.h"

namespace caretaker {

/// C promises 127 arguments in a call.
constexpr size_t maxParameters = 127;

/// What a formula's atoms are: those of a spec, or bare letter names, which parse as references.
enum class AtomStyle : uint8_t { Spec, Letters };

FormulaSyntax parseFormula(Tokens &tokens, AtomStyle style);

/// Parses one atom of a spec.
FormulaSyntax parseAtom(Tokens &tokens);

/// Parses what follows `call`, `return`, `denied` or `mark`.
FormulaSyntax parsePattern(Tokens &tokens, PatternKind kind);

/// Parses a name, a glob or a set.
NameSyntax parseGlob(Tokens &tokens, llvm::StringRef what);

/// Parses the name of a definition, perhaps qualified.
NameSyntax parseDefinedName(Tokens &tokens);

/// Whether a word has a meaning of its own in a formula, so that it cannot name a definition.
bool isReservedWord(llvm::StringRef word);

/// The words that start an atom or are an operator, to suggest for a misspelt one.
std::vector<std::string> formulaWords();

} // namespace caretaker
