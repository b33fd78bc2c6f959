// Where a feed's tables may lie, and what they may be called.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "tests/feeds/small_feed.h"
#include "tests/feeds/zip_bytes.h"
#include "tests/support/scratch_folder.h"

namespace hubline {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

using NamedFiles = std::map<std::string, std::string>;

constexpr const char* kLoaded = "A 08:00:00, B 08:10:00";

NamedFiles Tables(const std::string& folder = "", const std::string& extension = ".txt") {
  NamedFiles files;
  for (const auto& [name, content] : SmallFeed().files) {
    files[folder + absl::StrReplaceAll(name, {{".txt", extension}})] = content;
  }
  return files;
}

NamedFiles Joined(NamedFiles files, const NamedFiles& more) {
  files.insert(more.begin(), more.end());
  return files;
}

std::string Zipped(const NamedFiles& files) { return ZipBytes(files, Packing::kDeflated); }

std::string CallsOrError(const absl::StatusOr<LoadedFeed>& loaded) {
  return loaded.ok() ? DescribeCalls(loaded->feed, "T") : std::string(loaded.status().message());
}

void ExpectInZipAndFolder(const NamedFiles& files, const ::testing::Matcher<std::string>& outcome) {
  SCOPED_TRACE(files.begin()->first);
  EXPECT_THAT(CallsOrError(LoadFeedFromZipBytes(Zipped(files), "test")), outcome);
  SmallFeed folder;
  folder.files = files;
  EXPECT_THAT(CallsOrError(folder.TryLoad()), outcome);
}

TEST(Layouts, TablesMayHaveOtherExtensions) {
  for (const char* extension : {".csv", ".CSV", ".tsv", ".txt.txt", ".txt.csv"}) {
    ExpectInZipAndFolder(Tables("", extension), kLoaded);
  }
  ExpectInZipAndFolder(Joined(Tables(), {{"stops.csv", "an old copy"}}), kLoaded);
  ExpectInZipAndFolder(Joined(Tables("", ".csv"), {{"stops.tsv", "another"}}),
                       AllOf(HasSubstr("stops.csv"), HasSubstr("stops.tsv")));
}

TEST(Layouts, AnOptionalTableIsFoundUnderAnotherNameOrReported) {
  SmallFeed feed;
  feed.files["Calendar Dates.csv"] = "service_id,date,exception_type\nS,20260304,2\n";
  feed.files["transfers.xlsx"] = "PK";
  const LoadedFeed loaded = feed.Load();
  EXPECT_THAT(loaded.feed.services[ServiceIndex(0)].removed, ElementsAre(Date(2026, 3, 4)));
  EXPECT_THAT(Problems(loaded), ElementsAre(HasSubstr("\"transfers.xlsx\" is not read")));
}

TEST(Layouts, TablesMayLieDeepAmongLitter) {
  ExpectInZipAndFolder(Tables("export/2026/gtfs/"), kLoaded);
  ExpectInZipAndFolder(Joined(Tables("a/b/"), Tables("__MACOSX/a/b/")), kLoaded);
  ExpectInZipAndFolder(Joined(Tables("a/"), Tables("a/backup/")), kLoaded);
}

TEST(Layouts, TablesMayLieInAnInnerZip) {
  const std::string feed = Zipped(Tables("gtfs/", ".csv"));
  ExpectInZipAndFolder({{"data/feed.ZIP", feed}, {"__MACOSX/data/._feed.ZIP", "junk"}}, kLoaded);
  ExpectInZipAndFolder({{"outer.zip", Zipped({{"inner.zip", feed}})}}, kLoaded);
  ExpectInZipAndFolder({{"docs.zip", Zipped({{"terms.txt", "free"}})}, {"feed.zip", feed}},
                       kLoaded);
  ExpectInZipAndFolder(Joined(Tables(), {{"old.zip", "never opened"}}), kLoaded);
}

TEST(Layouts, SeveralFeedsAreNamedAndNoneIsChosen) {
  const auto both = AllOf(HasSubstr("more than one feed"), HasSubstr("bus"), HasSubstr("rail"));
  ExpectInZipAndFolder(Joined(Tables("bus/"), Tables("x/rail/")), both);
  ExpectInZipAndFolder({{"bus.zip", Zipped(Tables())}, {"rail.zip", Zipped(Tables())}}, both);
}

TEST(Layouts, WhatCannotBeReadIsNamed) {
  ExpectInZipAndFolder(Tables("", ".xlsx"), HasSubstr("\"stop_times.xlsx\" is not read"));
  ExpectInZipAndFolder({{"feed.7z", "7z"}}, HasSubstr("if \"feed.7z\" holds them, unpack it"));
  ExpectInZipAndFolder({{"feed.zip", "<html>"}},
                       HasSubstr("the inner zip \"feed.zip\": not a zip"));
}

TEST(Layouts, Deflate64IsNamedWithTheWayOut) {
  constexpr size_t kMethodBeforeName = 36;  // In the central directory.
  std::string zip = Zipped(Tables());
  zip[zip.rfind("stops.txt") - kMethodBeforeName] = 9;
  EXPECT_THAT(CallsOrError(LoadFeedFromZipBytes(zip, "test")),
              AllOf(HasSubstr("stops.txt is packed with Deflate64"), HasSubstr("unpack the zip")));
}

TEST(Layouts, ZipsWithinZipsCannotHideABomb) {
  NamedFiles bomb = Tables();
  bomb["stops.txt"].resize(17 << 20, '\n');
  const std::string stored = ZipBytes(bomb, Packing::kStored);
  EXPECT_THAT(CallsOrError(LoadFeedFromZipBytes(Zipped({{"a.zip", stored}}), "test")),
              HasSubstr("over the limit of 200 times"));

  // Each layer keeps within the limit, but the two together do not.
  std::string& stops = bomb["stops.txt"] = SmallFeed().files["stops.txt"];
  std::string block;
  for (int row = 0; block.size() < 40'000; ++row) absl::StrAppend(&block, row % 700, "\n");
  while (stops.size() < (17 << 20)) stops += block;
  const std::string inner = Zipped(bomb);
  ASSERT_LT(stops.size() / inner.size(), 200);
  EXPECT_THAT(CallsOrError(LoadFeedFromZipBytes(Zipped({{"a.zip", inner}}), "test")),
              AllOf(HasSubstr("stops.txt unpacks from"), HasSubstr("200 times")));

  std::string nest = Zipped(Tables());
  for (int depth = 0; depth < 17; ++depth) nest = Zipped({{"a.zip", nest}});
  EXPECT_THAT(CallsOrError(LoadFeedFromZipBytes(nest, "test")), HasSubstr("limit of 16"));
}

TEST(Layouts, LinksBetweenFoldersCountOnce) {
  const ScratchFolder folder;
  for (const auto& [name, content] : Tables("spring/")) folder.Write(name, content);
  std::filesystem::create_directory_symlink("spring", folder.path() / "current");
  std::filesystem::create_directory_symlink(".", folder.path() / "loop");
  EXPECT_EQ(CallsOrError(LoadFeed(folder.path())), kLoaded);
}

TEST(Layouts, ATableCountsUnderASlipOfItsName) {
  for (const char* name : {"calendar-dates.txt", "Calendar Dates.csv", "calendar_date.txt",
                           "calendar_dates (1).txt", "calendardates.txt"}) {
    SmallFeed feed;
    feed.files[name] = "service_id,date,exception_type\nS,20260304,2\n";
    EXPECT_EQ(feed.Load().feed.services[ServiceIndex(0)].removed.size(), 1) << name;
  }
}

}  // namespace
}  // namespace hubline
