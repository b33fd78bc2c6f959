// Text that is not plain UTF-8, alone and in a feed.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "absl/strings/str_cat.h"
#include "core/text/decode_text.h"
#include "core/text/lines.h"
#include "core/text/normalize.h"
#include "core/text/printable.h"
#include "tests/feeds/encoded.h"
#include "tests/feeds/small_feed.h"

namespace hubline {
namespace {

using ::testing::ElementsAre;
using ::testing::FieldsAre;

struct Town {
  std::string saved_as;
  std::string read_as;
  std::vector<std::string> stops;
};

std::vector<Town> Towns() {
  return {
      {"CP1252", "windows-1252", {"Café"}},
      {"CP1252", "windows-1252", {"Straße € – Süd"}},
      {"ISO-8859-1", "windows-1252", {"São João", "Praça da Sé", "Estação da Luz"}},
      {"CP1254",
       "windows-1254",
       {"Kadıköy İskelesi", "Üsküdar Meydanı", "Şişli Camii", "Beşiktaş Çarşı",
        "Bağcılar Belediyesi", "Atatürk Havalimanı"}},
      {"CP1250",
       "windows-1250",
       {"Łódź Fabryczna", "Świętokrzyska", "Dworzec Główny", "Plac Wolności"}},
      {"CP1251", "windows-1251", {"Площадь Ленина"}},
      {"KOI8-R", "KOI8-R", {"Площадь Ленина", "Вокзал", "Улица Гагарина", "Центральный рынок"}},
      {"CP1253",
       "windows-1253",
       {"Πλατεία Συντάγματος", "Εθνική Άμυνα", "Λιμάνι του Πειραιά", "Μέγαρο Μουσικής",
        "Πανεπιστήμιο", "Σταθμός Λαρίσης"}},
      {"CP932",
       "Shift_JIS",
       {"東京駅", "新宿駅西口", "さいたま新都心", "市役所前", "品川シーサイド"}},
      {"EUC-KR", "windows-949", {"서울역", "시청", "강남", "종로3가", "동대문"}},
      {"GBK", "GB18030", {"北京站", "天安门东", "人民广场", "中山公园", "火车站"}},
      {"UTF-16LE", "UTF-16LE", {"Süd 東 🚋"}},
      {"UTF-16BE", "UTF-16BE", {"Süd 東 🚋"}},
      {"UTF-32LE", "UTF-32LE", {"Süd 東 🚋"}},
  };
}

std::string StopRows(const std::vector<std::string>& names) {
  std::string rows;
  for (size_t row = 0; row < names.size(); ++row) {
    absl::StrAppend(&rows, "n", row, ",", names[row], ",48.5,11.5\n");
  }
  return rows;
}

TEST(Encodings, AFeedsNamesAreReadAndTheEncodingIsReported) {
  for (const Town& town : Towns()) {
    SCOPED_TRACE(town.stops.front());
    SmallFeed feed;
    std::string& stops = feed.files["stops.txt"];
    stops += StopRows(town.stops);
    stops = Encoded(stops, town.saved_as);
    const LoadedFeed loaded = feed.Load();
    for (size_t row = 0; row < town.stops.size(); ++row) {
      EXPECT_EQ(loaded.feed.stops[StopIndex(4 + row)].name, town.stops[row]);
    }
    EXPECT_THAT(Problems(loaded),
                ElementsAre("stops.txt: text converted: the file is not UTF-8 (read as " +
                            town.read_as + ")"));
  }
}

TEST(Encodings, NamesFarIntoALongFileCountToo) {
  std::string head = "stop_id,stop_name,stop_lat,stop_lon\n";
  while (head.size() < (size_t{3} << 19)) head += "plain,The station of the town,48.5,11.5\n";
  for (const Town& town : Towns()) {
    const std::string text = head + StopRows(town.stops);
    EXPECT_TRUE(DecodeText(Encoded(text, town.saved_as)).utf8 == text) << town.stops.front();
  }
}

TEST(Encodings, AnIdIsReadAlikeInEveryTable) {
  SmallFeed feed;
  feed.files["stops.txt"] += StopRows({"Площадь Ленина", "Центральный рынок"});
  feed.files["calendar.txt"] += "Сб,0,0,0,0,0,1,0,20260302,20260313\n";
  feed.files["trips.txt"] += "R,Сб,Я\n";
  feed.files["stop_times.txt"] += "Я,1,A,09:00:00\nЯ,2,B,09:10:00\n";
  for (auto& [name, content] : feed.files) {
    if (name != "trips.txt") content = Encoded(content, "CP1251");
  }
  EXPECT_EQ(DescribeCalls(feed.Load().feed, "Я"), "A 09:00:00, B 09:10:00");
}

TEST(Encodings, AStrayByteCostsOnlyItself) {
  SmallFeed feed;
  feed.files["stops.txt"] += StopRows({"Süd", "Caf\xE9"});
  const LoadedFeed loaded = feed.Load();
  EXPECT_EQ(loaded.feed.stops[StopIndex(4)].name, "Süd");
  EXPECT_EQ(loaded.feed.stops[StopIndex(5)].name, "Caf\uFFFD");
  EXPECT_THAT(
      Problems(loaded),
      ElementsAre("stops.txt line 7: characters lost: some bytes are not UTF-8 (read as UTF-8)"));
}

TEST(DecodeText, DropsAByteOrderMark) {
  for (const char* encoding : {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"}) {
    EXPECT_THAT(DecodeText(Encoded("\uFEFF東 é\n", encoding)),
                FieldsAre("東 é\n", encoding, false));
  }
}

TEST(DecodeText, LeavesUtf8AsItIs) {
  for (const std::string text : {"", "a", "é", "the name of the café", "Beşiktaş"}) {
    EXPECT_THAT(DecodeText(text), FieldsAre(text, "UTF-8", false));
  }
}

TEST(DecodeText, AnyBytesGiveUtf8) {
  std::mt19937 random(1);
  for (int round = 0; round < 3000; ++round) {
    std::string bytes = std::vector<std::string>{"", "\uFEFF", "\xFF\xFE"}[round % 3];
    for (int count = round % 40; count > 0; --count) bytes += static_cast<char>(random());
    ASSERT_TRUE(IsUtf8(DecodeText(bytes).utf8)) << Printable(bytes);
  }
}

TEST(NormalizeName, JoinsAccentsAndKeepsWhatIsMeant) {
  EXPECT_EQ(NormalizeName("Cafe\u0301\u00A0Su\u0308d"), "Café Süd");
  EXPECT_EQ(NormalizeName("宝\uFA10 ① Ａ 🚋"), "宝\uFA10 ① Ａ 🚋");
}

TEST(SplitLines, TakesEveryLineEnd) {
  EXPECT_THAT(SplitLines("a\nb\r\nc\rd\r\r\n\re"), ElementsAre("a", "b", "c", "d", "", "e"));
  EXPECT_EQ(CountLineBreaks("a\nb\r\nc\rd\r\r\n\re"), 5);
}

}  // namespace
}  // namespace hubline
