#include "server/api/replies.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "server/api/legs.h"

namespace hubline {
namespace {

v1::NoJourneyReason ToMessage(NoJourneyReason reason) {
  switch (reason) {
    case NoJourneyReason::kNoneWithinLimits:
      return v1::NO_JOURNEY_REASON_NONE_WITHIN_LIMITS;
    case NoJourneyReason::kDateNotCovered:
      return v1::NO_JOURNEY_REASON_DATE_NOT_COVERED;
    case NoJourneyReason::kOriginNotServed:
      return v1::NO_JOURNEY_REASON_ORIGIN_NOT_SERVED;
    case NoJourneyReason::kDestinationNotServed:
      return v1::NO_JOURNEY_REASON_DESTINATION_NOT_SERVED;
    case NoJourneyReason::kSamePlace:
      return v1::NO_JOURNEY_REASON_SAME_PLACE;
  }
  return v1::NO_JOURNEY_REASON_UNSPECIFIED;
}

}  // namespace

bool HasSeveralZones(const Feed& feed) {
  return std::ranges::any_of(feed.agencies, [&](const Agency& agency) {
    return agency.zone && *agency.zone != feed.zone;
  });
}

void WriteVersion(VersionId version, v1::TimetableVersion& message) {
  message.set_schedule_fingerprint(absl::StrCat(absl::Hex(version.fingerprint, absl::kZeroPad16)));
  message.set_sequence(version.sequence);
}

void WriteLimits(const Limits& limits, v1::Limits& message) {
  if (limits.max_transfers) message.set_max_transfers(*limits.max_transfers);
  message.mutable_max_duration()->set_seconds(limits.max_duration);
  message.mutable_search_horizon()->set_seconds(limits.search_horizon);
  message.mutable_pareto_slack()->set_seconds(limits.pareto_slack);
}

void WriteAnswerInfo(const Answer& answer, const Limits& limits, v1::AnswerInfo& message) {
  const Schedule& schedule = answer.timetable->schedule();
  WriteVersion(VersionOf(*answer.timetable), *message.mutable_version());
  message.set_engine(answer.engine == Engine::kLabels ? v1::ENGINE_LABELS : v1::ENGINE_SCAN);
  WriteLimits(limits, *message.mutable_limits());
  if (answer.no_journey_reason) message.set_no_journey_reason(ToMessage(*answer.no_journey_reason));
  if (answer.nearest_stop) {
    WriteStop(schedule.feed(), answer.nearest_stop->stop, *message.mutable_nearest_stop());
    message.set_nearest_stop_meters(static_cast<int32_t>(std::lround(answer.nearest_stop->meters)));
  }
  message.set_time_zone(schedule.zone().name());
  message.set_several_time_zones(HasSeveralZones(schedule.feed()));
}

}  // namespace hubline
