#include "core/csv/csv_reader.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "core/csv/fields.h"
#include "core/text/decode_text.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

absl::StatusOr<CsvReader> OpenAbc(std::string bytes) {
  const std::vector<std::string_view> columns = {"a", "b", "c"};
  return CsvReader::Open(DecodeText(std::move(bytes)).utf8, columns);
}

// Each row of a file with the columns a, b and c, as "line: a|b|c" or "line: error".
std::vector<std::string> Rows(std::string bytes) {
  CsvReader reader = OpenAbc(std::move(bytes)).value();
  std::vector<std::string> rows;
  while (reader.Next()) {
    std::string row = std::to_string(reader.line()) + ": ";
    if (reader.row_status().ok()) {
      for (const char* name : {"a", "b", "c"}) row.append(reader.Field(reader.Column(name))) += '|';
      row.pop_back();
    } else {
      row += std::string(reader.row_status().message());
    }
    rows.push_back(row);
  }
  return rows;
}

TEST(CsvReader, ReadsEveryFormOfOneFileAlike) {
  for (const char* file : {
           "a,b,c\n1,2,3\n4,5,6\n",
           "a,b,c\n1,2,3\n4,5,6",
           "a,b,c\r\n1,2,3\r\n4,5,6\r\n",
           "a,b,c\r1,2,3\r4,5,6\r",
           "a,b,c\r\r\n1,2,3\r\r\n4,5,6\r\r\n\r\n",
           "a,b,c\r\n1,2,3\n4,5,6\r\x1A",
           "\uFEFF\"a\",b,c\n1,2,3\n4,5,6\n",
           " A ,\tB, \"C\" \n1 , \" 2\" ,\u00A03\u00A0\n\t4,5,6\n",
           "a;b;c\n1;2;3\n4;5;6\n",
           "a\tb\tc\n1\t\"2\"\t3\n4\t5\t6\n",
           "c,x,b,a\n3,,2,1\n6,y,5,4\n",
           "a,b,c,,\n1,2,3,,,,\n4,5,6\n,,\n  \n",
       }) {
    EXPECT_THAT(Rows(file), ElementsAre("2: 1|2|3", "3: 4|5|6")) << file;
  }
}

TEST(CsvReader, CountsTheLinesThatItSkips) {
  EXPECT_THAT(Rows("\n;;\na;b;c\n\n1,5;2;3\n"), ElementsAre("5: 1,5|2|3"));
  EXPECT_THAT(Rows("sep=;\na;b;c\n1;2;3\n"), ElementsAre("3: 1|2|3"));
}

TEST(CsvReader, ReadsShortRowsAndFlagsLongOnes) {
  EXPECT_THAT(Rows("a,b,c\n1\n1,2,3,4\n"),
              ElementsAre("2: 1||", "3: the row has more fields than the header"));
  EXPECT_THAT(Rows("a\tb\tc\n\t\t\"3\"\n"), ElementsAre("2: ||3"));
}

TEST(CsvReader, ReadsQuotedFields) {
  EXPECT_THAT(Rows("a,b,c\n\"x,y\",\"say \"\"hi\"\"\",\"\"\n1,\"two\nlines\",3\n4,5,\"6\r\n7\"\n8"),
              ElementsAre("2: x,y|say \"hi\"|", "3: 1|two\nlines|3", "5: 4|5|6\r\n7", "7: 8||"));
}

TEST(CsvReader, KeepsStrayQuotesAsText) {
  EXPECT_THAT(
      Rows("a,b,c\n1,Pier 5\",3\n1,\"The \"Old\" Mill, East\",3\n1,\"Old\" Mill,\"3\"\n"),
      ElementsAre("2: 1|Pier 5\"|3", "3: 1|The \"Old\" Mill, East|3", "4: 1|\"Old\" Mill|3"));
}

TEST(CsvReader, AnUnclosedQuoteCostsNoOtherRow) {
  EXPECT_THAT(Rows("a,b,c\n1,\"x,3\n4,5,6\n"), ElementsAre("2: 1|\"x|3", "3: 4|5|6"));
  EXPECT_THAT(Rows("a,b,c\n1,\"x,3\n4,\"y\",6\n"), ElementsAre("2: 1|\"x|3", "3: 4|y|6"));
  EXPECT_THAT(Rows("a,b,c\n1,\"x,3\n4,5,6\n7,y\",9\n"),
              ElementsAre("2: 1|\"x|3", "3: 4|5|6", "4: 7|y\"|9"));
  EXPECT_THAT(Rows("a,b,c\n1,\"x,y,3\n4,5,6\n"),
              ElementsAre("2: the row has an unmatched quote", "3: 4|5|6"));
}

TEST(CsvReader, TwoStrayQuotesDoNotSwallowShortRows) {
  EXPECT_THAT(Rows("a,b,c\n1,\"x\n4,5,6\n7,y\"\n"),
              ElementsAre("2: the row has an unmatched quote", "3: 4|5|6", "4: 7|y\"|"));
}

TEST(CsvReader, SkipsAnOverlongRow) {
  EXPECT_THAT(Rows("a,b,c\n" + std::string(CsvReader::kMaxRowBytes + 1, 'x') + "\n4,5,6\n"),
              ElementsAre("2: the row is longer than 1 MiB", "3: 4|5|6"));
}

TEST(CsvReader, RefusesWhatIsNoTable) {
  EXPECT_TRUE(absl::IsNotFound(CsvReader::Open("").status()));
  EXPECT_TRUE(absl::IsNotFound(OpenAbc("\uFEFF\r\n,,\n").status()));
  EXPECT_THAT(CsvReader::Open("PK\x03\x04").status().ToString(), HasSubstr("not CSV text"));
  EXPECT_THAT(CsvReader::Open("a,\"b\n1,2\n").status().ToString(), HasSubstr("unmatched quote"));
}

TEST(CsvReader, AnyBytesGiveUtf8FieldsOnRisingLines) {
  constexpr std::string_view kAlphabet = "\"\"\",,,\n\n\r; \tx\xC3\xA9\xC2\xA0\xF0";
  std::mt19937 random(1);
  for (int round = 0; round < 5000; ++round) {
    std::string bytes = "a,b,c\n";
    for (int count = 0; count < 30; ++count) bytes += kAlphabet[random() % kAlphabet.size()];
    CsvReader reader = OpenAbc(bytes).value();
    for (int64_t line = 1; reader.Next(); line = reader.line()) {
      ASSERT_GT(reader.line(), line) << bytes;
      const std::string field(reader.Field(round % 3));
      ASSERT_TRUE(IsUtf8(field)) << bytes;
    }
  }
}

TEST(CsvReader, FindsTheHeaderBelowAnyTitle) {
  for (const std::string title :
       {"Spring; draft", "a", "a,b", "\"Spring, 2026", "x,y,z", "Export,2026,,", "\x1B[1mSpring"}) {
    EXPECT_THAT(Rows(title + "\n\na,b,c\n1,2,3\n"), ElementsAre("4: 1|2|3")) << title;
    EXPECT_EQ(OpenAbc(title + "\na,b,c\n").value().title_line(), 1) << title;
  }
  EXPECT_EQ(OpenAbc("\na,b,c\n").value().title_line(), std::nullopt);
  EXPECT_THAT(Rows("a,b,c\n1,2,3\na,b,c\n"), ElementsAre("2: 1|2|3", "3: a|b|c"));
}

TEST(CsvReader, TakesNoDataForATitle) {
  EXPECT_THAT(OpenAbc("1,2,3\na,b,c\nx,y,z\n").status().ToString(),
              HasSubstr("line 1 looks like data, but the header is on line 2"));
}

TEST(Fields, ParsesDatesWhoseYearComesFirst) {
  for (const char* text : {"20260304", "2026-03-04", "2026/03/04", "2026/3/4", "2026.03.04",
                           "20260304.0", "2026-03-04 00:00:00", "2026/03/04 0:00"}) {
    EXPECT_EQ(ParseDateField(text), Date(2026, 3, 4)) << text;
  }
  for (const char* text : {"", "04/03/2026", "26/03/04", "2026/13/04", "2026/02/30", "2026/03-04",
                           "2026/03", "2026//4", "2026-03-04 23:00:00"}) {
    EXPECT_EQ(ParseDateField(text), std::nullopt) << text;
  }
}

TEST(Fields, ParsesIntegers) {
  for (const char* text : {"120", "+120", "0120", "120.0", "120.00", "1.2E+02"}) {
    EXPECT_EQ(ParseInteger(text), 120) << text;
  }
  EXPECT_EQ(ParseInteger("-5"), -5);
  for (const char* text : {"", "1.5", "1.000", "1,000", "12x", "1e-1", "1.7E+09", "+-1", ".0",
                           "9223372036854775808"}) {
    EXPECT_EQ(ParseInteger(text), std::nullopt) << text;
  }
}

TEST(Fields, ParsesDecimals) {
  EXPECT_EQ(ParseDecimal("-48.25"), -48.25);
  EXPECT_EQ(ParseDecimal("+2.5E1"), 25);
  for (const char* text : {"", "nan", "inf", "1e999", "48,25", "48.2N"}) {
    EXPECT_EQ(ParseDecimal(text), std::nullopt) << text;
  }
}

}  // namespace
}  // namespace hubline
