// Finding a feed's files, and refusing a feed that is unusable.
#include "core/gtfs/load_feed.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>

#include "core/gtfs/archive.h"
#include "tests/feeds/small_feed.h"
#include "tests/feeds/zip_bytes.h"
#include "tests/support/scratch_folder.h"

namespace hubline {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr const char* kCalls = "A 08:00:00, B 08:10:00";

class LoadFeedTest : public ::testing::Test, public SmallFeed {
 protected:
  std::filesystem::path WriteZip() {
    return folder.Write("feed.zip", ZipBytes(files, Packing::kDeflated));
  }

  void CopyInto(const std::string& prefix) {
    for (const auto& [name, content] : SmallFeed().files) files[prefix + name] = content;
  }

  ScratchFolder folder;
};

std::string Error(const absl::StatusOr<LoadedFeed>& loaded) {
  return std::string(loaded.status().message());
}

TEST_F(LoadFeedTest, ReadsAZip) {
  EXPECT_EQ(DescribeCalls(LoadFeed(WriteZip()).value().feed, "T"), kCalls);
}

TEST_F(LoadFeedTest, ReadsAZipInMemoryAndNamesItInErrors) {
  const std::string zip = ZipBytes(files, Packing::kDeflated);
  EXPECT_EQ(DescribeCalls(LoadFeedFromZipBytes(zip, "download").value().feed, "T"), kCalls);
  for (const std::string& bytes : {std::string(), std::string("<html>"), zip.substr(0, 300)}) {
    EXPECT_THAT(Error(LoadFeedFromZipBytes(bytes, "download")),
                HasSubstr("feed \"download\": not a zip"));
  }
}

TEST_F(LoadFeedTest, ChecksWhatItInflates) {
  constexpr size_t kChecksumBeforeName = 30;  // In the central directory.
  const std::string name = "stops.txt";
  std::string zip = ZipBytes(files, Packing::kDeflated);
  zip[zip.rfind(name) - kChecksumBeforeName] ^= 1;
  EXPECT_THAT(Error(LoadFeedFromZipBytes(zip, "")), HasSubstr("stops.txt cannot be read: CRC"));
  zip[zip.find(name) + name.size()] = '\x07';  // No kind of block starts so.
  EXPECT_THAT(Error(LoadFeedFromZipBytes(zip, "")), HasSubstr("packed data is damaged"));
}

TEST_F(LoadFeedTest, LooksInOneEnclosingFolder) {
  files = {{"__MACOSX/city/._stop_times.txt", "junk"}, {"README.txt", "junk"}};
  CopyInto("city/");
  EXPECT_EQ(DescribeCalls(Load().feed, "T"), kCalls);
  EXPECT_EQ(DescribeCalls(LoadFeed(WriteZip()).value().feed, "T"), kCalls);
  CopyInto("other/");
  EXPECT_THAT(Error(TryLoad()), HasSubstr("more than one feed"));
  CopyInto("");
  EXPECT_EQ(DescribeCalls(Load().feed, "T"), kCalls);
}

TEST_F(LoadFeedTest, FindsFilesInAnyLetterCaseUnlessThatIsAmbiguous) {
  files["Stops.TXT"] = files["stops.txt"];
  EXPECT_THAT(Error(LoadFeed(WriteZip())), HasSubstr("more than one file is named stops.txt"));
  files.erase("stops.txt");
  EXPECT_EQ(DescribeCalls(Load().feed, "T"), kCalls);
}

TEST_F(LoadFeedTest, ReadsASpreadsheetsExport) {
  files["stops.txt"] =
      "Stop_ID;Stop_Name;Stop_Lat;Stop_Lon\r\nA;Caf\xE9;48,1;11,5\r\nB;Pier, "
      "West;48,2;11,5\r\n;;;\r\n";
  const LoadedFeed loaded = Load();
  EXPECT_EQ(loaded.feed.stops[StopIndex(0)].name, "Café");
  EXPECT_EQ(loaded.feed.stops[StopIndex(1)].name, "Pier, West");
  EXPECT_EQ(loaded.feed.stops[StopIndex(1)].coordinates.value().latitude, 48.2);
  EXPECT_THAT(Problems(loaded), ::testing::ElementsAre(HasSubstr("read as windows-1252")));
}

TEST_F(LoadFeedTest, NamesAPathThatIsNoFeedInOneLine) {
  EXPECT_THAT(Error(LoadFeed(folder.path() / "no\nsuch.zip")),
              AllOf(HasSubstr("no\\nsuch.zip"), HasSubstr("No such file"), Not(HasSubstr("\n"))));
  EXPECT_THAT(Error(LoadFeed(folder.path())), HasSubstr("stop_times.txt is missing"));
  EXPECT_THAT(Error(LoadFeed(folder.Write("page.zip", "<html>Not found</html>"))),
              AllOf(HasSubstr("page.zip"), HasSubstr("not a zip")));
}

TEST_F(LoadFeedTest, RefusesADamagedZip) {
  std::string bytes = ZipBytes(files, Packing::kStored);
  EXPECT_THAT(Error(LoadFeed(folder.Write("cut.zip", bytes.substr(0, bytes.size() / 2)))),
              HasSubstr("cut short"));
  bytes[bytes.find("08:10:00")] = '1';
  EXPECT_THAT(Error(LoadFeed(folder.Write("bad.zip", bytes))),
              HasSubstr("stop_times.txt cannot be read: CRC"));
}

TEST_F(LoadFeedTest, RefusesAFileThatUnpacksPastTheLimit) {
  files["stops.txt"].resize(5000, '\n');
  EXPECT_THAT(Error(LoadFeed(WriteZip(), {.limits = {.max_file_bytes = 4999}})),
              HasSubstr("stops.txt unpacks to 5000 bytes, over the limit of 4999"));
  EXPECT_TRUE(LoadFeed(WriteZip(), {.limits = {.max_file_bytes = 5000}}).ok());
}

TEST_F(LoadFeedTest, NamesAMissingFile) {
  for (const auto& [name, content] : files) {
    SmallFeed without;
    without.files.erase(name);
    EXPECT_THAT(Error(without.TryLoad()), AllOf(HasSubstr(name), HasSubstr("missing")));
  }
}

TEST_F(LoadFeedTest, NamesAMissingColumn) {
  files["trips.txt"] = "route_id,trip_id\nR,T\n";
  EXPECT_THAT(Error(TryLoad()), HasSubstr("trips.txt: no column service_id"));
}

TEST_F(LoadFeedTest, RefusesATableThatDecidesWhatRunsIfItsHeaderIsUnusable) {
  for (const auto& [file, content, column] : std::vector<std::array<std::string, 3>>{
           {"calendar.txt", "service_id,mon,tue\nS,1,1\n", "monday"},
           {"calendar_dates.txt", "service_id,day,exception_type\nS,20260304,2\n", "date"},
           {"calendar_dates.txt", "S,20260304,2\n", "service_id"},
           {"frequencies.txt", "trip_id,start_time,end_time,headway\nT,8:00,9:00,600\n",
            "headway_secs"},
           {"transfers.txt", "from_stop_id,to_stop_id,type\nA,B,3\n", "transfer_type"},
           {"transfers.txt", "from_stop_id,to,transfer_type\nA,B,3\n", "to_stop_id"},
           {"stop_times.txt", "trip_id,stop_id,stop_sequence,time\nT,A,1,8:00\n",
            "departure_time"}}) {
    SmallFeed feed;
    feed.files["calendar_dates.txt"] = "service_id,date,exception_type\nS,20260307,1\n";
    feed.files[file] = content;
    EXPECT_THAT(Error(feed.TryLoad()), AllOf(HasSubstr(file), HasSubstr(": no column " + column)));
  }
  files["calendar_dates.txt"] = "PK\x03\x04";
  EXPECT_THAT(Error(TryLoad()), HasSubstr("calendar_dates.txt: the file is not CSV text"));
}

TEST_F(LoadFeedTest, ATableWithNoRowsDecidesNothing) {
  files["calendar_dates.txt"] = "service_id,date,exception_type\n";
  files["transfers.txt"] = "from_trip_id,to_trip_id,transfer_type";
  files["frequencies.txt"] = "\uFEFF\r\n";
  const LoadedFeed loaded = Load();
  EXPECT_EQ(DescribeCalls(loaded.feed, "T"), kCalls);
  EXPECT_THAT(Problems(loaded),
              ::testing::ElementsAre("frequencies.txt: file ignored: it is empty"));
}

TEST_F(LoadFeedTest, RefusesWhatIsNoZoneName) {
  for (const std::string& zone :
       std::vector<std::string>{"Mars/Olympus", "", "localtime", "Europe/../UTC"}) {
    files["agency.txt"] = "agency_name,agency_timezone\nTransit," + zone;
    EXPECT_THAT(Error(TryLoad()), HasSubstr("agency_timezone \"" + zone + "\" is not a name"));
  }
}

TEST_F(LoadFeedTest, NamesTheRootCauseWhenNoTripIsLeft) {
  files["calendar_dates.txt"] = "service_id,date,exception_type\nS,03/04/2026,1\n";
  files.erase("calendar.txt");
  EXPECT_THAT(Error(TryLoad()), AllOf(HasSubstr("no trip is usable"), HasSubstr("03/04/2026")));
  files["calendar_dates.txt"] = "service_id,date,exception_type\nS,20260304,2\n";
  EXPECT_THAT(Error(TryLoad()), HasSubstr("no trip runs on any date"));
}

TEST_F(LoadFeedTest, RefusesAFileThatIsStillBeingWritten) {
  const std::string& rows = files["stop_times.txt"];
  folder.Write("stop_times.txt", rows);
  const Archive archive = Archive::Open(folder.path()).value();
  EXPECT_EQ(archive.Read("stop_times.txt").value(), rows);
  for (const std::string& changed : {rows + "T,3,C,08:20:00,\n", rows.substr(0, 20)}) {
    folder.Write("stop_times.txt", changed);
    EXPECT_THAT(archive.Read("stop_times.txt").status().ToString(), HasSubstr("it changed while"));
  }
}

}  // namespace
}  // namespace hubline
