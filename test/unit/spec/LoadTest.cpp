#include "spec/Load.h"
#include "spec/Packs.h"
#include "spec/Property.h"
#include "spec/RuleWord.h"
#include "support/Format.h"

#include <fcntl.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>
#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

Spec parse(std::string text) { return llvm::cantFail(parseSpec({"t", std::move(text)})); }

/// The first line of the error, without the file's name.
std::string errorOf(std::string text) {
  llvm::Expected<Spec> spec = parseSpec({"t", std::move(text)});
  return spec ? "" : llvm::StringRef(toString(spec.takeError())).split('\n').first.substr(2).str();
}

std::string spell(const Expression &expression) {
  using Kind = Expression::Kind;
  const char *symbols[] = {"!", "-", "~",  "+",  "-", "*",  "/", "%",  "<<", ">>", "&",
                           "|", "^", "==", "!=", "<", "<=", ">", ">=", "&&", "||"};
  switch (expression.kind) {
  case Kind::Integer: return std::to_string(expression.value);
  case Kind::Value: return fmt::format("${}", expression.value);
  case Kind::IsString: return fmt::format("${}='{}'", expression.value, expression.text);
  case Kind::IsRecursiveMutex: return fmt::format("recursive(${})", expression.value);
  default: break;
  }
  const char *symbol = symbols[static_cast<int>(expression.kind) - static_cast<int>(Kind::Not)];
  if (expression.operands.size() == 1)
    return symbol + spell(expression.operands[0]);
  return "(" + spell(expression.operands[0]) + symbol + spell(expression.operands[1]) + ")";
}

/// The patterns of the spec's last rule: name, object slots and condition.
std::string patternsOf(std::string text) {
  std::vector<std::string> spelt;
  Spec spec = parse(std::move(text));
  for (const Pattern &pattern : spec.rules.back().property->patterns)
    spelt.push_back(fmt::format("{}{}{}", pattern.name, pattern.objectSlots,
                                pattern.condition ? spell(*pattern.condition) : ""));
  return fmt::format("{}", fmt::join(spelt, " "));
}

std::string repeated(const std::string &text, size_t count) {
  return llvm::join(std::vector(count, text), "");
}

TEST(Load, ArgumentsBecomeSlotsAndConditions) {
  EXPECT_EQ(patternsOf("rule r for m: G !call f(_, m, 0x10, ...)"), "f[1]($2==16)");
  EXPECT_EQ(patternsOf("rule r for m: G !return f(m) = m"), "f[-1, 0]");
  EXPECT_EQ(patternsOf("rule r: G !call f(x, x)"), "f[]($0==$1)");
  EXPECT_EQ(patternsOf("rule r: G !return f('\\n', \"r\\x2b\") = -1"),
            "f[]((($0==10)&&$1='r+')&&($-1==-1))");
  EXPECT_EQ(patternsOf("const TWO_K = 2 << 10 rule r: G !call f(TWO_K + 1, NULL)"),
            "f[](($0==2049)&&($1==0))");
  EXPECT_EQ(patternsOf("rule r: G !call f(m) where !recursive(m) && \"a\" != m"),
            "f[](!recursive($0)&&!$0='a')");
}

TEST(Load, ConditionsGroupAsInC) {
  EXPECT_EQ(
      patternsOf("rule r: G !call f(a, b) where a + b * 2 << 1 < 3 == 1 & a ^ b | 4 && a || b"),
      "f[]((((((((($0+($1*2))<<1)<3)==1)&$0)^$1)|4)&&$0)||$1)");
}

TEST(Load, AConditionEndsWhereTheFormulaGoesOn) {
  EXPECT_EQ(patternsOf("rule r: G (call f(a) where a & O_CREAT & !in g -> false)"),
            fmt::format("f[]($0&{}) g[]", O_CREAT));
  EXPECT_EQ(patternsOf("event e = call g rule r: G !(call f(a) where a == 1 | (a == 2) | (e))"),
            "f[](($0==1)|($0==2)) g[]");
}

TEST(Load, EventsPassTheirParameters) {
  const std::string events =
      "event moved(from, to) = call copy(to, from) | return dup(from) = to\n";
  EXPECT_EQ(patternsOf(events + "rule r for m: G !moved(m, _)"), "copy[1] dup[0]");
  EXPECT_EQ(patternsOf(events + "rule r for m: G !moved(2, m)"), "copy[0]($1==2) dup[-1]($0==2)");
  EXPECT_EQ(patternsOf(events + "event big(x) = moved(x, y) where y > x rule r: G !big(_)"),
            "copy[]($0>$1) dup[]($-1>$0)");
  EXPECT_EQ(patternsOf(events + "let never(x) = G !moved(x, m) rule r for m: never(1)"),
            "copy[0]($1==1) dup[-1]($0==1)");
}

TEST(Load, AnAlternativeWithoutAParameterMatchesForAllItsValues) {
  const std::string event = "event shut(f) = call fclose(f) | call fcloseall\n";
  EXPECT_EQ(patternsOf(event + "rule r for m: G !shut(m)"), "fclose[0] fcloseall[]");
  EXPECT_EQ(patternsOf(event + "rule r: G !(shut(1) | shut(_))"),
            "fclose[]($0==1) fcloseall[] fclose[]");
  EXPECT_EQ(errorOf(event + "rule r: G !shut(x) where x"),
            "2:26: error: 'x' is no argument or result of this pattern");
}

TEST(Load, ExtensionsReachEveryUse) {
  EXPECT_EQ(patternsOf("functions @a = f functions @b = @a, g_* event e(x) = call @b(x)\n"
                       "rule r for m: G !e(m) extend @a = h extend e(y) = call k(_, y)"),
            "f[0] h[0] g_*[0] k[1]");
}

TEST(Load, BirthsAreAmongTheWordsTests) {
  for (const char *birth : {"made", "made(p)", "return f = p"}) {
    Spec spec = parse(
        fmt::format("event made(x) = return f = x rule r for p from {}: G !call g(p)", birth));
    auto word = llvm::cantFail(RuleWord::make(spec.rules[0], {{"f"}}, {}));
    EXPECT_EQ(word->tests(word->classOfFunction(0), PositionKind::Return).vec(),
              spec.rules[0].births);
    EXPECT_EQ(spec.rules[0].births.size(), 1U);
  }
}

TEST(Load, ReadsPermissionsAndEntries) {
  Spec spec = parse("may deny call open(_, f) where f & 1 returning -1 errno EACCES\n"
                    "may choose pick in 0..2, 7, 1 may insert fix after return f entry a, b, a");
  ASSERT_EQ(spec.permissions.size(), 3U);
  EXPECT_EQ(spell(*spec.permissions[0].pattern.condition), "($1&1)");
  EXPECT_EQ(spec.permissions[0].results, std::vector<int64_t>{-1});
  EXPECT_EQ(spec.permissions[0].errnoValue, "EACCES");
  EXPECT_EQ(spec.permissions[1].results, (std::vector<int64_t>{0, 1, 2, 7}));
  EXPECT_EQ(spec.permissions[2].kind, Permission::Kind::InsertAfter);
  EXPECT_EQ(spec.permissions[2].inserted, "fix");
  EXPECT_EQ(spec.entries.size(), 2U);
}

TEST(Load, ErrorsNameThePlaceAndTheCause) {
  const std::pair<const char *, const char *> cases[] = {
      {"rul r: true",
       "1:1: error: expected a declaration or an operator, found 'rul'; did you mean 'rule'?"},
      {"rule r G true", "1:8: error: expected ':' before the formula, found 'G'"},
      {"rule r: G (call f\nrule s: true", "2:1: error: expected ')', found 'rule'"},
      {"rule r: G # more\n", "1:10: error: expected a formula, found the end of the text"},
      {"rule r \"oops: true", "1:8: error: the quote is not closed on its line"},
      {"// note", "1:1: error: a comment starts with '#'"},
      {"rule r: GF call f", "1:9: error: operators take a space: 'G F'"},
      {"event opened = call f rule r: G opend",
       "1:33: error: there is no event or 'let' 'opend'; did you mean 'opened'?"},
      {"rule r: G !fopen",
       "1:12: error: there is no event or 'let' 'fopen'; for the function write 'call fopen'"},
      {"event e(x) = call f(x) rule r: G e",
       "1:34: error: 'e' takes 1 argument, not 0; '_' stands for any value"},
      {"event e(x) = call f(x) | call g(y)", "1:33: error: 'y' is no parameter; did you mean 'x'?"},
      {"event e = in f", "1:11: error: 'in' is a formula, not an event; name it with 'let'"},
      {"event e = call f = 1", "1:18: error: only a 'return' pattern has a result"},
      {"event e = call f(x) where y", "1:27: error: 'y' is no argument or result of this pattern"},
      {"event e = call f(x) where x = 1", "1:29: error: a condition compares with '=='"},
      {"event e = call f(x) where x / 0", "1:29: error: division by zero"},
      {"event e = call f(O_CREATE)",
       "1:18: error: there is no constant 'O_CREATE'; did you mean 'O_CREAT'?"},
      {"event e = call f(09)", "1:18: error: '09' is not a number of at most 64 bits"},
      {"event end = call f", "1:7: error: 'end' is a keyword; choose another name"},
      {"let a = b let b = X a", "1:21: error: 'a' is defined in terms of itself"},
      {"functions @a = @a", "1:16: error: '@a' is defined in terms of itself"},
      {"let a = true\nlet a = false",
       "2:5: error: 'a' is already defined on line 1; 'extend' adds to it"},
      {"rule r: true\nrule r: true", "2:6: error: there is already a rule 'r', at t:1"},
      {"rule r for a, b: true", "1:13: error: a rule follows only one object"},
      {"rule r for a from call f: true", "1:19: error: 'call f' does not give the rule's object"},
      {"rule r: G depth <= -1", "1:20: error: a depth lies between 0 and 2147483647"},
      {"may deny return f", "1:10: error: expected a 'call' pattern here"},
      {"may choose f in 0..5000", "1:17: error: more than 1024 choices"},
      {"import \"lock\"",
       "1:8: error: there is no file or shipped pack 'lock'; did you mean 'locks'?"},
      {"import \"locks\" disable mutex_leek",
       "1:24: error: there is no rule 'mutex_leek'; did you mean 'mutex_leak'?"},
      {"import \"locks\" extend @unlok = f",
       "1:23: error: there is no set of functions '@unlok'; did you mean '@unlock'?"},
  };
  for (auto [text, error] : cases)
    EXPECT_EQ(errorOf(text), error) << text;
}

TEST(Load, RefusesWhatIsTooDeepOrTooLarge) {
  auto refuses = [](std::string text, llvm::StringRef cause) {
    return llvm::StringRef(errorOf(std::move(text))).contains(cause);
  };
  for (const char *piece : {"(", "!", "X ", "true U ", "true -> ", "true <-> "})
    EXPECT_TRUE(refuses("rule r: " + repeated(piece, 100'000), "nested more than")) << piece;
  EXPECT_TRUE(refuses("event e = call f(x) where " + repeated("-(", 100'000), "nested more than"));
  EXPECT_TRUE(refuses("event e = call f(x) where x" + repeated("+1", 100'000), "chain at most"));
  EXPECT_TRUE(refuses(repeated("# padding\n", 300'000), "at most 2 MiB"));

  std::string doubling = "event e0 = call f\n", chain = "let a0 = call f\n";
  for (int level = 1; level < 2000; ++level) {
    doubling += fmt::format("event e{0} = e{1} | e{1}\n", level, level - 1);
    chain += fmt::format("let a{} = X a{}\n", level, level - 1);
  }
  EXPECT_TRUE(refuses(doubling, "expands to more than"));
  EXPECT_TRUE(refuses(chain, "nested more than"));
  EXPECT_EQ(errorOf("rule r: G !(call f" + repeated(" | call f", 20'000) + ")"), "");
}

TEST(Load, WarnsOfLikelyMistakes) {
  auto warnings = [](std::string text) { return llvm::join(parse(std::move(text)).warnings, ""); };
  EXPECT_TRUE(
      warnings("rule r: G !call f(m)").starts_with("t:1:19: warning: 'm' matches any value"));
  EXPECT_TRUE(
      warnings("rule r for m: G !call f").starts_with("t:1:12: warning: the rule never uses 'm'"));
  EXPECT_NE(warnings("import \"realtime\"").find("'@realtime' is empty"), std::string::npos);
  EXPECT_EQ(warnings("import \"realtime\" extend @realtime = f"), "");

  Spec spec =
      parse("import \"locks\" rule a: G !call fopne rule b: G !call fop* rule c: G !mark m");
  std::vector<std::string> absent = warnOfAbsentFunctions(spec, {"fopen", "main"});
  ASSERT_EQ(absent.size(), 1U);
  EXPECT_TRUE(
      absent[0].starts_with("t:1:32: warning: no function that rule 'a' names occurs in the "
                            "program; did you mean 'fopen'?"));
}

TEST(Packs, EveryRuleIsExplainedAndDefaultOnesCanBeSliced) {
  Spec all = llvm::cantFail(loadSpec({}, {"*"})), defaults = llvm::cantFail(loadSpec({}));
  for (const Rule &rule : all.rules)
    EXPECT_FALSE(rule.message.empty() || rule.reason.empty()) << rule.name;
  EXPECT_TRUE(defaults.warnings.empty() && defaults.assumptions.empty());
  for (const Rule &rule : defaults.rules) {
    std::vector<NamedFunction> functions;
    for (const Pattern &pattern : rule.property->patterns)
      functions.push_back({pattern.name});
    auto word = llvm::cantFail(RuleWord::make(rule, functions, {}));
    EXPECT_TRUE(word->isSafety()) << rule.name;
    for (size_t index = 0; index < functions.size(); ++index) {
      auto isPlain = [&](const Pattern &pattern) {
        return pattern.name == functions[index].name && !pattern.testsData();
      };
      EXPECT_TRUE(llvm::any_of(rule.property->patterns, isPlain) ||
                  word->ignoresUnmatched(word->classOfFunction(index)))
          << rule.name << ' ' << functions[index].name.str();
    }
  }
}

/// Unused definitions of shipped packs are not checked when they load, so each is read as a user's.
TEST(Packs, EveryDefinitionResolves) {
  for (const std::string &name : packNames())
    EXPECT_EQ(errorOf(findShippedFile(name + ".caret")->text.str()), "") << name;
}

} // namespace
} // namespace caretaker
