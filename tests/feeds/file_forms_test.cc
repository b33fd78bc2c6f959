// However its files were saved, a feed gives the same timetable.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/timetable/fingerprint.h"
#include "tests/feeds/encoded.h"
#include "tests/feeds/small_feed.h"
#include "tests/feeds/zip_bytes.h"

namespace hubline {
namespace {

using Row = std::vector<std::string>;
using Form = std::function<std::string(const std::string&)>;

// Every table and column that is read. No field holds a comma, and only é is beyond ASCII.
SmallFeed CleanFeed() {
  SmallFeed feed;
  feed.options.link_blocks = true;
  feed.files["feed_info.txt"] = "feed_lang,feed_version\nde,spring\n";
  feed.files["stops.txt"] =
      "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,platform_code\n"
      "A,Café,48.1,11.5,0,,\nB,Bridge,48.2,11.5,0,X,north\nC,Castle,48.201,11.5,0,X,\n"
      "X,Cross,48.2,11.5,1,,\nhall,,,,3,X,\n";
  feed.files["calendar_dates.txt"] = "service_id,date,exception_type\nS,20260304,2\n";
  feed.files["trips.txt"] =
      "route_id,service_id,trip_id,trip_headsign,trip_short_name,direction_id,block_id\n"
      "R,S,T,Bridge,first,0,b\nR,S,U,Café,,1,b\nR,S,F,,,,\n";
  feed.SetStopTimes(
      "T,1,A,08:00:00,08:01:00,0,1,0.5\nT,2,C,,,2,3,1.5\nT,300,B,08:10:00,08:10:00,1,0,4.5\n"
      "U,1,B,08:15:00,08:15:00,,,\nU,2,A,25:00:00,25:00:00,,,\n"
      "F,1,C,08:00:00,08:00:00,,,\nF,2,A,08:20:00,08:20:00,,,\n",
      ",pickup_type,drop_off_type,shape_dist_traveled");
  feed.files["frequencies.txt"] =
      "trip_id,start_time,end_time,headway_secs,exact_times\nF,08:00:00,09:00:00,300,1\n";
  feed.files["transfers.txt"] =
      "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,from_trip_id,"
      "to_trip_id\nB,C,2,300,R,,F\nX,X,3,,,,\n,,4,,,U,F\n";
  feed.files["pathways.txt"] =
      "from_stop_id,to_stop_id,is_bidirectional,traversal_time,length,stair_count\n"
      "B,hall,1,300,,\nhall,C,0,,20.5,\nC,hall,0,,,300\n";
  return feed;
}

Form Replacing(const std::vector<std::pair<std::string, std::string>>& replacements) {
  return [=](const std::string& text) { return absl::StrReplaceAll(text, replacements); };
}

Form EditingRows(const std::function<void(Row&, bool is_header)>& edit) {
  return [=](const std::string& text) {
    std::string result;
    for (const absl::string_view line : absl::StrSplit(text, '\n', absl::SkipEmpty())) {
      Row row = absl::StrSplit(line, ',');
      edit(row, result.empty());
      result += absl::StrJoin(row, ",") + "\n";
    }
    return result;
  };
}

Form SavedIn(const std::string& encoding, const std::string& mark = "") {
  return [=](const std::string& text) { return Encoded(mark + text, encoding); };
}

std::map<std::string, Form> Forms() {
  return {
      {"byte order mark", [](const std::string& text) { return "\uFEFF" + text; }},
      {"no last line end", [](const std::string& text) { return text.substr(0, text.size() - 1); }},
      {"Windows line ends", Replacing({{"\n", "\r\n"}})},
      {"old Mac line ends", Replacing({{"\n", "\r"}})},
      {"line ends converted twice", Replacing({{"\n", "\r\r\n"}})},
      {"padding", Replacing({{",", " ,\t"}, {"\n", "  \n "}})},
      {"blank rows", Replacing({{"\n", "\n\n,,\n"}})},
      {"long rows", Replacing({{"\n", ",,\n"}})},
      {"semicolons and decimal commas", Replacing({{",", ";"}, {".", ","}})},
      {"tabs", Replacing({{",", "\t"}})},
      {"accents as macOS stores them", Replacing({{"é", "e\u0301"}})},
      {"dates with slashes", Replacing({{"202603", "2026/03/"}})},
      {"dates with dashes", Replacing({{"202603", "2026-03-"}})},
      {"one-digit hours", Replacing({{",08:", ",8:"}})},
      {"numbers with a point",
       Replacing({{",300", ",300.0"}, {",2,", ",2.0,"}, {",3\n", ",3.0\n"}})},
      {"short rows", EditingRows([](Row& row, bool) {
         while (row.back().empty()) row.pop_back();
       })},
      {"all quoted", EditingRows([](Row& row, bool) {
         for (std::string& field : row) field.insert(0, 1, '"').push_back('"');
       })},
      {"columns reversed", EditingRows([](Row& row, bool) { std::ranges::reverse(row); })},
      {"header in capitals", EditingRows([](Row& row, bool is_header) {
         for (std::string& field : row) field = is_header ? absl::AsciiStrToUpper(field) : field;
       })},
      {"header in words", EditingRows([](Row& row, bool is_header) {
         for (std::string& field : row) {
           if (is_header) std::ranges::replace(field, '_', ' ');
         }
       })},
      {"an unknown column with stray quotes", EditingRows([](Row& row, bool is_header) {
         row.insert(row.begin() + 1, is_header ? "note" : "\"5 feet");
       })},
  };
}

uint64_t FingerprintOf(const LoadedFeed& loaded) {
  EXPECT_THAT(Problems(loaded), ::testing::IsEmpty());
  return Fingerprint(loaded.feed, {}, Date(), Date());
}

TEST(FileForms, AllGiveTheTimetableOfTheCleanFiles) {
  const LoadedFeed clean = CleanFeed().Load();
  ASSERT_EQ(DescribeSeatLinks(clean.feed), "T>U U>F");
  ASSERT_EQ(clean.feed.station_walks.size(), 2);
  for (const auto& [name, form] : Forms()) {
    SCOPED_TRACE(name);
    SmallFeed feed = CleanFeed();
    for (auto& [file, content] : feed.files) content = form(content);
    ASSERT_NE(feed.files, CleanFeed().files);
    EXPECT_EQ(FingerprintOf(feed.Load()), FingerprintOf(clean));
  }
}

TEST(FileForms, SoDoOtherEncodingsWhichAreReported) {
  const uint64_t clean = FingerprintOf(CleanFeed().Load());
  for (const Form& form : {SavedIn("ISO-8859-1"), SavedIn("UTF-16LE", "\uFEFF"),
                           SavedIn("UTF-16BE", "\uFEFF"), SavedIn("UTF-16LE")}) {
    SmallFeed feed = CleanFeed();
    for (auto& [file, content] : feed.files) content = form(content);
    const LoadedFeed loaded = feed.Load();
    EXPECT_EQ(Fingerprint(loaded.feed, {}, Date(), Date()), clean);
    EXPECT_THAT(Problems(loaded), ::testing::Each(::testing::HasSubstr("text converted")));
    EXPECT_THAT(Problems(loaded), ::testing::Contains(::testing::StartsWith("stops.txt")));
  }
}

TEST(FileForms, SoDoesAZipWithAnEnclosingFolderAndUnknownFiles) {
  const SmallFeed clean = CleanFeed();
  std::map<std::string, std::string> files = {{"city/notes.txt", "\x01\x02"}};
  for (const auto& [name, content] : clean.files) files["city/" + name] = content;
  const LoadedFeed loaded =
      LoadFeedFromZipBytes(ZipBytes(files, Packing::kDeflated), "test", clean.options).value();
  EXPECT_EQ(FingerprintOf(loaded), FingerprintOf(clean.Load()));
}

TEST(FileForms, RowsAboveTheHeaderAreReportedAndCostNothing) {
  const uint64_t clean = FingerprintOf(CleanFeed().Load());
  for (const auto& [file, content] : CleanFeed().files) {
    SmallFeed feed = CleanFeed();
    feed.files[file] = "Spring timetable; draft\n\nstop_id,route_id\n" + content;
    const LoadedFeed loaded = feed.Load();
    EXPECT_EQ(Fingerprint(loaded.feed, {}, Date(), Date()), clean) << file;
    EXPECT_THAT(Problems(loaded),
                ::testing::ElementsAre(file + " line 1: rows ignored: they stand above the header "
                                              "(the header is on line 4)"));
  }
}

TEST(FileForms, AnAmbiguousValueIsNamed) {
  for (const auto& [clean, saved] : std::map<std::string, std::string>{
           {"20260304", "03/04/2026"}, {"300", "1.000"}, {"08:15:00", "8:15 PM"}}) {
    SmallFeed feed = CleanFeed();
    for (auto& [file, content] : feed.files) content = Replacing({{clean, saved}})(content);
    EXPECT_THAT(Problems(feed.Load()), ::testing::Contains(::testing::HasSubstr(saved)));
  }
}

}  // namespace
}  // namespace hubline
