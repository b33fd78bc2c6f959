// From bytes to a live timetable. An input is GTFS-Realtime messages, between which stand "\n##"
// and a byte that says who sends the next and how much later. The first comes at 07:00 on
// kTestDate.
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "core/engines/raptor/scan.h"
#include "core/notices/notice_sources.h"
#include "core/realtime/live_sources.h"
#include "core/text/printable.h"
#include "io/realtime/feed_message.h"
#include "tests/core/small_feed.h"
#include "tests/fuzz/require.h"
#include "tests/realtime/live_checks.h"

namespace hubline {
namespace {

// It has a loop, a night run, headways, a station, a seat link and a rule for one trip.
Feed FuzzedFeed() {
  Feed feed = SmallFeed({{"T", "A 08:00, B 08:10/08:12, P 08:20, C 08:20"},
                         {"U", "A 08:05, B 08:15/08:17, P 08:25, C 08:25"},
                         {"L", "C 08:25, Q 08:30, D 08:40, Q 08:50, A 09:00"},
                         {"N", "A 23:50, D 31:10"},
                         {"F", "B 00:00, D 00:10"}});
  AddStation(feed, "S", {"P", "Q", "R"});
  AddRoute(feed, "r", {"F", "L"});
  feed.trips[TripNamed(feed, "F")].frequencies.push_back({8 * kHour, 9 * kHour, 20 * kMinute});
  feed.seat_links.push_back({TripNamed(feed, "T"), TripNamed(feed, "L")});
  const StopIndex stop = FindOrAddStop(feed, "B");
  feed.change_rules.push_back({stop, stop, ChangeType::kTimed, {}, {.trip = TripNamed(feed, "U")}});
  return feed;
}

void RequireOk(const absl::Status& status) { Require(status.ok(), status.ToString()); }

void RequirePrintable(const std::string& text) {
  Require(Printable(text) == text, "what is reported is printable");
}

void CheckOutcome(const FeedMessage& message, const MessageOutcome& outcome) {
  if (outcome.ignored || outcome.passed_over) return;
  int64_t updates = 0;
  for (const FeedEntity& entity : message.entities) {
    updates += (entity.trip_update || entity.trip_modifications) && !entity.is_deleted ? 1 : 0;
  }
  Require(outcome.counts.matched + outcome.counts.refused == updates, "each update is counted");
  int64_t refusals = 0;
  for (const auto& [reason, count] : outcome.problem_counts)
    refusals += IsRefusal(reason) ? count : 0;
  Require(refusals == outcome.counts.refused, "each refusal has one reason");
  for (const UpdateProblem& problem : outcome.problems) {
    RequirePrintable(problem.trip_id);
    RequirePrintable(problem.detail);
  }
}

class FuzzedServer {
 public:
  explicit FuzzedServer(const std::shared_ptr<const Schedule>& schedule)
      : schedule_(schedule), sources_(schedule, {}, kLimits), timetable_(schedule) {}

  void Receive(std::string_view bytes, uint8_t control) {
    const int wait = control >> 2;
    now_ += wait * wait * kMinute;
    const Delivery delivery{std::string(1, static_cast<char>('a' + control % 4)), "", now_};
    if (bytes.empty()) {
      sources_.Expire(delivery.source).IgnoreError();
    } else if (const absl::StatusOr<FeedMessage> message = DecodeFeedMessage(bytes); message.ok()) {
      Push(delivery, *message);
    } else {
      RequirePrintable(std::string(message.status().message()));
    }
    sources_.DropFinished(now_);
    TimetableChanges changes = sources_.TakeChanges();
    changes.closures = notices_.TakeClosures();
    const TimetableUpdate update = timetable_.With(changes, now_);
    if (update.timetable) timetable_ = *update.timetable;
  }

  void Check() const {
    RequireOk(CheckLiveDays(timetable_));
    for (const char* text : {"pareto A D 07:30", "arrive_by B A 10:00"}) {
      const Search search = PrepareSearch(*schedule_, ParseQuestion(*schedule_, text), true);
      for (const Journey& journey : Scan(timetable_, search)) {
        RequireOk(CheckRides(timetable_, journey));
      }
    }
    LiveSources restored(schedule_, {}, kLimits);
    restored.Restore(sources_.Save());
    Require(restored.Save() == sources_.Save(), "restoring keeps every update");
    TimetableChanges changes = restored.TakeChanges();
    NoticeSources notices(schedule_, restored, /*alerts_close=*/true);
    notices.Restore(notices_.Save());
    Require(notices.Save() == notices_.Save(), "restoring keeps every notice");
    changes.closures = notices.TakeClosures();
    changes.least_sequence = 1;
    changes.last_activity = timetable_.LastActivity();
    Require(
        DumpLiveDays(*Timetable(schedule_).With(changes, 0).timetable) == DumpLiveDays(timetable_),
        "the timetable depends only on the updates in force");
  }

 private:
  // Low enough for a short input to reach.
  static constexpr SourceLimits kLimits{.sources = 3, .updates = 8, .added_runs = 4, .calls = 40};

  void Push(const Delivery& delivery, const FeedMessage& message) {
    // A coordinate that is no number does not even equal itself.
    const FeedMessage copy = message;  // NOLINT(performance-unnecessary-copy-initialization)
    Require(copy != message || DecodeFeedMessage(EncodeFeedMessage(message)).value() == message,
            "encoding loses nothing");
    const absl::StatusOr<MessageOutcome> outcome = notices_.Push(delivery, message);
    RequirePrintable(std::string(outcome.status().message()));
    if (outcome.ok()) CheckOutcome(message, *outcome);
  }

  std::shared_ptr<const Schedule> schedule_;
  LiveSources sources_;
  NoticeSources notices_{schedule_, sources_, /*alerts_close=*/true};
  Timetable timetable_;
  Time now_ = At("07:00");
};

void Fuzz(std::string_view input) {
  constexpr std::string_view kSeparator = "\n##";
  static const std::shared_ptr<const Schedule> schedule = BuildSchedule(FuzzedFeed());
  FuzzedServer server(schedule);
  uint8_t control = 0;
  while (true) {
    const size_t end = input.find(kSeparator);
    server.Receive(input.substr(0, end), control);
    if (end == std::string_view::npos || end + kSeparator.size() == input.size()) break;
    control = input[end + kSeparator.size()];
    input.remove_prefix(end + kSeparator.size() + 1);
  }
  server.Check();
}

}  // namespace
}  // namespace hubline

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  hubline::Fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}
