#include "load/CompileJob.h"

#include <gtest/gtest.h>

namespace caretaker {
namespace {

using Words = std::vector<std::string>;

CompileJob jobOf(llvm::StringRef command) {
  CompileJob job{.directory = "/", .file = "a.c"};
  llvm::cantFail(addCommand(job, splitCommand(command)));
  return job;
}

TEST(SplitCommand, QuotesAsAShellDoes) {
  EXPECT_EQ(splitCommand(R"( a\ b "c \"d\" \n" 'e\' "" -DX=\"y\")"),
            (Words{"a b", R"(c "d" \n)", "e\\", "", "-DX=\"y\""}));
}

TEST(CompileJob, KeepsWhatGivesTheFileItsMeaning) {
  CompileJob job =
      jobOf("distcc gcc -I inc -DA=1 -Wp,-DB,-MMD,a.d -std=c99 -O2 -g3 -Wall -c a.c -oa.o");
  EXPECT_EQ(job.flags, (Words{"-I", "inc", "-DA=1", "-DB", "-std=c99", "-O2"}));
  EXPECT_EQ(job.output, "a.o");
}

TEST(CompileJob, LoadsNoCodeAndNoPrecompiledHeader) {
  EXPECT_EQ(jobOf("clang -fplugin=x.so -Xclang -load -Xclang y.so -Xclang -plugin-arg-y -Xclang z "
                  "-Xclang -include-pch -Xclang p.pch -Xclang -include -Xclang p.h a.c")
                .flags,
            (Words{"-Xclang", "-include", "-Xclang", "p.h"}));
}

TEST(CompileJob, KnowsItsLanguage) {
  EXPECT_TRUE(jobOf("caretaker cc -c a.c").isC());
  EXPECT_FALSE(jobOf("g++ -c a.c").isC());
  EXPECT_FALSE(jobOf("gcc -x assembler-with-cpp -c a.c").isC());
  EXPECT_EQ(jobOf("caretaker-cc -c a.c").flags, Words());
  EXPECT_EQ(jobOf("/opt/aarch64-linux-gnu-gcc-12 -c a.c").flags,
            Words{"--target=aarch64-linux-gnu"});
}

TEST(RefusedFlags, AreNotTakenFromErrorsInTheSource) {
  Words flags{"-fgood", "-fbad", "-march=odd"};
  EXPECT_EQ(refusedFlags(flags, "clang: error: unknown argument '-fbad'; did you mean '-fgood'?\n"
                                "error: unknown target CPU 'odd'\n"),
            (Words{"-fbad", "-march=odd"}));
  EXPECT_EQ(refusedFlags(flags, "a.c:1:2: error: use of undeclared identifier 'odd'\n"), Words());
}

} // namespace
} // namespace caretaker
