#include "clients/cli/format/itinerary.h"

#include <cstdlib>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "clients/cli/format/fare_text.h"
#include "clients/cli/format/local_clock.h"
#include "clients/cli/format/notice_text.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/route_text.h"
#include "core/feed/time.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

using google::protobuf::Timestamp;

std::string Between(const Timestamp& first, const Timestamp& last) {
  return FormatSeconds(last.seconds() - first.seconds());
}

// A point has no zone, and takes that of the stop at the other end of its walk.
Clock ClockAtStart(const v1::Leg& leg, const Clock& clock) {
  return clock.At(leg.origin().id().empty() ? leg.destination() : leg.origin());
}
Clock ClockAtEnd(const v1::Leg& leg, const Clock& clock) {
  return clock.At(leg.destination().id().empty() ? leg.origin() : leg.destination());
}
Clock ClockAtStart(const v1::Journey& journey, const Clock& clock) {
  return journey.legs().empty() ? clock : ClockAtStart(journey.legs(0), clock);
}
Clock ClockAtEnd(const v1::Journey& journey, const Clock& clock) {
  return journey.legs().empty() ? clock : ClockAtEnd(*journey.legs().rbegin(), clock);
}

std::string DescribeDelay(const v1::CallTime& time, const Clock& clock) {
  const int64_t delay = time.expected_time().seconds() - time.scheduled_time().seconds();
  if (delay == 0) return time.predicted() ? "  (on time)" : "";
  return absl::StrCat("  (", FormatSeconds(std::abs(delay)), delay > 0 ? " late" : " early",
                      ", scheduled ", clock.TimeOfDay(time.scheduled_time()), ")");
}

std::string DescribeRule(v1::BoardingRule rule) {
  if (rule == v1::BOARDING_RULE_PHONE_AGENCY) return "  (phone the agency)";
  if (rule == v1::BOARDING_RULE_ASK_DRIVER) return "  (ask the driver)";
  return "";
}

// RunFacts is a Ride, a Departure or a GetTripResponse, which name these fields alike.
template <typename RunFacts>
std::string DescribeRide(const RunFacts& ride) {
  std::string name = LineName(ride.route());
  if (!ride.trip_short_name().empty()) absl::StrAppend(&name, " no. ", ride.trip_short_name());
  // All that `hubline delay` needs to name this run.
  std::string run = absl::StrCat("trip ", ride.run().trip_id(), " of ", ride.run().service_date());
  if (!ride.run().start_time().empty()) absl::StrAppend(&run, " at ", ride.run().start_time());
  if (ride.added()) absl::StrAppend(&run, ", an extra run");
  if (ride.headway_based()) absl::StrAppend(&run, ", times approximate");
  return Printable(absl::StrCat(name, " towards ", ride.headsign(), " (", run, ")"));
}

std::string StopLine(const Timestamp& time, const v1::Stop& stop, const std::string& remarks,
                     const Clock& clock) {
  return absl::StrCat("  ", clock.At(stop).TimeOfDay(time), "  ", DescribeStop(stop), remarks,
                      "\n");
}

// The first or last line of a journey, whose end may be a point or a list instead of a stop.
std::string EndLine(const Timestamp& time, const v1::Stop& end, const char* unnamed,
                    const Clock& clock) {
  if (!end.id().empty()) return StopLine(time, end, "", clock);
  const v1::Coordinates& point = end.coordinates();
  const std::string name = end.has_coordinates()
                               ? Degrees(point.latitude()) + "," + Degrees(point.longitude())
                               : unnamed;
  return absl::StrCat("  ", clock.TimeOfDay(time), "  ", name, "\n");
}

std::string PassingLine(const v1::Call& call, const Clock& clock) {
  const Clock local = clock.At(call.stop());
  return absl::StrCat(clock.Margin(), "| ", local.TimeOfDay(call.departure().expected_time()), "  ",
                      DescribeStop(call.stop()),
                      call.skipped() ? "  (skipped)" : DescribeDelay(call.departure(), local),
                      "\n");
}

// The rules for getting on and off do not concern a passenger who stays on board.
std::string RideLines(const v1::Leg& leg, bool stays_on, const Clock& clock) {
  const v1::Ride& ride = leg.ride();
  const std::string on_rule = ride.stays_seated() ? "" : DescribeRule(ride.boarding().pickup());
  const std::string off_rule = stays_on ? "" : DescribeRule(ride.alighting().drop_off());
  std::string text =
      StopLine(leg.departure_time(), leg.origin(),
               DescribeDelay(ride.boarding().departure(), clock.At(leg.origin())) + on_rule, clock);
  absl::StrAppend(&text, clock.Margin(), "| ", DescribeRide(ride), "\n");
  if (ride.has_vehicle())
    absl::StrAppend(&text, clock.Margin(), "| ", DescribeVehicle(ride.vehicle()), "\n");
  for (const v1::Call& call : ride.intermediate_calls()) text += PassingLine(call, clock);
  return text +
         StopLine(leg.arrival_time(), leg.destination(),
                  DescribeDelay(ride.alighting().arrival(), clock.At(leg.destination())) + off_rule,
                  clock);
}

// `Message` is a Walk or a GetWalkResponse. It completes a line, and adds one for each step.
template <typename Message>
std::string DescribeCourse(const Message& walk, const std::string& margin) {
  std::string text =
      walk.has_distance_meters() ? absl::StrCat(", ", walk.distance_meters(), " m") : "";
  text += walk.straight_line() ? " (estimated)\n" : "\n";
  for (const v1::WalkStep& step : walk.steps()) {
    const std::string street =
        step.street_name().empty() ? "a path" : Printable(step.street_name());
    absl::StrAppend(&text, margin, "  ", step.distance_meters(), " m along ", street, "\n");
  }
  return text;
}

// A ride next to the walk prints the stop that they share.
std::string WalkLines(const v1::Leg& leg, bool first, bool last, const Clock& clock) {
  // A list of stops gives a walk of no length to one of its own.
  const bool goes_nowhere = leg.arrival_time().seconds() == leg.departure_time().seconds() &&
                            (!leg.has_origin() || !leg.has_destination());
  if (goes_nowhere && first != last) return "";
  std::string text =
      first ? EndLine(leg.departure_time(), leg.origin(), "Origin", ClockAtStart(leg, clock)) : "";
  absl::StrAppend(&text, clock.Margin(), ": Walk ",
                  Between(leg.departure_time(), leg.arrival_time()));
  absl::StrAppend(
      &text, DescribeCourse(leg.walk(), clock.Margin() + ":"),
      last ? EndLine(leg.arrival_time(), leg.destination(), "Destination", ClockAtEnd(leg, clock))
           : "");
  return text;
}

std::string Heading(const v1::Journey& journey, const Clock& clock) {
  const Clock start = ClockAtStart(journey, clock);
  const Clock end = ClockAtEnd(journey, clock);
  const std::string first_day = start.Day(journey.departure_time());
  const std::string last_day = end.Day(journey.arrival_time());
  return absl::StrCat(first_day, " ", start.TimeOfDay(journey.departure_time()), " to ",
                      last_day == first_day ? "" : last_day + " ",
                      end.TimeOfDay(journey.arrival_time()), ", ",
                      Between(journey.departure_time(), journey.arrival_time()), ", ",
                      journey.rides() == 0 ? "on foot" : Count(journey.rides(), "ride"));
}

// Empty unless a change leads to the ride.
std::string DescribeSpareTime(const v1::Ride& ride) {
  if (!ride.has_spare_time() || ride.stays_seated()) return "";
  return absl::StrCat(FormatSeconds(ride.spare_time().seconds()), " to spare",
                      ride.timed_transfer() ? ", timed transfer" : "");
}

// What comes between a ride and the leg before it.
std::string ChangeLine(const v1::Leg& before, const v1::Leg& leg, const Clock& clock) {
  const std::string spare = DescribeSpareTime(leg.ride());
  if (!before.has_ride()) {
    return spare.empty() ? "" : absl::StrCat(clock.Margin(), ": Change, ", spare, "\n");
  }
  return absl::StrCat(
      clock.Margin(), leg.ride().stays_seated() ? "| Stay on board, " : ": Change, ",
      Between(before.arrival_time(), leg.departure_time()), spare.empty() ? "" : ", ", spare, "\n");
}

std::string LegLines(const v1::Journey& journey, const Clock& clock) {
  std::string text;
  for (int i = 0; i < journey.legs_size(); ++i) {
    const v1::Leg& leg = journey.legs(i);
    const bool last = i + 1 == journey.legs_size();
    if (!leg.has_ride()) {
      text += WalkLines(leg, i == 0, last, clock);
      continue;
    }
    if (i > 0) text += ChangeLine(journey.legs(i - 1), leg, clock);
    text += RideLines(leg, !last && journey.legs(i + 1).ride().stays_seated(), clock);
  }
  return text;
}

std::string DescribeJourney(const v1::Journey& journey, const Clock& clock) {
  return absl::StrCat(Heading(journey, clock), "\n", LegLines(journey, clock), AlertLines(journey),
                      FareLines(journey));
}

// A line for each ride.
std::string BriefRideLines(const v1::Journey& journey, const Clock& clock) {
  std::string text;
  for (const v1::Leg& leg : journey.legs()) {
    if (!leg.has_ride()) continue;
    const v1::Ride& ride = leg.ride();
    const std::string change = ride.stays_seated() ? "stay on board" : DescribeSpareTime(ride);
    const Clock local = clock.At(leg.origin());
    absl::StrAppend(&text, "  ", local.TimeOfDay(leg.departure_time()), "  ",
                    Printable(LineName(ride.route())), " from ", DescribeStop(leg.origin()), " to ",
                    DescribeStop(leg.destination()), change.empty() ? "" : "  (" + change + ")",
                    DescribeDelay(ride.boarding().departure(), local), "\n");
  }
  return text;
}

// It completes a heading.
std::string DescribeWalking(const v1::Journey& journey) {
  int64_t seconds = 0;
  int64_t meters = 0;
  bool measured = true;  // The caller's own access times come with no distance.
  for (const v1::Leg& leg : journey.legs()) {
    if (leg.has_ride()) continue;
    seconds += leg.arrival_time().seconds() - leg.departure_time().seconds();
    meters += leg.walk().distance_meters();
    measured = measured && leg.walk().has_distance_meters();
  }
  if (journey.rides() == 0) return measured ? absl::StrCat(", ", meters, " m") : "";
  if (seconds == 0) return ", no walking";
  return absl::StrCat(", walk ", FormatSeconds(seconds),
                      measured ? absl::StrCat(" (", meters, " m)") : "");
}

// It completes a heading. Tags that a newer server has added are left out.
std::string DescribeTags(const v1::Journey& journey) {
  std::string text;
  for (const int tag : journey.tags()) {
    if (tag == v1::JOURNEY_TAG_UNSPECIFIED || !v1::JourneyTag_IsValid(tag)) continue;
    const std::string word =
        EnumWord(v1::JourneyTag_Name(static_cast<v1::JourneyTag>(tag)), "JOURNEY_TAG_");
    absl::StrAppend(&text, text.empty() ? ": " : ", ", absl::StrReplaceAll(word, {{"_", " "}}));
  }
  return text;
}

std::string AlsoAtLine(const v1::Journey& journey, const Clock& clock) {
  if (journey.also_at().empty()) return "";
  std::vector<std::string> times;
  times.reserve(journey.also_at_size());
  std::string last_day = clock.Day(journey.departure_time());
  for (const v1::OtherTime& other : journey.also_at()) {
    const std::string day = clock.Day(other.departure_time());
    times.push_back((day == last_day ? "" : day + " ") + clock.TimeOfDay(other.departure_time()));
    last_day = day;
  }
  return absl::StrCat("  Also at ", absl::StrJoin(times, ", "), "\n");
}

std::string DescribeReason(v1::NoJourneyReason reason) {
  switch (reason) {
    case v1::NO_JOURNEY_REASON_DATE_NOT_COVERED:
      return "the feed does not cover that date (`hubline status` shows its dates)";
    case v1::NO_JOURNEY_REASON_ORIGIN_NOT_SERVED:
      return "no trip can be boarded at the origin or within a walk of it";
    case v1::NO_JOURNEY_REASON_DESTINATION_NOT_SERVED:
      return "no trip can be left at the destination or within a walk of it";
    case v1::NO_JOURNEY_REASON_SAME_PLACE:
      return "the origin and the destination are the same place";
    default:
      return "none fits the limits";
  }
}

// Why there is no journey, if so; then the engine and version.
std::string AnswerLines(const v1::AnswerInfo& info, bool found, const Clock& clock) {
  std::string text;
  if (found) {
    absl::StrAppend(&text, clock.Legend(), " ");
  } else {
    absl::StrAppend(&text, "No journey: ", DescribeReason(info.no_journey_reason()), ".\n");
    if (info.has_nearest_stop()) {
      absl::StrAppend(&text, "The nearest stop is ", DescribeStop(info.nearest_stop()), ", ",
                      info.nearest_stop_meters(), " m away.\n");
    }
    absl::StrAppend(&text, "Limits: ", DescribeLimits(info.limits()), "\n");
  }
  absl::StrAppend(&text, "Answered by ", EnumWord(v1::Engine_Name(info.engine()), "ENGINE_"),
                  " from ", DescribeVersion(info.version()), ".\n");
  return text;
}

std::string DescribeDisruption(const v1::Disruption& disruption, const std::string& stop) {
  const std::string trip = "trip " + Printable(disruption.run().trip_id());
  switch (disruption.kind()) {
    case v1::DISRUPTION_KIND_CANCELLED:
      return trip + " is cancelled";
    case v1::DISRUPTION_KIND_SKIPPED_STOP:
      return absl::StrCat(trip, " does not stop at ", stop);
    case v1::DISRUPTION_KIND_MISSED:
      return absl::StrCat(trip, " cannot be caught at ", stop);
    case v1::DISRUPTION_KIND_MOVED_PLATFORM:
      return absl::StrCat("a change of platform breaks it for ", trip, " at ", stop);
    case v1::DISRUPTION_KIND_RESTRICTED:
      return absl::StrCat(trip, " at ", stop, " no longer keeps to the restrictions");
    default:
      return absl::StrCat(trip, " cannot be ridden as planned");
  }
}

std::string DepartureRemarks(const v1::Departure& departure, const Clock& clock) {
  if (departure.status() == v1::DEPARTURE_STATUS_CANCELLED) return "  (cancelled)";
  if (departure.status() == v1::DEPARTURE_STATUS_SKIPPED) return "  (does not stop)";
  std::string text = DescribeDelay(departure.call().departure(), clock);
  if (departure.has_scheduled_stop()) {
    absl::StrAppend(&text, "  (moved from ", DescribeStop(departure.scheduled_stop()), ")");
  }
  const std::string occupancy = DescribeOccupancy(departure.vehicle());
  if (!occupancy.empty()) absl::StrAppend(&text, "  (", occupancy, ")");
  return text + DescribeRule(departure.call().pickup());
}

std::string TimetableLine(const v1::TimetableInfo& info, const Clock& clock) {
  return absl::StrCat("\n", clock.Legend(), " From ", DescribeVersion(info.version()), ".\n");
}

}  // namespace

std::string DescribeStop(const v1::Stop& stop) {
  const bool named = !stop.name().empty();
  std::string text = named ? stop.name() : stop.id();
  if (!stop.platform_code().empty()) absl::StrAppend(&text, ", platform ", stop.platform_code());
  if (named) absl::StrAppend(&text, " [", stop.id(), "]");
  return Printable(text);
}

std::string DescribeBoard(const v1::ListDeparturesResponse& board) {
  const Clock clock(board.timetable(), board);
  std::string text;
  std::string day;
  for (const v1::Departure& departure : board.departures()) {
    const Timestamp& time = departure.call().departure().expected_time();
    const Clock local = clock.At(departure.call().stop());
    if (local.Day(time) != day) {
      day = local.Day(time);
      absl::StrAppend(&text, day, "\n");
    }
    text += StopLine(time, departure.call().stop(),
                     absl::StrCat("  ", DescribeRide(departure), DepartureRemarks(departure, local),
                                  departure.alert_indices().empty() ? "" : "  !"),
                     clock);
  }
  if (board.departures().empty()) {
    text = absl::StrCat("No departure before ", clock.Day(board.end_time()), " ",
                        clock.TimeOfDay(board.end_time()), ".\n");
  }
  return text + AlertLines(board.alerts()) + TimetableLine(board.timetable(), clock);
}

std::string DescribeTrip(const v1::GetTripResponse& trip) {
  const Clock clock(trip.timetable(), trip);
  std::string text = DescribeRide(trip) + (trip.cancelled() ? "  (cancelled)\n" : "\n");
  std::string sign = trip.headsign();
  for (int i = 0; i < trip.calls_size(); ++i) {
    const v1::Call& call = trip.calls(i);
    const v1::CallTime& time = i + 1 < trip.calls_size() ? call.departure() : call.arrival();
    std::string remarks =
        call.skipped() ? "  (skipped)" : DescribeDelay(time, clock.At(call.stop()));
    const std::string& shown = call.headsign().empty() ? trip.headsign() : call.headsign();
    if (shown != sign && i + 1 < trip.calls_size()) {
      sign = shown;
      absl::StrAppend(&remarks, "  (from here towards ", Printable(sign), ")");
    }
    text += StopLine(time.expected_time(), call.stop(), remarks, clock);
  }
  for (const v1::Run& next : trip.continues_as()) {
    absl::StrAppend(&text, "Goes on as trip ", Printable(next.trip_id()), ".\n");
  }
  if (trip.has_vehicle()) absl::StrAppend(&text, DescribeVehicle(trip.vehicle()), "\n");
  return text + AlertLines(trip.alerts()) + TimetableLine(trip.timetable(), clock);
}

template <typename News>
std::string DescribeNews(const News& news, const v1::Stop& stop, const v1::TimetableInfo& info) {
  const Clock clock(info, news);
  const std::string version = absl::StrCat("Version ", news.version().sequence(), ": ");
  if (news.state() == v1::WATCH_STATE_OVER) return version + "the journey is over.\n";
  if (!news.has_journey()) {
    return absl::StrCat(version, DescribeDisruption(news.disruption(), DescribeStop(stop)), ". ",
                        news.has_alternative()
                            ? "Instead:\n" + DescribeJourney(news.alternative(), clock)
                            : "No alternative fits the limits.\n");
  }
  std::string text = version + "the journey holds.\n" + DescribeJourney(news.journey(), clock);
  if (news.has_alternative()) {
    absl::StrAppend(&text, "This arrives ",
                    Between(news.alternative().arrival_time(), news.journey().arrival_time()),
                    " sooner:\n", DescribeJourney(news.alternative(), clock));
  }
  return text;
}

template std::string DescribeNews(const v1::WatchJourneyResponse&, const v1::Stop&,
                                  const v1::TimetableInfo&);
template std::string DescribeNews(const v1::GetJourneyResponse&, const v1::Stop&,
                                  const v1::TimetableInfo&);

std::string DescribeAnswer(const Answer& answer) {
  const Clock clock(*answer.info, *answer.reply);
  std::string text;
  for (const v1::Journey* journey : answer.journeys) {
    absl::StrAppend(&text, DescribeJourney(*journey, clock), "\n");
  }
  return text + AnswerLines(*answer.info, !answer.journeys.empty(), clock);
}

std::string DescribeList(const v1::ListJourneysResponse& list, ListDetail detail) {
  const Clock clock(list.info(), list);
  std::string text;
  for (const v1::Journey& journey : list.journeys()) {
    absl::StrAppend(&text, Heading(journey, clock), DescribeWalking(journey), DescribeTags(journey),
                    "\n", detail.legs ? LegLines(journey, clock) : BriefRideLines(journey, clock),
                    AlertLines(journey), FareLines(journey),
                    AlsoAtLine(journey, ClockAtStart(journey, clock)),
                    detail.ids ? "  Id " + Printable(journey.id()) + "\n" : "", "\n");
  }
  return text + AnswerLines(list.info(), !list.journeys().empty(), clock);
}

std::string DescribeLimits(const v1::Limits& limits) {
  std::vector<std::string> flags;
  const auto add = [&flags](const char* name, const google::protobuf::Duration& value) {
    flags.push_back(absl::StrCat(name, "=", FormatSeconds(value.seconds())));
  };
  if (limits.has_max_transfers()) {
    flags.push_back(absl::StrCat("--max_transfers=", limits.max_transfers()));
  }
  if (limits.has_max_duration()) add("--max_duration", limits.max_duration());
  if (limits.has_search_horizon()) add("--search_horizon", limits.search_horizon());
  if (limits.has_pareto_slack()) add("--pareto_slack", limits.pareto_slack());
  return absl::StrJoin(flags, " ");
}

std::string DescribeWalk(const v1::GetWalkResponse& walk) {
  if (!walk.has_duration()) return "No walk: there is no way of up to 10 km.\n";
  return absl::StrCat("Walk ", FormatSeconds(walk.duration().seconds()), DescribeCourse(walk, ""));
}

}  // namespace hubline::cli
