// WatchJourney, which streams the news about one journey.
//
// A watch polls for a new timetable version, and is never notified. So updates never wait for
// watches, and nothing queues up for a slow reader: after a blocked write, the watch sees the
// newest version.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "core/watch/journey_watch.h"
#include "hubline/v1/journey_service.pb.h"
#include "server/api/legs.h"
#include "server/api/methods.h"
#include "server/api/replies.h"
#include "server/api/request_reader.h"
#include "server/state/live/live_state.h"

namespace hubline {
namespace {

constexpr int kMaxWatchedRides = 100;
constexpr absl::Duration kWatchPace = absl::Milliseconds(200);

struct WatchQuery {
  WatchedJourney journey;
  std::vector<int> leg_indices;  // Of each ride, in the request's journey.
  AskedOptions options;
};

WatchedCall ReadWatchedCall(const std::string& field, const v1::Call& call, const char* event,
                            const v1::CallTime& time, RequestReader& reader) {
  if (call.stop().id().empty()) reader.Refuse(MissingField(field + ".stop.id"));
  return {
      .stop_id = call.stop().id(),
      .sequence = call.stop_sequence(),
      .scheduled = reader.ReadTime(absl::StrCat(field, ".", event, ".scheduled_time"),
                                   time.has_scheduled_time(), time.scheduled_time(), Round::kUp),
      .expected = reader.ReadTime(absl::StrCat(field, ".", event, ".expected_time"),
                                  time.has_expected_time(), time.expected_time(), Round::kUp)};
}

WatchedRide ReadWatchedRide(const std::string& field, const v1::Ride& ride, RequestReader& reader) {
  absl::StatusOr<DelayReport> run = ReadRun(field + ".run", ride.run());
  reader.Refuse(run.status());
  if (!run.ok()) return {};
  return {.trip_id = std::move(run->trip_id),
          .date = run->service_date,
          .start_time = run->start_time,
          .route_id = ride.route().id(),
          .added = ride.added(),
          .stays_seated = ride.stays_seated(),
          .boarding = ReadWatchedCall(field + ".boarding", ride.boarding(), "departure",
                                      ride.boarding().departure(), reader),
          .alighting = ReadWatchedCall(field + ".alighting", ride.alighting(), "arrival",
                                       ride.alighting().arrival(), reader)};
}

// An end of the journey. A walk from or to a place that is no stop is left out.
struct WatchedEnd {
  std::string stop_id;
  Time time = 0;
};

WatchedEnd ReadWatchedEnd(const v1::WatchJourneyRequest& request, Direction direction,
                          RequestReader& reader) {
  const v1::Journey& journey = request.journey();
  const bool start = direction == Direction::kForward;
  const std::string name = start ? "origin" : "destination";
  const v1::Leg& leg = journey.legs(start ? 0 : journey.legs_size() - 1);
  const v1::Stop& outer = start ? leg.origin() : leg.destination();

  WatchedEnd end{.stop_id = outer.id()};
  std::string field = absl::StrCat(start ? "the first" : "the last", " leg's ", name, ".id");
  if (start ? request.has_origin() : request.has_destination()) {
    end.stop_id = (start ? request.origin() : request.destination()).stop_id();
    field = name + ".stop_id";
  } else if (leg.has_walk() && outer.id().empty()) {
    end.stop_id = (start ? leg.destination() : leg.origin()).id();
    reader.ReadStop("the stop of the walk at the " + name, end.stop_id);
    end.time = reader.ReadTime("the time of the walk at the " + name, /*present=*/true,
                               start ? leg.arrival_time() : leg.departure_time(), Round::kUp);
    return end;
  }
  reader.ReadStop(field, end.stop_id);
  end.time = start ? reader.ReadTime("journey.departure_time", journey.has_departure_time(),
                                     journey.departure_time(), Round::kUp)
                   : reader.ReadTime("journey.arrival_time", journey.has_arrival_time(),
                                     journey.arrival_time(), Round::kUp);
  return end;
}

// The journey may come from another schedule, so only its two places must be in this one.
absl::StatusOr<WatchQuery> ReadWatch(const v1::WatchJourneyRequest& request,
                                     const Schedule& schedule, const Limits& defaults) {
  if (!request.has_journey()) return MissingField("journey");
  const v1::Journey& journey = request.journey();
  const auto rides = std::count_if(journey.legs().begin(), journey.legs().end(),
                                   [](const v1::Leg& leg) { return leg.has_ride(); });
  if (rides < 1 || rides > kMaxWatchedRides) {
    return InvalidField("journey.legs has ", rides, " rides, but must have 1 to ",
                        kMaxWatchedRides);
  }

  RequestReader reader(schedule);
  WatchQuery query;
  WatchedJourney& watched = query.journey;
  WatchedEnd origin = ReadWatchedEnd(request, Direction::kForward, reader);
  WatchedEnd destination = ReadWatchedEnd(request, Direction::kBackward, reader);
  watched.origin = std::move(origin.stop_id);
  watched.destination = std::move(destination.stop_id);
  watched.departure = origin.time;
  watched.arrival = destination.time;
  watched.earliest_departure = request.has_earliest_departure_time()
                                   ? reader.ReadTime("earliest_departure_time", /*present=*/true,
                                                     request.earliest_departure_time(), Round::kUp)
                                   : watched.departure;
  for (int i = 0; i < journey.legs_size(); ++i) {
    if (!journey.legs(i).has_ride()) continue;
    query.leg_indices.push_back(i);
    watched.rides.push_back(ReadWatchedRide(absl::StrCat("journey.legs[", i, "].ride"),
                                            journey.legs(i).ride(), reader));
  }
  query.options = reader.ReadOptions(request.options(), defaults);
  if (query.options.plan.schedule_only) {
    reader.Refuse(InvalidField("options.schedule_only must be false: it leaves nothing to watch"));
  }
  if (query.options.restrictions != Restrictions()) {
    reader.Refuse(
        InvalidField("options.restrictions must be empty: an alternative cannot keep to "
                     "them, so watch without and plan anew if the journey breaks"));
  }
  RETURN_IF_ERROR(reader.status());
  return query;
}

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

// One stream's journey, and the last message sent about it. Holds no timetable between calls.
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

  // Estimates the memory kept from the request. Each id is stored up to three times.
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
    if (VersionOf(timetable) == version_ && now < next_look_) return std::nullopt;
    if (now == searched_at_) return std::nullopt;
    ASSIGN_OR_RETURN(const Outlook outlook,
                     watch_.Look(timetable, now, query_.options.limits, interrupt));
    version_ = VersionOf(timetable);
    next_look_ = outlook.next_look;
    if (outlook.disruption) searched_at_ = now;

    v1::WatchJourneyResponse message;
    WriteOutlook(outlook, timetable, message);
    std::string content = message.SerializeAsString();
    if (content == last_content_) return std::nullopt;
    last_content_ = std::move(content);
    WriteVersion(version_, *message.mutable_version());
    return std::optional(std::move(message));
  }

 private:
  void WriteOutlook(const Outlook& outlook, const Timetable& timetable,
                    v1::WatchJourneyResponse& message) const {
    const LegDetails& details = query_.options.details;
    message.set_state(v1::WATCH_STATE_OVER);
    if (outlook.journey) {
      message.set_state(v1::WATCH_STATE_HOLDS);
      WriteJourney(*outlook.journey, timetable, details, *message.mutable_journey());
    }
    if (outlook.disruption) {
      message.set_state(v1::WATCH_STATE_BROKEN);
      WriteDisruption(*outlook.disruption, *message.mutable_disruption());
    }
    if (outlook.alternative) {
      WriteJourney(*outlook.alternative, timetable, details, *message.mutable_alternative());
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

// Returns once the journey is over, the caller has gone or the server stops. That can take hours,
// so it empties the request to free its memory.
absl::Status WatchJourney(const ServerParts& parts, v1::WatchJourneyRequest& request,
                          Ticket& ticket, Send<v1::WatchJourneyResponse> send) {
  const absl::Duration age_allowed = AgeAllowed(false, request.options().max_staleness());
  ASSIGN_OR_RETURN(std::shared_ptr<const Planner> planner,
                   AwaitPlanner(parts, request.options(), ticket));
  ASSIGN_OR_RETURN(WatchQuery query,
                   ReadWatch(request, planner->schedule(), planner->default_limits()));
  planner.reset();
  WatchReporter reporter(request.journey(), std::move(query));
  v1::WatchJourneyRequest().Swap(&request);
  RETURN_IF_ERROR(ticket.HoldRequest(reporter.CountBytes()));

  const Interrupt interrupt = ticket.PaceInBackground();
  while (true) {
    const auto news =
        reporter.Look(*parts.lifecycle.planner()->timetable(), parts.clock.UnixNow(), interrupt);
    ticket.Rest();
    if (!news.ok()) return ticket.Explain(news.status());
    if (const std::optional<v1::WatchJourneyResponse>& message = *news) {
      if (!send(*message)) return WhyGone(ticket);
      if (message->state() == v1::WATCH_STATE_OVER) return absl::OkStatus();
    }
    absl::SleepFor(kWatchPace);
    RETURN_IF_ERROR(parts.lifecycle.CheckStillWanted(ticket));
    RETURN_IF_ERROR(parts.lifecycle.CheckLive(age_allowed));
  }
}

}  // namespace

void AddWatchMethod(const Binder& api) {
  api.Bind(WatchJourney, {.places = &api.parts.capacity.watches});
}

}  // namespace hubline
