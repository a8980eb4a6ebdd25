#include "pointers/Prelude.h"

#include <gtest/gtest.h>

namespace caretaker::pointers {
namespace {

std::string errorOf(std::string text) {
  llvm::Expected<Prelude> prelude = Prelude::parse({"p", std::move(text)});
  return prelude ? "" : llvm::StringRef(toString(prelude.takeError())).split('\n').first.str();
}

TEST(Prelude, DescribesFlowAndResults) {
  const Prelude &prelude = Prelude::shipped();
  auto behaviour = [&](std::string name) { return prelude.find({.name = name})->behaviour; };
  EXPECT_EQ(behaviour("exit").flow, Behaviour::Flow::Exits);
  EXPECT_EQ(behaviour("execvp").flow, Behaviour::Flow::MayAbort);
  EXPECT_EQ(behaviour("fgetc").resultRange, std::pair(int64_t(-1), int64_t(255)));
  EXPECT_EQ(behaviour("memcpy").returnedArgument, 0U);
  EXPECT_FALSE(behaviour("fgets").returnedArgument);
  EXPECT_TRUE(behaviour("fopen").allocates);
  EXPECT_FALSE(behaviour("realloc").allocates);
}

TEST(Prelude, LooksThroughDecorationsOfSystemNamesOnly) {
  const Prelude &prelude = Prelude::shipped();
  for (const char *name : {"fopen64", "getc_unlocked", "__builtin_memcpy", "sqrtf"}) {
    EXPECT_NE(prelude.find({.name = name, .isSystem = true}), nullptr) << name;
    EXPECT_EQ(prelude.find({.name = name}), nullptr) << name;
  }
}

TEST(Prelude, ErrorsNameThePlace) {
  EXPECT_EQ(errorOf("f\ng: writes 0 1; *1 = @kept"), "");
  EXPECT_EQ(errorOf("f: wrote 0"), "p:1:4: error: unknown clause 'wrote'");
  EXPECT_EQ(errorOf("f: sets 0x"), "p:1:9: error: bad term '0x'");
  EXPECT_EQ(errorOf("f: copies 0"), "p:1:4: error: wrong number of terms after 'copies'");
  EXPECT_EQ(errorOf("f: range 1 0"), "p:1:4: error: expected 'range LOW HIGH'");
  EXPECT_EQ(errorOf("f:\nf:"), "p:2:1: error: 'f' is described twice");
  EXPECT_EQ(errorOf("f"), "p:1:1: error: expected ':' after the names");
}

} // namespace
} // namespace caretaker::pointers
