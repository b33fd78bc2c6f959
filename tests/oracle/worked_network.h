// A network spelled out in a few lines, for the oracle's own tests.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/feed/feed.h"
#include "core/journey/question.h"

namespace hubline::oracle {

inline constexpr Date kMonday(2026, 6, 1);
inline constexpr Time kMondayStart = 1'780'272'000;

// An instant on kMonday, in UTC.
constexpr Time At(int hour, int minute, int second = 0) {
  return kMondayStart + hour * kHour + minute * kMinute + second;
}

// Platforms A to F lie 11 km apart. G is 111.2 m from A, a walk of 93 s, and H is as far again.
// Station S has the platforms P and Q, which are 333.6 m apart, and the entrance X.
// Trips run on Mondays in 2026.
struct WorkedNetwork {
  WorkedNetwork() {
    feed.agencies.Add({.id = "agency"});
    feed.routes.Add({.id = "route"});
    feed.services.Add({.id = "mondays",
                       .weekdays = {true},
                       .first = Date(2026, 1, 1),
                       .last = Date(2026, 12, 31)});
    const StopIndex station = feed.stops.Add({.id = "S", .kind = StopKind::kStation});
    feed.stops.Add({.id = "X", .kind = StopKind::kOther, .parent = station});
    const std::vector<std::pair<std::string, double>> latitudes = {
        {"A", 0},   {"B", 0.1},   {"C", 0.2},   {"D", 0.3}, {"E", 0.4},
        {"F", 0.5}, {"G", 0.001}, {"H", 0.002}, {"P", 1},   {"Q", 1.003}};
    for (const auto& [id, latitude] : latitudes) {
      feed.stops.Add({.id = id, .coordinates = Coordinates{latitude, 0}});
    }
    feed.stops[Find("P")].parent = feed.stops[Find("Q")].parent = station;
  }

  StopIndex Find(const std::string& id) const {
    return StopIndex(std::ranges::find(feed.stops, id, &Stop::id) - feed.stops.begin());
  }

  // Sequence numbers count from 1. The result is valid until the next trip is added.
  Trip& AddTrip(const std::string& id, const std::vector<std::pair<std::string, Time>>& calls) {
    Trip trip{.id = id};
    for (const auto& [stop, time] : calls) {
      const auto time_of_day = static_cast<Seconds>(time - kMondayStart);
      const auto sequence = static_cast<uint32_t>(trip.calls.size() + 1);
      trip.calls.push_back({Find(stop), sequence, time_of_day, time_of_day});
    }
    return feed.trips[feed.trips.Add(std::move(trip))];
  }

  void AddRule(const std::string& from, const std::string& to, ChangeType type,
               std::optional<Seconds> time = std::nullopt) {
    feed.change_rules.push_back({Find(from), Find(to), type, time});
  }

  Question Ask(QuestionKind kind, const std::string& from, const std::string& to, Time time) const {
    return {kind, Find(from), Find(to), time, /*until=*/time + kHour};
  }

  Feed feed;
};

}  // namespace hubline::oracle
