#include "server/api/watches.h"

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "server/api/legs.h"
#include "server/api/min_version.h"
#include "server/api/replies.h"
#include "server/api/watch_request.h"
#include "server/state/live/live_state.h"

namespace hubline {
namespace {

constexpr absl::Duration kWatchPace = absl::Milliseconds(200);

v1::DisruptionKind ToMessage(DisruptionKind kind) {
  switch (kind) {
    case DisruptionKind::kCancelled:
      return v1::DISRUPTION_KIND_CANCELLED;
    case DisruptionKind::kSkippedStop:
      return v1::DISRUPTION_KIND_SKIPPED_STOP;
    case DisruptionKind::kMissed:
      return v1::DISRUPTION_KIND_MISSED;
    case DisruptionKind::kMovedPlatform:
      return v1::DISRUPTION_KIND_MOVED_PLATFORM;
  }
  return v1::DISRUPTION_KIND_UNSPECIFIED;
}

// One stream's journey, and what the stream has said of it. It holds no timetable between looks.
class WatchReporter {
 public:
  WatchReporter(const v1::Journey& asked, WatchQuery query)
      : query_(std::move(query)), watch_(query_.journey) {
    for (const int leg : query_.leg_indices) {
      const v1::Run& run = asked.legs(leg).ride().run();
      v1::Run& kept = runs_.emplace_back();
      kept.set_trip_id(run.trip_id());
      kept.set_service_date(run.service_date());
      kept.set_start_time(run.start_time());
    }
  }

  // About what it keeps of the request. Each id is held up to three times.
  int64_t CountBytes() const {
    size_t bytes = 0;
    for (const WatchedRide& ride : query_.journey.rides) {
      bytes += sizeof ride + ride.trip_id.size() + ride.route_id.size() +
               ride.boarding.stop_id.size() + ride.alighting.stop_id.size();
    }
    return static_cast<int64_t>(3 * bytes);
  }

  // Nothing if there is no news.
  absl::StatusOr<std::optional<v1::WatchJourneyResponse>> Look(const Timetable& timetable, Time now,
                                                               const Interrupt& interrupt) {
    std::optional<v1::WatchJourneyResponse> news;
    if (VersionOf(timetable) == version_ && now < next_look_) return news;
    if (now == searched_at_) return news;
    ASSIGN_OR_RETURN(const Outlook outlook,
                     watch_.Look(timetable, now, query_.options.limits, interrupt));
    version_ = VersionOf(timetable);
    next_look_ = outlook.next_look;
    if (outlook.disruption) searched_at_ = now;

    v1::WatchJourneyResponse message;
    WriteOutlook(outlook, timetable, message);
    std::string content = message.SerializeAsString();
    if (content == last_content_) return news;
    last_content_ = std::move(content);
    WriteVersion(version_, *message.mutable_version());
    news = std::move(message);
    return news;
  }

 private:
  void WriteOutlook(const Outlook& outlook, const Timetable& timetable,
                    v1::WatchJourneyResponse& message) const {
    const bool with_calls = query_.options.include_intermediate_calls;
    message.set_state(v1::WATCH_STATE_OVER);
    if (outlook.journey) {
      message.set_state(v1::WATCH_STATE_HOLDS);
      WriteJourney(*outlook.journey, timetable, with_calls, *message.mutable_journey());
    }
    if (outlook.disruption) {
      message.set_state(v1::WATCH_STATE_BROKEN);
      WriteDisruption(*outlook.disruption, *message.mutable_disruption());
    }
    if (outlook.alternative) {
      WriteJourney(*outlook.alternative, timetable, with_calls, *message.mutable_alternative());
    }
  }

  void WriteDisruption(const Disruption& disruption, v1::Disruption& message) const {
    const WatchedRide& ride = query_.journey.rides[disruption.ride];
    message.set_kind(ToMessage(disruption.kind));
    message.set_leg_index(query_.leg_indices[disruption.ride]);
    *message.mutable_run() = runs_[disruption.ride];
    message.set_stop_id((disruption.at_alighting ? ride.alighting : ride.boarding).stop_id);
  }

  const WatchQuery query_;
  std::vector<v1::Run> runs_;  // Of its rides, as the caller spelled them.
  JourneyWatch watch_;
  Time searched_at_ = 0;  // It seeks an alternative at most once in each second.

  // Of the last look.
  VersionId version_;
  Time next_look_ = 0;
  std::string last_content_;  // The last message, without its version.
};

}  // namespace

absl::Status Watches::WatchJourney(v1::WatchJourneyRequest& request, Ticket& ticket,
                                   Send<v1::WatchJourneyResponse> send) const {
  const absl::Duration age_allowed = AgeAllowed(false, request.options().max_staleness());
  ASSIGN_OR_RETURN(std::shared_ptr<const Planner> planner,
                   AwaitPlanner(lifecycle_, request.options(), ticket));
  ASSIGN_OR_RETURN(WatchQuery query,
                   ReadWatch(request, planner->schedule(), planner->default_limits()));
  planner.reset();
  WatchReporter reporter(request.journey(), std::move(query));
  v1::WatchJourneyRequest().Swap(&request);
  RETURN_IF_ERROR(ticket.HoldRequest(reporter.CountBytes()));

  const Interrupt interrupt = ticket.PaceInBackground();
  while (true) {
    const auto news = reporter.Look(*lifecycle_.planner()->timetable(),
                                    absl::ToUnixSeconds(clock_.Now()), interrupt);
    ticket.Rest();
    if (!news.ok()) return ticket.Explain(news.status());
    if (const std::optional<v1::WatchJourneyResponse>& message = *news) {
      if (!send(*message)) return WhyGone(ticket);
      if (message->state() == v1::WATCH_STATE_OVER) return absl::OkStatus();
    }
    absl::SleepFor(kWatchPace);
    absl::Status wanted = lifecycle_.CheckStillWanted(ticket);
    wanted.Update(lifecycle_.CheckLive(age_allowed));
    if (!wanted.ok()) return wanted;
  }
}

}  // namespace hubline
