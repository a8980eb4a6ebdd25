#include "load/Build.h"
#include "load/Interpreter.h"
#include "model/Validate.h"
#include "support/Files.h"
#include "support/Format.h"
#include "support/Process.h"

#include <gtest/gtest.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Program.h>

#include <random>

namespace caretaker {
namespace {

constexpr int fileCount = 3;
constexpr int functionsPerFile = 8;

constexpr const char *declarations = R"(
void emit(long long);
struct inner { short pair[2]; signed char tiny; };
struct outer { int bits : 5; unsigned more : 19; long long wide; struct inner inner[2]; int *link; };
struct small { int first; short second; };
union both { unsigned long long whole; unsigned char bytes[8]; };
extern struct outer shared[2];
extern union both mixed;
extern int cell;
typedef long long step(struct outer, struct small, int);
extern step *steps[];
inline int triple(int x) { return x * 3; }
static unsigned short own = 7;
static void leave(int *value) { emit(*value); }
)";

constexpr const char *definitions = R"(
int cell = -9;
struct outer shared[2] = {{-3, 70000, -1, {{{1, -2}, -3}, {{4}}}, &cell}, [1].link = &cell};
union both mixed = {.bytes = {1, 200, 3}};
extern int triple(int);
)";

/// Writes C without undefined behaviour (given -fwrapv): expressions have no side effects, indices
/// are masked, and divisors are positive.
class Generator {
public:
  explicit Generator(unsigned seed) : random(seed) {}

  std::string file(int index) {
    std::string text = declarations;
    text += fmt::format(
        "__attribute__((constructor({}))) static void start(void) {{ own += cell++; }}\n",
        200 - index);
    for (int count = 0; count < functionsPerFile; ++count, ++functions)
      text += fmt::format("long long f{}(struct outer s, struct small t, int n) {{\n"
                          "unsigned char a = n; long long b = {}; unsigned c = -n; _Bool d = n;\n"
                          "int row[4] = {{0}}; int *p = row + 2;\n{}return {};\n}}\n",
                          functions, number(), block(3), expression(2));
    return text;
  }

  std::string mainFile() const {
    std::string text = std::string(declarations) + definitions;
    std::string table;
    for (int index = 0; index < functions; ++index) {
      text += fmt::format("step f{};\n", index);
      table += fmt::format("f{}, ", index);
    }
    return text + fmt::format(
                      "step *steps[] = {{{}}};\nint main(void) {{\nfor (int i = 0; i < {}; i++)\n"
                      "emit(steps[i](shared[i & 1], (struct small){{i, -i}}, i * 37 - 200));\n}}\n",
                      table, functions);
  }

private:
  size_t below(size_t bound) { return random() % bound; }
  std::string oneOf(std::initializer_list<std::string> options) {
    return options.begin()[below(options.size())];
  }
  std::string number() {
    return oneOf({"0", "1", "-1", "5", "255", "-128", "65536", "2147483647", "4000000000u",
                  "-9000000000ll", "18446744073709551615ull"});
  }

  std::string place() {
    return oneOf({"a",
                  "b",
                  "c",
                  "d",
                  "n",
                  "own",
                  "cell",
                  "*s.link",
                  "s.bits",
                  "s.more",
                  "s.wide",
                  "t.first",
                  "t.second",
                  "row[c & 3]",
                  "p[-(n & 1)]",
                  "mixed.whole",
                  "mixed.bytes[a & 7]",
                  "shared[d].inner[n & 1].pair[a & 1]",
                  "s.inner[1].tiny",
                  "shared[1].bits"});
  }

  std::string expression(int depth) {
    if (depth == 0)
      return below(4) ? place() : "(" + number() + ")";
    std::string left = expression(depth - 1);
    std::string right = expression(below(depth));
    switch (below(8)) {
    case 0:
      return fmt::format("({} {} (({} & 15) + 1))", left, oneOf({"/", "%", ">>", "<<"}), right);
    case 1: return fmt::format("({} ? {} : {})", left, right, expression(0));
    case 2: return fmt::format("({} ? 4 : -4)", left);
    case 3:
      return fmt::format("{}({})",
                         oneOf({"(signed char)", "(unsigned short)", "(int)", "(unsigned)",
                                "(unsigned long long)", "!", "~", " -", "triple"}),
                         left);
    default:
      return fmt::format(
          "({} {} {})", left,
          oneOf({"+", "-", "*", "&", "|", "^", "<", "<=", ">", ">=", "==", "!=", "&&", "||"}),
          right);
    }
  }

  std::string block(int depth) {
    std::string text;
    for (size_t count = 2 + below(3); count > 0; --count)
      text += statement(depth) + "\n";
    return text;
  }

  std::string statement(int depth) {
    std::string value = expression(2);
    int id = ++names;
    auto inner = [&] { return "{\n" + block(depth - 1) + "}"; };
    switch (below(depth > 0 ? 11 : 5)) {
    case 0:
    case 1: return fmt::format("{} {} {};", place(), oneOf({"=", "+=", "^="}), value);
    case 2:
    case 3: return fmt::format("emit({});", value);
    case 4:
      return oneOf({"s.inner[0] = shared[d].inner[1];", "{ unsigned old = c; c = b; b = old; }"});
    case 5: return fmt::format("if ({}) {} else {}", value, inner(), inner());
    case 6:
      return fmt::format(
          "for (int i = 0; i < 3; i++) {{ int k __attribute__((cleanup(leave))) = i;\n"
          "if ({}) {};\n{} }}",
          value, oneOf({"break", "continue", "return i"}), inner());
    case 7:
      return fmt::format(
          "switch ((int){} % 4) {{ case -1: case 0: {} case 1 ... 2: {} break; default: {} }}",
          value, inner(), inner(), inner());
    case 8:
      // A computed goto may not have a target in the scope of a cleanup.
      if (depth < 3)
        return inner();
      return fmt::format(
          "{{ static const int to[] = {{0, &&y{0} - &&x{0}}}; goto *(&&x{0} + to[{1} & 1]);\n"
          "x{0}: emit(1); y{0}: emit(2); }}",
          id, value);
    default:
      if (functions == 0 || depth < 3)
        return inner();
      return fmt::format("{{ long long r = steps[{}](s, t, {}); b += r; }}", below(functions),
                         value);
    }
  }

  std::mt19937 random;
  int functions = 0;
  int names = 0;
};

std::vector<int64_t> runNatively(const std::string &folder, const std::vector<std::string> &files) {
  llvm::cantFail(writeFile(folder + "/emit.c", "#include <stdio.h>\n"
                                               "void emit(long long x) { printf(\"%lld \", x); }"));
  std::vector<std::string> command{*llvm::sys::findProgramByName("gcc"), "-w", "-fwrapv", "emit.c"};
  llvm::append_range(command, files);
  EXPECT_EQ(llvm::cantFail(captureProcess(command, folder)).errors, "");
  ProcessResult ran = llvm::cantFail(captureProcess({folder + "/a.out"}, folder));
  std::vector<int64_t> values;
  for (llvm::StringRef word : llvm::split(llvm::StringRef(ran.output).rtrim(), ' '))
    EXPECT_FALSE(word.getAsInteger(10, values.emplace_back()));
  return values;
}

class Translation : public testing::TestWithParam<unsigned> {};

TEST_P(Translation, TheModelRunsAsGccsProgramDoes) {
  llvm::SmallString<128> folder;
  ASSERT_FALSE(llvm::sys::fs::createUniqueDirectory("translation", folder));
  auto remove = llvm::make_scope_exit([&] { llvm::sys::fs::remove_directories(folder); });
  Generator generator(GetParam());
  Inputs inputs{.flags = {"-fwrapv", GetParam() % 2 ? "-O2" : "-O0"}};
  for (int index = 0; index <= fileCount; ++index) {
    inputs.files.push_back(fmt::format("{}/{}.c", folder.str(), index));
    llvm::cantFail(writeFile(inputs.files.back(),
                             index < fileCount ? generator.file(index) : generator.mainFile()));
  }
  llvm::Expected<Build> build = Build::load(inputs, {});
  ASSERT_TRUE(!!build) << llvm::toString(build.takeError());
  Program program = llvm::cantFail(build->link(0));
  EXPECT_EQ(llvm::toString(validate(program)), "");
  std::vector<int64_t> expected = runNatively(folder.str().str(), inputs.files);
  EXPECT_GT(expected.size(), 50U);
  EXPECT_EQ(interpret(program), expected);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Translation, testing::Range(0U, 6U));

} // namespace
} // namespace caretaker
