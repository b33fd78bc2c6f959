#include "tests/core/small_feed.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/feed/geometry.h"

namespace hubline {
namespace {

Call ParseCall(Feed& feed, absl::string_view text, uint32_t sequence) {
  const std::vector<std::string> words = absl::StrSplit(text, ' ', absl::SkipEmpty());
  const std::vector<std::string> times = absl::StrSplit(words.at(1), '/');
  const auto rule = [&](const char* word) {
    return std::ranges::count(words, word) > 0 ? BoardingRule::kNone : BoardingRule::kRegular;
  };
  return {.stop = FindOrAddStop(feed, words.at(0)),
          .sequence = sequence,
          .arrival = ParseTimeOfDay(times.front()).value(),
          .departure = ParseTimeOfDay(times.back()).value(),
          .pickup = rule("no-pickup"),
          .drop_off = rule("no-drop-off")};
}

std::string Clock(Time time) {
  const std::string text = FormatTimeOfDay(static_cast<Seconds>(time - At("00:00")));
  return text.ends_with(":00") ? text.substr(0, text.size() - 3) : text;
}

}  // namespace

Time At(const std::string& time_of_day) {
  return ServiceDayStart(kTestDate, absl::UTCTimeZone()) + ParseTimeOfDay(time_of_day).value();
}

Feed SmallFeed(const TripLines& trips) {
  Feed feed;
  feed.agencies.Add({.id = "agency"});
  feed.routes.Add({.id = "route"});
  feed.services.Add({.id = "daily", .first = Date(2026, 1, 1), .last = Date(2026, 12, 31)});
  feed.services[ServiceIndex(0)].weekdays.fill(true);
  for (const auto& [id, line] : trips) {
    Trip trip{.id = id};
    for (const absl::string_view call : absl::StrSplit(line, ',')) {
      trip.calls.push_back(ParseCall(feed, call, trip.calls.size() + 1));
    }
    feed.trips.Add(std::move(trip));
  }
  return feed;
}

StopIndex FindOrAddStop(Feed& feed, const std::string& id) {
  const auto found = std::ranges::find(feed.stops, id, &Stop::id);
  if (found != feed.stops.end()) return StopIndex(found - feed.stops.begin());
  const double latitude = static_cast<double>(feed.stops.size()) / 10;
  return feed.stops.Add({.id = id, .coordinates = Coordinates{latitude, 0}});
}

void MoveNear(Feed& feed, const std::string& id, const std::string& other, double meters) {
  const StopIndex moved = FindOrAddStop(feed, id);
  const StopIndex anchor = FindOrAddStop(feed, other);
  feed.stops[moved].coordinates->latitude =
      feed.stops[anchor].coordinates->latitude + meters / kMetersPerDegree;
}

void AddStation(Feed& feed, const std::string& id, const std::vector<std::string>& platforms) {
  const StopIndex station = feed.stops.Add({.id = id, .kind = StopKind::kStation});
  for (const std::string& platform : platforms) {
    const StopIndex index = FindOrAddStop(feed, platform);
    feed.stops[index].parent = station;
  }
}

TripIndex TripNamed(const Feed& feed, const std::string& id) {
  return TripIndex(std::ranges::find(feed.trips, id, &Trip::id) - feed.trips.begin());
}

RouteIndex AddRoute(Feed& feed, const std::string& id, const std::vector<std::string>& trips) {
  const RouteIndex route = feed.routes.Add({.id = id});
  for (const std::string& trip : trips) feed.trips[TripNamed(feed, trip)].route = route;
  return route;
}

std::shared_ptr<const Schedule> BuildSchedule(Feed feed, const ChangeOptions& options) {
  return Schedule::Build(std::move(feed), options).value();
}

Question ParseQuestion(const Schedule& schedule, const std::string& text) {
  const std::map<std::string, QuestionKind> kinds = {
      {"earliest", QuestionKind::kEarliest},
      {"pareto", QuestionKind::kPareto},
      {"profile", QuestionKind::kProfile},
      {"arrive_by", QuestionKind::kArriveBy},
      {"pareto_arrive_by", QuestionKind::kParetoArriveBy},
      {"full_profile", QuestionKind::kFullProfile}};
  const std::vector<std::string> words = absl::StrSplit(text, ' ');
  return {.kind = kinds.at(words.at(0)),
          .origin = schedule.FindStop(words.at(1)).value(),
          .destination = schedule.FindStop(words.at(2)).value(),
          .time = At(words.at(3)),
          .until = At(words.back())};
}

DelayReport Late(const std::string& trip, uint32_t sequence, Seconds seconds) {
  return {.trip_id = trip, .service_date = kTestDate, .call = sequence, .seconds = seconds};
}

std::string Describe(const Timetable& timetable, const std::vector<Journey>& journeys) {
  std::vector<std::string> lines;
  for (const Journey& journey : journeys) {
    std::string trips;
    for (const Ride& ride : journey.rides) {
      if (!trips.empty()) trips += ride.stays_seated ? "+" : ",";
      trips += timetable.Describe(ride.run).trip_id;
    }
    lines.push_back(absl::StrCat(Clock(journey.departure), "-", Clock(journey.arrival), " ",
                                 trips.empty() ? "walk" : trips));
  }
  return absl::StrJoin(lines, "; ");
}

}  // namespace hubline
