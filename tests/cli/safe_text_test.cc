#include "clients/cli/format/safe_text.h"

#include <gtest/gtest.h>

#include "core/text/printable.h"

namespace hubline::cli {
namespace {

TEST(SafeTextTest, KeepsTheTextOfAnyLanguage) {
  constexpr char kText[] = "Brücke, 東京, تهران 🚌";
  EXPECT_TRUE(IsUtf8(kText));
  EXPECT_EQ(Printable(kText), kText);
}

TEST(SafeTextTest, SpellsOutControls) {
  EXPECT_EQ(Printable("\x1b[0m\r\n\t\x7f"), R"(\x1b[0m\x0d\x0a\x09\x7f)");
  EXPECT_EQ(Printable("\xC2\x9B"), R"(\x9b)");
  EXPECT_EQ(Printable(std::string{'\xE2', '\x80', '\xAE'}), R"(\u202e)");
}

TEST(SafeTextTest, SpellsOutBytesThatAreNotUtf8) {
  // A stray tail, a cut character, an overlong escape, a surrogate, and a code beyond Unicode.
  for (const char* text : {"\x9B", "\xE2\x82", "\xC0\x9B", "\xED\xA0\x80", "\xF4\x90\x80\x80"}) {
    EXPECT_FALSE(IsUtf8(text));
    EXPECT_EQ(Printable(text).size(), 4 * std::string_view(text).size());
  }
  EXPECT_EQ(Printable("Z\xFCrich"), R"(Z\xfcrich)");
}

TEST(SafeTextTest, CutsALongValueShort) {
  EXPECT_EQ(Quoted(std::string(101, 'x')), '"' + std::string(100, 'x') + "...\"");
}

TEST(SafeTextTest, CsvFieldsAreNeverFormulas) {
  EXPECT_EQ(CsvField(""), "");
  EXPECT_EQ(CsvField("a-b"), "a-b");
  EXPECT_EQ(CsvField("=1+1"), "'=1+1");
  EXPECT_EQ(CsvField("+1"), "'+1");
  EXPECT_EQ(CsvField("-1"), "'-1");
  EXPECT_EQ(CsvField(" @A1"), "' @A1");
  EXPECT_EQ(CsvField("\t=1"), R"(\x09=1)");
  EXPECT_EQ(CsvField("a;=1"), R"("a;=1")");
  EXPECT_EQ(CsvField(R"(a",=1)"), R"("a"",=1")");
}

}  // namespace
}  // namespace hubline::cli
