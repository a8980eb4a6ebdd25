#include "spec/syntax/ValueParser.h"

#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

using Operation = Expression::Kind;
using ValueKind = ValueSyntax::Kind;

struct BinaryOperator {
  llvm::StringLiteral spelling;
  Operation operation;
  int tightness;
};

constexpr BinaryOperator binaryOperators[] = {
    {"||", Operation::Or, 1},        {"&&", Operation::And, 2},
    {"|", Operation::BitOr, 3},      {"^", Operation::BitXor, 4},
    {"&", Operation::BitAnd, 5},     {"==", Operation::Equal, 6},
    {"!=", Operation::NotEqual, 6},  {"<", Operation::Less, 7},
    {"<=", Operation::LessEqual, 7}, {">=", Operation::GreaterEqual, 7},
    {">", Operation::Greater, 7},    {">>", Operation::ShiftRight, 8},
    {"<<", Operation::ShiftLeft, 8}, {"+", Operation::Add, 9},
    {"-", Operation::Subtract, 9},   {"*", Operation::Multiply, 10},
    {"/", Operation::Divide, 10},    {"%", Operation::Remainder, 10},
};

ValueSyntax operate(Tokens &tokens, llvm::StringRef token, Operation operation, ValueSyntax first,
                    std::optional<ValueSyntax> second = std::nullopt) {
  ValueSyntax value{ValueKind::Operator, token};
  value.operation = operation;
  value.height = 1 + std::max(first.height, second ? second->height : 0);
  value.operands.push_back(std::move(first));
  if (second)
    value.operands.push_back(std::move(*second));
  if (value.height > maxSpecNesting)
    tokens.fail(token, fmt::format("a condition may chain at most {} operators", maxSpecNesting));
  return value;
}

ValueSyntax parseLiteral(Tokens &tokens) {
  Token token = tokens.peek();
  ValueSyntax value{ValueKind::Integer, token.text};
  if (token.kind == Token::Kind::String) {
    value.kind = ValueKind::String;
    value.text = tokens.expectString("a string");
  } else if (token.kind == Token::Kind::Character) {
    std::string text = tokens.unquote(tokens.take());
    if (text.size() != 1)
      tokens.fail(token.text, "single quotes hold one character; a string takes double quotes");
    value.value = static_cast<signed char>(text[0]);
  } else if (token.kind == Token::Kind::Number) {
    uint64_t number = 0;
    if (tokens.take().text.rtrim("uUlL").getAsInteger(0, number))
      tokens.fail(token.text, fmt::format("'{}' is not a number of at most 64 bits", token.text));
    value.value = static_cast<int64_t>(number);
  } else {
    tokens.failExpecting("a value");
  }
  return value;
}

/// Whether what follows the next token, an operator, is a value rather than a formula.
bool valueFollows(const Tokens &tokens, llvm::ArrayRef<llvm::StringRef> variables) {
  size_t ahead = 1;
  while (tokens.peek(ahead).text == "(" || tokens.peek(ahead).text == "!")
    ++ahead;
  const Token &token = tokens.peek(ahead);
  if (token.kind != Token::Kind::Word)
    return token.kind != Token::Kind::End;
  if (tokens.peek(ahead + 1).text == "(")
    return token.text == "recursive";
  return llvm::is_contained(variables, token.text) || isSpeltAsConstant(token.text);
}

ValueSyntax parseBinary(Tokens &tokens, int loosest,
                        std::optional<llvm::ArrayRef<llvm::StringRef>> variables) {
  ValueSyntax value = parseUnaryValue(tokens);
  for (;;) {
    llvm::StringRef token = tokens.peek().text;
    const auto *found = llvm::find_if(
        binaryOperators, [&](const BinaryOperator &known) { return known.spelling == token; });
    if (found == std::end(binaryOperators) || found->tightness < loosest)
      return value;
    if (variables && (token[0] == '&' || token[0] == '|') && !valueFollows(tokens, *variables))
      return value;
    Tokens::Nesting nesting(tokens);
    tokens.take();
    ValueSyntax right = parseBinary(tokens, found->tightness + 1, variables);
    value = operate(tokens, token, found->operation, std::move(value), std::move(right));
  }
}

} // namespace

bool isSpeltAsConstant(llvm::StringRef name) {
  return llvm::count_if(name, llvm::isUpper) >= 2 && llvm::none_of(name, llvm::isLower);
}

ValueSyntax parseValue(Tokens &tokens) { return parseBinary(tokens, 0, std::nullopt); }

ValueSyntax parseCondition(Tokens &tokens, llvm::ArrayRef<llvm::StringRef> variables) {
  ValueSyntax condition = parseBinary(tokens, 0, variables);
  if (tokens.at("="))
    tokens.fail(tokens.peek().text, "a condition compares with '=='");
  return condition;
}

ValueSyntax parseUnaryValue(Tokens &tokens) {
  Tokens::Nesting nesting(tokens);
  llvm::StringRef token = tokens.peek().text;
  if (tokens.accept("+"))
    return parseUnaryValue(tokens);
  if (tokens.accept("!"))
    return operate(tokens, token, Operation::Not, parseUnaryValue(tokens));
  if (tokens.accept("-"))
    return operate(tokens, token, Operation::Negate, parseUnaryValue(tokens));
  if (tokens.accept("~"))
    return operate(tokens, token, Operation::Complement, parseUnaryValue(tokens));
  if (tokens.accept("(")) {
    ValueSyntax value = parseValue(tokens);
    tokens.expect(")");
    return value;
  }
  if (tokens.peek().kind != Token::Kind::Word)
    return parseLiteral(tokens);
  tokens.take();
  if (!tokens.at("("))
    return {token == "_" ? ValueKind::Wildcard : ValueKind::Name, token};
  if (token != "recursive")
    tokens.fail(token, fmt::format("a condition cannot call '{}'; it has only recursive(m), and "
                                   "compares strings with '=='",
                                   token));
  return operate(tokens, token, Operation::IsRecursiveMutex, parseUnaryValue(tokens));
}

} // namespace caretaker
