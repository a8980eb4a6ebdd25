#include "spec/syntax/FormulaParser.h"

#include "spec/syntax/ValueParser.h"
#include "support/Format.h"

namespace caretaker {
namespace {

using SyntaxKind = FormulaSyntax::Kind;

struct TemporalOperator {
  llvm::StringLiteral spelling;
  Modality modality;
  Path path;

  bool isBinary() const { return modality >= Modality::Until; }
};

constexpr TemporalOperator temporalOperators[] = {
    {"X", Modality::Next, Path::Global},         {"F", Modality::Eventually, Path::Global},
    {"G", Modality::Always, Path::Global},       {"U", Modality::Until, Path::Global},
    {"W", Modality::WeakUntil, Path::Global},    {"R", Modality::Release, Path::Global},
    {"Xa", Modality::Next, Path::Abstract},      {"Fa", Modality::Eventually, Path::Abstract},
    {"Ga", Modality::Always, Path::Abstract},    {"Ua", Modality::Until, Path::Abstract},
    {"Wa", Modality::WeakUntil, Path::Abstract}, {"Ra", Modality::Release, Path::Abstract},
    {"Xc", Modality::Next, Path::Caller},        {"Fc", Modality::Eventually, Path::Caller},
    {"Gc", Modality::Always, Path::Caller},      {"Uc", Modality::Until, Path::Caller},
    {"Wc", Modality::WeakUntil, Path::Caller},   {"Rc", Modality::Release, Path::Caller},
    {"Y", Modality::Next, Path::Past},           {"O", Modality::Eventually, Path::Past},
    {"H", Modality::Always, Path::Past},         {"S", Modality::Until, Path::Past},
};

constexpr std::pair<llvm::StringLiteral, SyntaxKind> commonAtoms[] = {
    {"true", SyntaxKind::True},
    {"false", SyntaxKind::False},
    {"is_call", SyntaxKind::IsCall},
    {"is_return", SyntaxKind::IsReturn}};
constexpr std::pair<llvm::StringLiteral, PatternKind> patternWords[] = {
    {"call", PatternKind::Call},
    {"return", PatternKind::Return},
    {"denied", PatternKind::Denied},
    {"mark", PatternKind::Mark}};
constexpr llvm::StringLiteral otherAtomWords[] = {"in", "end", "depth"};
constexpr llvm::StringLiteral reservedDeclarations[] = {"rule", "event", "let", "assume", "import"};

const TemporalOperator *findOperator(llvm::StringRef word) {
  const auto *found = llvm::find_if(
      temporalOperators, [&](const TemporalOperator &known) { return known.spelling == word; });
  return found == std::end(temporalOperators) ? nullptr : found;
}

FormulaSyntax apply(SyntaxKind kind, llvm::StringRef token, FormulaSyntax operand) {
  FormulaSyntax formula{kind, token};
  formula.operands.push_back(std::move(operand));
  return formula;
}

FormulaSyntax apply(const TemporalOperator &temporal, llvm::StringRef token,
                    FormulaSyntax operand) {
  FormulaSyntax formula = apply(SyntaxKind::Temporal, token, std::move(operand));
  formula.modality = temporal.modality;
  formula.path = temporal.path;
  return formula;
}

/// Parses the arguments, result and condition that may follow a name.
void parseTests(Tokens &tokens, FormulaSyntax &atom) {
  if (tokens.accept("(") && !tokens.accept(")")) {
    do {
      if (tokens.accept("..."))
        break;
      if (atom.arguments.size() == maxParameters)
        tokens.fail(tokens.peek().text, fmt::format("more than {} arguments", maxParameters));
      atom.arguments.push_back(parseValue(tokens));
    } while (tokens.accept(","));
    tokens.expect(")");
  }
  if (tokens.at("=") &&
      (atom.kind != SyntaxKind::Pattern || atom.patternKind != PatternKind::Return))
    tokens.fail(tokens.peek().text, "only a 'return' pattern has a result");
  if (tokens.accept("="))
    atom.result = parseUnaryValue(tokens);
  if (!tokens.accept("where"))
    return;
  std::vector<llvm::StringRef> variables;
  for (const ValueSyntax &argument : atom.arguments)
    variables.push_back(argument.token);
  if (atom.result)
    variables.push_back(atom.result->token);
  atom.condition = parseCondition(tokens, variables);
}

FormulaSyntax parseDepth(Tokens &tokens) {
  FormulaSyntax atom{SyntaxKind::Depth};
  if (!tokens.accept("<="))
    tokens.failExpecting("'<='", "; for more than N frames write !(depth <= N)");
  atom.bound = parseUnaryValue(tokens);
  return atom;
}

FormulaSyntax parseAtomProper(Tokens &tokens) {
  for (auto [word, kind] : patternWords)
    if (tokens.accept(word))
      return parsePattern(tokens, kind);
  if (tokens.accept("end"))
    return {SyntaxKind::End};
  if (tokens.accept("depth"))
    return parseDepth(tokens);
  if (tokens.accept("in")) {
    FormulaSyntax atom = parsePattern(tokens, PatternKind::Call);
    atom.kind = SyntaxKind::In;
    return atom;
  }
  if (tokens.peek().kind != Token::Kind::Word || isReservedWord(tokens.peek().text))
    tokens.failExpecting("a formula");
  FormulaSyntax atom{SyntaxKind::Reference};
  atom.name = parseDefinedName(tokens);
  parseTests(tokens, atom);
  return atom;
}

class FormulaParser {
public:
  FormulaParser(Tokens &tokens, AtomStyle style) : tokens(tokens), style(style) {}

  FormulaSyntax parseIff() {
    return parseToTheRight("<->", SyntaxKind::Iff, parseImplies(), &FormulaParser::parseIff);
  }

private:
  using Level = FormulaSyntax (FormulaParser::*)();

  FormulaSyntax parseImplies() {
    return parseToTheRight("->", SyntaxKind::Implies,
                           parseList("|", SyntaxKind::Or, &FormulaParser::parseAnd),
                           &FormulaParser::parseImplies);
  }

  FormulaSyntax parseAnd() { return parseList("&", SyntaxKind::And, &FormulaParser::parseUntil); }

  FormulaSyntax parseToTheRight(llvm::StringRef symbol, SyntaxKind kind, FormulaSyntax left,
                                Level rest) {
    if (!tokens.at(symbol))
      return left;
    Tokens::Nesting nesting(tokens);
    FormulaSyntax formula = apply(kind, tokens.take().text, std::move(left));
    formula.operands.push_back((this->*rest)());
    return formula;
  }

  /// The symbol may be doubled, as in C.
  FormulaSyntax parseList(llvm::StringRef symbol, SyntaxKind kind, Level item) {
    auto atSymbol = [&] { return tokens.peek().text.starts_with(symbol); };
    FormulaSyntax first = (this->*item)();
    if (!atSymbol())
      return first;
    FormulaSyntax list = apply(kind, tokens.peek().text, std::move(first));
    while (atSymbol()) {
      tokens.take();
      list.operands.push_back((this->*item)());
    }
    return list;
  }

  FormulaSyntax parseUntil() {
    FormulaSyntax left = parseUnary();
    const TemporalOperator *temporal = findOperator(tokens.peek().text);
    if (!temporal || !temporal->isBinary())
      return left;
    Tokens::Nesting nesting(tokens);
    FormulaSyntax formula = apply(*temporal, tokens.take().text, std::move(left));
    formula.operands.push_back(parseUntil());
    return formula;
  }

  FormulaSyntax parseUnary() {
    Tokens::Nesting nesting(tokens);
    llvm::StringRef token = tokens.peek().text;
    if (tokens.accept("!"))
      return apply(SyntaxKind::Not, token, parseUnary());
    if (tokens.accept("(")) {
      FormulaSyntax formula = parseIff();
      tokens.expect(")");
      return formula;
    }
    if (const TemporalOperator *temporal = findOperator(token); temporal && !temporal->isBinary()) {
      tokens.take();
      return apply(*temporal, token, parseUnary());
    }
    if (token == "GF" || token == "FG")
      tokens.fail(token, fmt::format("operators take a space: '{} {}'", token[0], token[1]));
    for (auto [word, kind] : commonAtoms)
      if (tokens.accept(word))
        return {kind, token};
    return style == AtomStyle::Spec ? parseAtom(tokens) : parseLetter();
  }

  FormulaSyntax parseLetter() {
    Token token = tokens.peek();
    FormulaSyntax atom{SyntaxKind::Reference, token.text};
    if (token.kind == Token::Kind::String)
      atom.name.text = tokens.unquote(token);
    else if (token.kind == Token::Kind::Number ||
             (token.kind == Token::Kind::Word && !findOperator(token.text)))
      atom.name.text = token.text;
    else
      tokens.failExpecting("a formula");
    tokens.take();
    return atom;
  }

  Tokens &tokens;
  AtomStyle style;
};

bool continuesGlob(const Token &token, bool inBrackets) {
  return token.kind == Token::Kind::Word || token.kind == Token::Kind::Number ||
         token.text == "*" || token.text == "?" || token.text == "[" ||
         (inBrackets && (token.text == "]" || token.text == "-" || token.text == "!"));
}

} // namespace

FormulaSyntax parseFormula(Tokens &tokens, AtomStyle style) {
  return FormulaParser(tokens, style).parseIff();
}

FormulaSyntax parseAtom(Tokens &tokens) {
  llvm::StringRef first = tokens.peek().text;
  FormulaSyntax atom = parseAtomProper(tokens);
  atom.token = tokens.since(first);
  return atom;
}

FormulaSyntax parsePattern(Tokens &tokens, PatternKind kind) {
  FormulaSyntax atom{SyntaxKind::Pattern};
  atom.patternKind = kind;
  atom.name = parseGlob(tokens, kind == PatternKind::Mark ? "a mark's name" : "a function's name");
  if (kind != PatternKind::Mark)
    parseTests(tokens, atom);
  atom.token = tokens.since(atom.name.token);
  return atom;
}

NameSyntax parseGlob(Tokens &tokens, llvm::StringRef what) {
  llvm::StringRef first = tokens.peek().text;
  if (tokens.at("@"))
    return parseDefinedName(tokens);
  if (tokens.peek().kind == Token::Kind::String)
    return {first, tokens.unquote(tokens.take())};
  if (!continuesGlob(tokens.peek(), false))
    tokens.failExpecting(what);
  bool inBrackets = false;
  do {
    llvm::StringRef piece = tokens.take().text;
    inBrackets = piece == "[" || (inBrackets && piece != "]");
  } while (tokens.isAdjacent() && continuesGlob(tokens.peek(), inBrackets));
  if (inBrackets)
    tokens.failExpecting("']'");
  return {tokens.since(first), tokens.since(first).str()};
}

NameSyntax parseDefinedName(Tokens &tokens) {
  NameSyntax name{tokens.peek().text};
  name.isSet = tokens.accept("@");
  llvm::StringRef word = tokens.expectWord("a name");
  if (tokens.accept(".")) {
    name.qualifier = word;
    word = tokens.expectWord("a name");
  }
  name.text = (name.isSet ? "@" : "") + word.str();
  return name;
}

std::vector<std::string> formulaWords() {
  std::vector<std::string> words(std::begin(otherAtomWords), std::end(otherAtomWords));
  for (const auto &atom : commonAtoms)
    words.push_back(atom.first.str());
  for (const auto &pattern : patternWords)
    words.push_back(pattern.first.str());
  for (const TemporalOperator &temporal : temporalOperators)
    words.push_back(temporal.spelling.str());
  return words;
}

bool isReservedWord(llvm::StringRef word) {
  auto isWord = [&](const auto &entry) { return entry.first == word; };
  return findOperator(word) || llvm::any_of(commonAtoms, isWord) ||
         llvm::any_of(patternWords, isWord) || llvm::is_contained(otherAtomWords, word) ||
         llvm::is_contained(reservedDeclarations, word) || word == "where";
}

} // namespace caretaker
