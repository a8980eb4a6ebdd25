#include "support/SourceText.h"

#include <gtest/gtest.h>

namespace caretaker {
namespace {
using namespace std::string_literals;

TEST(SourceText, DecodesFilesAsPeopleSaveThem) {
  const std::string clean = "a\xC3\xA9\nb";
  EXPECT_EQ(decodeText(clean), clean);
  EXPECT_EQ(decodeText("\xEF\xBB\xBF" + clean), clean);
  EXPECT_EQ(decodeText("a\xE9\r\nb"), clean);
  EXPECT_EQ(decodeText("a\xC3\xA9\rb"), clean);
  EXPECT_EQ(decodeText("\xFF\xFE"
                       "a\0\xE9\0\r\0\n\0b\0"s),
            clean);
  EXPECT_EQ(decodeText("\0a\0\xE9\0\n\0b"s), clean);
}

TEST(SourceText, PointsAtTheToken) {
  SourceText source("x.caret", "one\n\t\xC3\xA9 two\n");
  llvm::Error error = source.errorAt(source.text().substr(8, 3), "bad");
  EXPECT_EQ(llvm::toString(std::move(error)), "x.caret:2:5: error: bad\n\t\xC3\xA9 two\n\t  ^");
}

} // namespace
} // namespace caretaker
