// The delay log's records, and the state machine that applies them.
#include "server/state/live/live_state.h"

#include <any>
#include <random>
#include <utility>

#include "absl/strings/str_cat.h"
#include "io/realtime/feed_message.h"
#include "server/state/log/file_log.h"
#include "tests/realtime/live_checks.h"
#include "tests/realtime/live_fixture.h"
#include "tests/support/scratch_folder.h"

namespace hubline {
namespace {

// A server without its ports.
struct LoggedState {
  explicit LoggedState(const std::filesystem::path& folder, uint64_t compact_after = 1 << 20)
      : log(OpenFileLog(folder, state.Machine(),
                        {.min_tail_bytes = compact_after, .tail_factor = 0})
                .value()) {}

  ApplyResult AppendBytes(const std::string& bytes) {
    ApplyResult result;
    EXPECT_TRUE(log->Append(bytes, [&] { result = state.Apply(DecodeRecord(bytes)); }).ok());
    return result;
  }

  ApplyResult Append(Time time, LogRecord::Content content) {
    return AppendBytes(EncodeRecord({time, timetable()->sequence(), std::move(content)}));
  }

  std::shared_ptr<const Timetable> timetable() const { return dispatcher->planner()->timetable(); }

  std::unique_ptr<Dispatcher> dispatcher = StartDispatcher(BuildSchedule(TwoTrips()), At("07:00"));
  LiveState state{*dispatcher};
  std::unique_ptr<DelayLog> log;
};

SourceMessage MessageFrom(const std::string& source, std::vector<TripUpdate> updates, Time time) {
  return {source, "", Snapshot(std::move(updates), time)};
}

LogRecord::Content RandomRecord(const Dispatcher& dispatcher, Time time, std::mt19937& dice) {
  const std::string trip = dice() % 2 == 0 ? "T" : "U";
  const auto seconds = static_cast<Seconds>(dice() % 600) - 60;
  const std::vector<SourceStatus> sources = dispatcher.Sources();
  if (dice() % 8 == 0 && !sources.empty()) {
    const SourceStatus& source = sources[dice() % sources.size()];
    return SourceExpiry{source.name, source.received_at};
  }
  if (dice() % 2 == 0) {
    std::vector<TripUpdate> updates = {Delayed(trip, seconds), Delayed("ghost", 0)};
    if (dice() % 2 == 0) updates.push_back(NewRun("N"));
    return MessageFrom(absl::StrCat("source", dice() % 3), std::move(updates), time);
  }
  DelayReport report = Late(trip, static_cast<uint32_t>(1 + dice() % 5), seconds);
  report.action = static_cast<ReportAction>(dice() % 4);
  if (dice() % 4 == 0) report.call = std::string("C");
  if (dice() % 4 == 0) report.start_time = trip == "T" ? 8 * kHour : 9 * kHour;
  return ReportBatch{{report}};
}

TEST(LoggedUpdates, ReplayAfterAnyRecordGivesTheSameStateWithOrWithoutCheckpoints) {
  for (const uint64_t compact_after : {0, 300, 1 << 20}) {
    SCOPED_TRACE(compact_after);
    const ScratchFolder kept_folder;
    const ScratchFolder restarted_folder;
    LoggedState kept(kept_folder.path());
    std::mt19937 dice(1);
    for (Time time = At("07:00"); time < At("07:40"); time += kMinute) {
      LoggedState restarted(restarted_folder.path(), compact_after);
      ASSERT_EQ(restarted.state.fault(), absl::OkStatus());
      ASSERT_EQ(DumpLiveDays(*restarted.timetable()), DumpLiveDays(*kept.timetable()));
      ASSERT_EQ(restarted.timetable()->LastActivity(), kept.timetable()->LastActivity());
      ASSERT_EQ(restarted.timetable()->sequence(), kept.timetable()->sequence());
      ASSERT_EQ(restarted.dispatcher->Sources(), kept.dispatcher->Sources());
      const LogRecord::Content content = RandomRecord(*kept.dispatcher, time, dice);
      ASSERT_EQ(restarted.Append(time, content).status(), kept.Append(time, content).status());
    }
    EXPECT_GT(kept.timetable()->sequence(), 15);
  }
}

TEST(LoggedUpdates, ExpiryThatALaterMessageOvertookChangesNothing) {
  const ScratchFolder folder;
  LoggedState logged(folder.path());
  const Time first = At("07:00");
  const Time second = At("07:11");
  ASSERT_TRUE(logged.Append(first, MessageFrom("feed", {Delayed("T", 60)}, first)).ok());
  ASSERT_TRUE(logged.Append(second, MessageFrom("feed", {Delayed("T", 60)}, second)).ok());
  EXPECT_TRUE(absl::IsAborted(logged.Append(second, SourceExpiry{"feed", first}).status()));
  EXPECT_EQ(logged.timetable()->CountDelayedRuns(), 1);
  EXPECT_TRUE(logged.Append(At("07:22"), SourceExpiry{"feed", second}).ok());
  EXPECT_EQ(logged.timetable()->CountDelayedRuns(), 0);
}

TEST(LoggedUpdates, BadMessageIsOnlyRefusedButABadRecordStopsAll) {
  const ScratchFolder folder;
  LoggedState logged(folder.path());
  std::string record = EncodeRecord({At("07:00"), 0, MessageFrom("feed", {}, At("07:00"))});
  const std::string message = EncodeFeedMessage(Snapshot({}, At("07:00")));
  record.replace(record.find(message), message.size(), message.size(), '<');
  EXPECT_FALSE(logged.AppendBytes(record).ok());
  EXPECT_EQ(logged.state.fault(), absl::OkStatus());

  EXPECT_TRUE(absl::IsDataLoss(logged.AppendBytes("\x08\x01").status()));
  EXPECT_FALSE(logged.Append(At("07:00"), ReportBatch{{Late("T", 1, 60)}}).ok());
  EXPECT_THAT(std::string(logged.state.fault().message()), testing::HasSubstr("record 2 "));
  EXPECT_EQ(logged.timetable()->sequence(), 0);
}

// State folders outlive releases, so these bytes must keep their meaning.
TEST(LoggedUpdates, RecordOfVersion1KeepsItsMeaning) {
  const std::string bytes =
      "\x08\x01\x10\x05\x18\x07\x22\x0F\x0A\x0D\x08\x01\x12\x01T\x18\xC8\xC0\x02\x28\x01\x38\x78";
  EXPECT_EQ(EncodeRecord(DecodeRecord(bytes).value()),
            EncodeRecord({5, 7, ReportBatch{{Late("T", 1, 60)}}}));
}

}  // namespace
}  // namespace hubline
