#include "spec/Translate.h"

#include "spec/logic/Tableau.h"
#include "spec/syntax/FormulaParser.h"
#include "spec/syntax/Lowering.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>

namespace caretaker {

struct LetterFormula::Parsed {
  Formulas formulas;
  FormulaId root;
  std::vector<std::string> names;
  llvm::StringMap<AtomId> atomOfName;

  FormulaId lower(const FormulaSyntax &syntax) {
    if (syntax.kind != FormulaSyntax::Kind::Reference)
      return lowerOperator(formulas, syntax, [&](const auto &operand) { return lower(operand); });
    auto [entry, isNew] = atomOfName.try_emplace(syntax.name.text, AtomId(names.size()));
    if (isNew)
      names.push_back(syntax.name.text);
    return formulas.atom(entry->second);
  }
};

llvm::Expected<LetterFormula> LetterFormula::parse(const SourceText &source, llvm::StringRef text) {
  Tokens tokens(source, text);
  FormulaSyntax syntax = parseFormula(tokens, AtomStyle::Letters);
  if (!tokens.atEnd())
    tokens.failExpecting("an operator");
  CARETAKER_TRY(tokens.takeError());
  auto parsed = std::make_shared<Parsed>();
  parsed->root = parsed->lower(syntax);
  if (parsed->formulas.height(parsed->root) > maxFormulaHeight)
    return source.errorAt(text, "the formula is nested too deeply");
  LetterFormula formula;
  formula.parsed = std::move(parsed);
  return formula;
}

llvm::ArrayRef<std::string> LetterFormula::atoms() const { return parsed->names; }

LetterFormula LetterFormula::negated() const {
  LetterFormula opposite = *this;
  opposite.isNegated = !isNegated;
  return opposite;
}

std::unique_ptr<BuchiVpa> LetterFormula::translate(const Alphabet &alphabet, Budget &budget) const {
  auto letters = std::make_shared<AtomAlphabet>();
  letters->letters = alphabet;
  for (const Letter &letter : alphabet) {
    std::vector<AtomId> atoms;
    for (llvm::StringRef name : llvm::split(letter.name, ','))
      if (AtomId atom = parsed->atomOfName.lookup(name))
        atoms.push_back(atom);
    llvm::sort(atoms);
    letters->atoms.add(std::move(atoms));
  }
  return makeTableau({parsed, &parsed->formulas}, isNegated ? negation(parsed->root) : parsed->root,
                     std::move(letters), budget);
}

} // namespace caretaker
