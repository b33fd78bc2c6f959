#include "server/state/log/format.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "tests/delay_log/fake_disk.h"
#include "tests/delay_log/list_keeper.h"

namespace hubline {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::SizeIs;

std::string Sample(const std::string& name) {
  const std::ifstream file(HUBLINE_LOG_SAMPLES "/" + name, std::ios::binary);
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

class LogFormat : public ::testing::Test {
 protected:
  // The sample's frames start at these offsets.
  static constexpr size_t kCheckpoint = 24;
  static constexpr size_t kFirstCommit = 74;
  static constexpr size_t kLastCommit = 109;
  static constexpr size_t kMark = 163;
  static constexpr uint64_t kFileId = 0x0123456789abcdef;

  ListKeeper Read(const std::string& content) {
    disk_.Put(kLogPath, content);
    return ListKeeper(disk_);
  }

  void ExpectDamageAt(size_t offset, const std::string& content) {
    ListKeeper keeper = Read(content);
    EXPECT_EQ(keeper.opened.code(), absl::StatusCode::kDataLoss);
    EXPECT_THAT(keeper.opened.ToString(), HasSubstr("\"state/delays.log\" is damaged at offset " +
                                                    std::to_string(offset) + ": "));
    EXPECT_THAT(keeper.records, IsEmpty());
    EXPECT_EQ(disk_.Content(kLogPath), content);
  }

  Records First(int count) const { return {records_.begin(), records_.begin() + count}; }

  FakeDisk disk_;
  const std::string sample_ = Sample("version_1");
  const Records records_ = {"saved", "state", "one", "two", "", std::string("\0\xff\n", 3)};
};

TEST_F(LogFormat, ReadsAndExtendsVersion1) {
  ListKeeper keeper = Read(sample_);
  EXPECT_EQ(keeper.records, records_);
  EXPECT_THAT(keeper.warnings, IsEmpty());
  ASSERT_EQ(keeper.Add("more"), absl::OkStatus());
  EXPECT_EQ(disk_.Content(kLogPath).substr(0, kMark), sample_.substr(0, kMark));
  EXPECT_EQ(ListKeeper(disk_).records, keeper.records);
}

TEST_F(LogFormat, WritesVersion1) {
  const std::vector<std::string_view> views(records_.begin(), records_.end());
  const std::span<const std::string_view> all(views);
  EXPECT_EQ(EncodeLogHeader(kFileId) + EncodeFrame(kFileId, kCheckpoint, all.first(2)) +
                EncodeFrame(kFileId, kFirstCommit, all.subspan(2, 1)) +
                EncodeFrame(kFileId, kLastCommit, all.last(3)) + EncodeEndMark(kFileId, kMark),
            sample_);
}

TEST_F(LogFormat, RefusesANewerVersion) {
  EXPECT_EQ(Read(Sample("version_2")).opened,
            absl::FailedPreconditionError(
                "the delay log \"state/delays.log\" has format version 2, and this program reads "
                "up to version 1. Use the newer Hubline that wrote it"));
}

TEST_F(LogFormat, RefusesAnotherKindOfFile) {
  EXPECT_EQ(Read("trip_id,service_date,stop_sequence\n").opened,
            absl::DataLossError("the delay log \"state/delays.log\" is damaged at offset 0: it "
                                "does not start as a delay log does. Move it away to start "
                                "without the updates in it"));
}

TEST_F(LogFormat, NoFlippedBitLosesARecordUnnoticed) {
  for (size_t bit = 0; bit < sample_.size() * 8; ++bit) {
    SCOPED_TRACE(bit);
    const size_t byte = bit / 8;
    std::string content = sample_;
    content[byte] = static_cast<char>(content[byte] ^ (1 << bit % 8));
    size_t frame = 0;
    for (const size_t start : {kCheckpoint, kFirstCommit, kLastCommit, kMark}) {
      if (start <= byte) frame = start;
    }
    if (frame == kMark) {
      EXPECT_EQ(Read(content).records, records_);
    } else {
      ExpectDamageAt(frame, content);
    }
  }
}

TEST_F(LogFormat, RefusesACutInTheCheckpoint) {
  for (size_t size = 0; size < kFirstCommit; ++size) {
    ExpectDamageAt(size < kCheckpoint ? 0 : kCheckpoint, sample_.substr(0, size));
  }
}

TEST_F(LogFormat, DropsACutCommitWholeAndGoesOn) {
  for (size_t size = kFirstCommit; size < sample_.size(); ++size) {
    SCOPED_TRACE(size);
    ListKeeper keeper = Read(sample_.substr(0, size));
    EXPECT_EQ(keeper.records, First(size < kLastCommit ? 2 : size < kMark ? 3 : 6));
    const bool between_frames = size == kFirstCommit || size == kLastCommit || size == kMark;
    EXPECT_THAT(keeper.warnings, SizeIs(between_frames ? 0 : 1));
    ASSERT_EQ(keeper.Add("more"), absl::OkStatus());
    ListKeeper next(disk_);
    EXPECT_EQ(next.records, keeper.records);
    EXPECT_THAT(next.warnings, IsEmpty());
  }
}

TEST_F(LogFormat, WarnsOnceOfBytesAfterTheEnd) {
  ListKeeper keeper = Read(sample_ + std::string(100, '\0'));
  EXPECT_EQ(keeper.records, records_);
  EXPECT_THAT(keeper.warnings,
              ElementsAre("the delay log \"state/delays.log\" has a torn tail, as an unfinished "
                          "write leaves: dropped 100 bytes at offset 187"));
  ListKeeper next(disk_);
  EXPECT_EQ(next.records, records_);
  EXPECT_THAT(next.warnings, IsEmpty());
}

TEST_F(LogFormat, RefusesAWipeThatReachesPastOneFrame) {
  std::string content = sample_.substr(0, kLastCommit - 2);
  content.resize(sample_.size());
  ExpectDamageAt(kFirstCommit, content);
}

TEST_F(LogFormat, RefusesACommitThatNeverReachedTheDisk) {
  std::string content = sample_;
  content.replace(kFirstCommit, kEndMarkBytes, EncodeEndMark(kFileId, kFirstCommit));
  ExpectDamageAt(kFirstCommit, content);
}

TEST_F(LogFormat, TakesNoFrameFromAnotherPlaceOrFile) {
  const std::vector<std::string_view> stray = {"stray"};
  for (const std::string& frame :
       {EncodeFrame(kFileId, kLastCommit, stray), EncodeFrame(kFileId + 1, kMark, stray)}) {
    ListKeeper keeper = Read(sample_.substr(0, kMark) + frame);
    EXPECT_EQ(keeper.records, records_);
    EXPECT_THAT(keeper.warnings, SizeIs(1));
  }
}

TEST_F(LogFormat, TakesATornRecordThatHoldsFramesForTorn) {
  const std::vector<std::string_view> copy = {sample_};
  std::string frame = EncodeFrame(kFileId, kMark, copy);
  frame.replace(0, 16, 16, '\0');
  EXPECT_EQ(Read(sample_.substr(0, kMark) + frame).records, records_);
}

}  // namespace
}  // namespace hubline
