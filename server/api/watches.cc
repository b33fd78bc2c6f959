// GetJourney, and WatchJourney, which streams the news about one journey.
//
// A watch polls for a new timetable version, and is never notified. So updates never wait for
// watches, and nothing queues up for a slow reader: after a blocked write, the watch sees the
// newest version.

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "core/engines/raptor/scan.h"
#include "core/watch/journey_watch.h"
#include "hubline/v1/journey_service.pb.h"
#include "server/api/fares.h"
#include "server/api/legs.h"
#include "server/api/methods.h"
#include "server/api/notice_writer.h"
#include "server/api/replies.h"
#include "server/api/request_reader.h"
#include "server/api/watch_query.h"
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
    case DisruptionKind::kRestricted:
      return v1::DISRUPTION_KIND_RESTRICTED;
  }
  return v1::DISRUPTION_KIND_UNSPECIFIED;
}

// That a position has grown older is no news.
v1::WatchJourneyResponse WithoutAges(v1::WatchJourneyResponse message) {
  for (v1::Journey* way : {message.mutable_journey(), message.mutable_alternative()}) {
    for (v1::Leg& leg : *way->mutable_legs()) {
      if (leg.ride().has_vehicle()) leg.mutable_ride()->mutable_vehicle()->clear_age();
    }
  }
  return message;
}

// One stream's journey, and the last message sent about it. Holds no timetable between calls.
class WatchReporter {
 public:
  WatchReporter(const ServerParts& parts, WatchQuery query)
      : parts_(parts), query_(std::move(query)), watch_(query_.journey) {}

  // Estimates the memory kept from the request. Each id is stored up to three times.
  int64_t CountBytes() const {
    size_t bytes = 0;
    for (const WatchedRide& ride : query_.journey.rides) {
      bytes += sizeof ride + ride.trip_id.size() + ride.route_id.size() +
               ride.boarding.stop_id.size() + ride.alighting.stop_id.size();
    }
    return static_cast<int64_t>(3 * bytes + 2 * query_.terms.SpaceUsedLong());
  }

  // Nothing if there is no news.
  absl::StatusOr<std::optional<v1::WatchJourneyResponse>> Look(const Planner& planner, Time now,
                                                               const Interrupt& interrupt) {
    const std::shared_ptr<const Timetable> live = planner.timetable();
    const Timetable& timetable = *live;
    NoticeWriter notices(parts_, query_.details);
    if (VersionOf(timetable) == version_ && now < next_look_ && !HasChanged(notices.notices())) {
      return std::nullopt;
    }
    if (now == searched_at_) return std::nullopt;
    if (!terms_ || VersionOf(timetable).fingerprint != version_.fingerprint) {
      ASSIGN_OR_RETURN(terms_, ResolveTerms(query_.terms, planner));
    }
    ASSIGN_OR_RETURN(const Outlook outlook, watch_.Look(timetable, now, *terms_, interrupt));
    version_ = VersionOf(timetable);
    next_look_ = outlook.next_look;
    alerts_ = notices.notices().alerts;
    vehicles_ = notices.notices().vehicles;
    if (outlook.has_searched) searched_at_ = now;

    v1::WatchJourneyResponse message;
    WriteOutlook(outlook, timetable, message);
    if (outlook.journey) {
      notices.AddToJourney(*outlook.journey, timetable, query_.details, *message.mutable_journey());
    }
    if (outlook.alternative) {
      notices.AddToJourney(*outlook.alternative, timetable, query_.details,
                           *message.mutable_alternative());
    }
    std::string content = WithoutAges(message).SerializeAsString();
    if (content == last_content_) return std::nullopt;
    last_content_ = std::move(content);
    WriteVersion(version_, *message.mutable_version());
    return std::optional(std::move(message));
  }

 private:
  bool HasChanged(const Notices& notices) const {
    return (query_.details.alerts && notices.alerts != alerts_.lock()) ||
           (query_.details.vehicles && notices.vehicles != vehicles_.lock());
  }

  void WriteOutlook(const Outlook& outlook, const Timetable& timetable,
                    v1::WatchJourneyResponse& message) const {
    message.set_state(v1::WATCH_STATE_OVER);
    if (outlook.journey) {
      message.set_state(v1::WATCH_STATE_HOLDS);
      WriteWay(outlook, *outlook.journey, timetable, *message.mutable_journey());
    }
    if (outlook.disruption) {
      message.set_state(v1::WATCH_STATE_BROKEN);
      WriteDisruption(*outlook.disruption, *message.mutable_disruption());
    }
    if (outlook.alternative) {
      WriteWay(outlook, *outlook.alternative, timetable, *message.mutable_alternative());
    }
  }

  bool StartsWithFirstBoarding(const v1::Journey& way) const {
    const auto leg = std::ranges::find_if(way.legs(), &v1::Leg::has_ride);
    if (leg == way.legs().end() || query_.journey.rides.empty()) return false;
    const WatchedRide& first = query_.journey.rides.front();
    return leg->ride().run().trip_id() == first.trip_id &&
           leg->ride().boarding().stop_sequence() == first.boarding.sequence;
  }

  // Its id stands for the rest of the way, so that it can be watched in turn.
  void WriteWay(const Outlook& outlook, const Journey& way, const Timetable& timetable,
                v1::Journey& message) const {
    WriteJourney(way, timetable, query_.details, message);
    AskedTerms rest = query_.terms;
    if (!outlook.start_at_origin && !StartsWithFirstBoarding(message)) SetFollowsEarlierRides(rest);
    if (FollowsEarlierRides(rest)) WithholdFare(message);
    if (!outlook.start_at_origin) rest.mutable_origin()->set_stop_id(message.legs(0).origin().id());
    // A journey that leaves at that very time needs no word of it, and so keeps its id.
    rest.clear_departure_time();
    if (outlook.ready_from && (!outlook.start_at_origin || *outlook.ready_from != way.departure)) {
      rest.mutable_departure_time()->set_seconds(*outlook.ready_from);
    }
    if (!outlook.start_at_origin && way.rides.empty()) {
      *rest.mutable_origin_walking() = rest.destination_walking();  // Only the last walk is left.
    }
    if (outlook.vias_passed > 0) {
      const Feed& feed = timetable.schedule().feed();
      v1::Restrictions& restrictions = *rest.mutable_options()->mutable_restrictions();
      restrictions.clear_via_stop_ids();
      for (const StopIndex via :
           std::span(terms_->question.restrictions.via).subspan(outlook.vias_passed)) {
        restrictions.add_via_stop_ids(feed.stops[via].id);
      }
    }
    message.set_id(MakeJourneyId(rest.SerializeAsString(), message));
  }

  void WriteDisruption(const Disruption& disruption, v1::Disruption& message) const {
    const WatchedRide& ride = query_.journey.rides[disruption.ride];
    message.set_kind(ToMessage(disruption.kind));
    message.set_leg_index(query_.leg_indices[disruption.ride]);
    *message.mutable_run() = query_.runs[disruption.ride];
    message.set_stop_id((disruption.at_alighting ? ride.alighting : ride.boarding).stop_id);
  }

  const ServerParts& parts_;
  const WatchQuery query_;
  std::optional<WatchTerms> terms_;  // Under the schedule of the last look.
  JourneyWatch watch_;
  Time searched_at_ = 0;  // It seeks an alternative at most once in each second.

  // Of the last look.
  VersionId version_;
  Time next_look_ = 0;
  std::weak_ptr<const AlertIndex> alerts_;
  std::weak_ptr<const VehicleIndex> vehicles_;
  std::string last_content_;  // The last message, without its version.
};

// Returns once the journey is over, the caller has gone or the server stops. That can take hours,
// so it empties the request to free its memory.
absl::Status WatchJourney(const ServerParts& parts, v1::WatchJourneyRequest& request,
                          Ticket& ticket, Send<v1::WatchJourneyResponse> send) {
  const absl::Duration age_allowed = AgeAllowed(false, request.options().max_staleness());
  ASSIGN_OR_RETURN(std::shared_ptr<const Planner> planner,
                   AwaitPlanner(parts, request.options(), ticket));
  ASSIGN_OR_RETURN(WatchQuery query, ReadWatch(request, *planner));
  planner.reset();
  WatchReporter reporter(parts, std::move(query));
  v1::WatchJourneyRequest().Swap(&request);
  RETURN_IF_ERROR(ticket.HoldRequest(reporter.CountBytes()));

  const Interrupt interrupt = ticket.PaceInBackground();
  while (true) {
    const auto news = reporter.Look(*parts.lifecycle.planner(), parts.clock.UnixNow(), interrupt);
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

absl::Status GetJourney(const ServerParts& parts, const v1::GetJourneyRequest& request,
                        Ticket& ticket, v1::GetJourneyResponse& response) {
  if (request.journey_id().empty()) return MissingField("journey_id");
  ASSIGN_OR_RETURN(const auto planner, AwaitPlanner(parts, request.options(), ticket));
  v1::WatchJourneyRequest watch;
  watch.set_journey_id(request.journey_id());
  *watch.mutable_options() = request.options();
  ASSIGN_OR_RETURN(WatchQuery query, ReadWatch(watch, *planner));
  const Interrupt interrupt =
      ticket.Pace(static_cast<int64_t>(kScanBytesPerStop * planner->schedule().stop_count()));
  const auto news =
      WatchReporter(parts, std::move(query)).Look(*planner, parts.clock.UnixNow(), interrupt);
  if (!news.ok()) return ticket.Explain(news.status());
  // The two replies have the same fields.
  response.ParseFromString(news->value().SerializeAsString());
  return absl::OkStatus();
}

}  // namespace

void AddWatchMethods(const Binder& api) {
  api.Bind(GetJourney);
  api.Bind(WatchJourney, {.places = &api.parts.capacity.watches});
}

}  // namespace hubline
