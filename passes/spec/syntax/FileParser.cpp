#include "spec/syntax/FileParser.h"

#include "spec/syntax/FormulaParser.h"
#include "spec/syntax/ValueParser.h"
#include "support/Format.h"

namespace caretaker {
namespace {

using Defined = DefinitionSyntax::Kind;

/// A syntax tree is a few hundred times its text at worst; the largest pack has 10 KiB.
constexpr size_t maxSpecBytes = 2 << 20;

class FileParser {
public:
  explicit FileParser(const SourceText &source) : tokens(source, source.text()) {}

  llvm::Expected<FileSyntax> parse() {
    while (!tokens.atEnd())
      parseDeclaration();
    CARETAKER_TRY(tokens.takeError());
    return std::move(file);
  }

private:
  void parseDeclaration() {
    llvm::StringRef keyword = tokens.peek().text;
    if (tokens.accept("import"))
      file.imports.push_back(parsePath("a file or pack"));
    else if (tokens.accept("event"))
      parseDefinition(Defined::Event);
    else if (tokens.accept("let"))
      parseDefinition(Defined::Let);
    else if (tokens.accept("functions"))
      parseDefinition(Defined::Functions);
    else if (tokens.accept("const"))
      parseDefinition(Defined::Constant);
    else if (tokens.accept("schedule"))
      parseSchedule();
    else if (tokens.accept("extend"))
      parseDefinition(Defined::Extension);
    else if (tokens.at("rule") || tokens.at("assume") || tokens.at("optional"))
      parseRule();
    else if (tokens.accept("may"))
      parsePermission(keyword);
    else if (tokens.accept("entry"))
      parseEntries();
    else if (tokens.accept("enable") || tokens.accept("disable"))
      parseSwitches(keyword == "enable");
    else
      tokens.failExpecting(
          "a declaration or an operator",
          suggestion(keyword,
                     {"import", "event", "let", "functions", "const", "extend", "rule", "assume",
                      "optional", "may", "entry", "enable", "disable", "schedule", "where"}));
  }

  NameSyntax parsePath(llvm::StringRef what) {
    llvm::StringRef token = tokens.peek().text;
    return {token, tokens.expectString(what)};
  }

  std::vector<NameSyntax> parseGlobs(llvm::StringRef what) {
    std::vector<NameSyntax> names;
    do
      names.push_back(parseGlob(tokens, what));
    while (tokens.accept(","));
    return names;
  }

  void parseEntries() {
    do
      file.entries.push_back(tokens.expectWord("a function's name"));
    while (tokens.accept(","));
  }

  void parseSwitches(bool enables) {
    for (NameSyntax &name : parseGlobs("a rule's name"))
      file.switches.push_back({std::move(name), enables});
  }

  llvm::StringRef parseVariable() {
    llvm::StringRef name = tokens.expectWord("a variable");
    if (name == "_" || isSpeltAsConstant(name))
      tokens.fail(name, fmt::format("'{}' cannot name a variable; use small letters", name));
    return name;
  }

  void parseDefinition(Defined kind) {
    DefinitionSyntax definition{kind, parseDefinedName(tokens)};
    checkDefinedName(definition);
    if (definition.name.isSet) {
      if (tokens.accept("="))
        definition.functions = parseGlobs("a function's name");
      else if (kind == Defined::Extension)
        tokens.expect("=");
    } else if (kind == Defined::Constant) {
      tokens.expect("=");
      definition.value = parseValue(tokens);
    } else {
      definition.parameters = parseParameters();
      tokens.expect("=");
      definition.body = parseFormula(tokens, AtomStyle::Spec);
    }
    file.definitions.push_back(std::move(definition));
  }

  void parseSchedule() {
    DefinitionSyntax definition{Defined::Schedule, parseDefinedName(tokens)};
    checkDefinedName(definition);
    tokens.expect("=");
    definition.generator = parseGlob(tokens, "a generator");
    tokens.expect("on");
    definition.body = parseFormula(tokens, AtomStyle::Spec);
    file.definitions.push_back(std::move(definition));
  }

  void checkDefinedName(const DefinitionSyntax &definition) {
    const NameSyntax &name = definition.name;
    if (definition.kind == Defined::Extension)
      return;
    if (!name.qualifier.empty())
      tokens.fail(name.token, "a new name takes no qualifier; 'extend' adds to another file's");
    else if (definition.kind == Defined::Functions && !name.isSet)
      tokens.fail(name.token, fmt::format("a set's name starts with '@': '@{}'", name.text));
    else if (definition.kind != Defined::Functions && name.isSet)
      tokens.fail(name.token, "only a set of functions has a name that starts with '@'");
    else if (definition.kind == Defined::Constant && !isSpeltAsConstant(name.text))
      tokens.fail(name.token, "a constant's name has two capitals or more, and no small letter");
    else if (isReservedWord(name.text))
      tokens.fail(name.token, fmt::format("'{}' is a keyword; choose another name", name.text));
  }

  std::vector<llvm::StringRef> parseParameters() {
    std::vector<llvm::StringRef> parameters;
    if (!tokens.accept("(") || tokens.accept(")"))
      return parameters;
    do {
      llvm::StringRef name = parseVariable();
      if (llvm::is_contained(parameters, name))
        tokens.fail(name, fmt::format("there is already a parameter '{}'", name));
      if (parameters.size() == maxParameters)
        tokens.fail(name, fmt::format("more than {} parameters", maxParameters));
      parameters.push_back(name);
    } while (tokens.accept(","));
    tokens.expect(")");
    return parameters;
  }

  void parseRule() {
    RuleSyntax rule;
    rule.isOptional = tokens.accept("optional");
    rule.isAssumption = !rule.isOptional && tokens.accept("assume");
    if (!rule.isAssumption)
      tokens.expect("rule");
    rule.name = tokens.expectWord("a name");
    while (!tokens.accept(":") && parseClause(rule)) {
    }
    if (tokens.at("stack") && tokens.peek(1).text == "bounded") {
      rule.isStackBounded = true;
      tokens.take();
      tokens.take();
    } else if (tokens.at("stack") && tokens.peek(1).text == "limit") {
      tokens.take();
      tokens.take();
      do
        rule.limit.push_back(parsePath("an automaton's file"));
      while (tokens.accept(","));
      if (tokens.accept("window"))
        rule.window = parseUnaryValue(tokens);
    } else if (tokens.at("automaton") && tokens.peek(1).kind == Token::Kind::String) {
      tokens.take();
      rule.automaton = parsePath("a file");
    } else {
      rule.formula = parseFormula(tokens, AtomStyle::Spec);
    }
    file.rules.push_back(std::move(rule));
  }

  /// Parses one of the clauses between a rule's name and its colon.
  bool parseClause(RuleSyntax &rule) {
    if (rule.object.empty() && tokens.accept("for")) {
      rule.object = parseVariable();
      if (tokens.at(","))
        tokens.fail(tokens.peek().text, "a rule follows only one object");
      if (tokens.accept("from"))
        rule.birth = parseAtom(tokens);
    } else if (tokens.accept("frames")) {
      llvm::append_range(rule.frames, parseGlobs("a function's name"));
    } else if (!rule.isAssumption && tokens.accept("under")) {
      tokens.expect("handlers");
      rule.isForHandlers = true;
    } else if (rule.birth && tokens.accept("until")) {
      tokens.expect("shared");
      rule.endsWhenShared = true;
    } else if (rule.reason.empty() && tokens.accept("because")) {
      rule.reason = tokens.expectString("the reason");
    } else if (rule.message.empty() && tokens.peek().kind == Token::Kind::String) {
      rule.message = tokens.expectString("a message");
    } else {
      tokens.failExpecting(
          "':' before the formula",
          suggestion(tokens.peek().text, {"for", "from", "frames", "under", "because"}));
      return false;
    }
    return true;
  }

  void parsePermission(llvm::StringRef keyword) {
    PermissionSyntax permission{keyword};
    if (tokens.accept("deny")) {
      permission.pattern = parseAtom(tokens);
      if (tokens.accept("returning")) {
        ValueSyntax result = parseValue(tokens);
        permission.results.emplace_back(result, result);
      }
      if (tokens.accept("errno"))
        permission.errnoValue = parseUnaryValue(tokens);
    } else if (tokens.accept("choose")) {
      permission.kind = Permission::Kind::Choose;
      permission.pattern = parsePattern(tokens, PatternKind::Call);
      tokens.expect("in");
      do {
        ValueSyntax first = parseValue(tokens);
        permission.results.emplace_back(first, tokens.accept("..") ? parseValue(tokens) : first);
      } while (tokens.accept(","));
    } else if (tokens.accept("insert")) {
      permission.inserted = tokens.expectWord("the function to insert");
      permission.kind =
          tokens.at("after") ? Permission::Kind::InsertAfter : Permission::Kind::InsertBefore;
      if (!tokens.accept("before") && !tokens.accept("after"))
        tokens.failExpecting("'before' or 'after'");
      permission.pattern = parseAtom(tokens);
    } else {
      tokens.failExpecting("'deny', 'choose' or 'insert'",
                           suggestion(tokens.peek().text, {"deny", "choose", "insert"}));
    }
    file.permissions.push_back(std::move(permission));
  }

  Tokens tokens;
  FileSyntax file;
};

} // namespace

llvm::Expected<FileSyntax> parseSpecFile(const SourceText &source) {
  if (source.text().size() > maxSpecBytes)
    return inputError({source.name()},
                      fmt::format("a spec file may have at most {} MiB", maxSpecBytes >> 20));
  return FileParser(source).parse();
}

} // namespace caretaker
