// A timetable in a few lines, and journeys in one.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/journey/journey.h"
#include "core/journey/question.h"
#include "core/timetable/timetable.h"
#include "tests/oracle/walks.h"

namespace hubline {

inline constexpr Date kTestDate(2026, 3, 4);

// A time such as "08:05" or "32:05:30" on kTestDate, in UTC.
Time At(const std::string& time_of_day);

// Trips by id, each as "A 08:00, B 08:10/08:12 no-pickup, C 08:30". They run daily in 2026, and
// their sequence numbers count from 1. Stops are out of walking distance unless moved.
using TripLines = std::vector<std::pair<std::string, std::string>>;
Feed SmallFeed(const TripLines& trips);

StopIndex FindOrAddStop(Feed& feed, const std::string& id);
void MoveNear(Feed& feed, const std::string& id, const std::string& other, double meters);
void AddStation(Feed& feed, const std::string& id, const std::vector<std::string>& platforms);

TripIndex TripNamed(const Feed& feed, const std::string& id);

// Moves trips to a new route.
RouteIndex AddRoute(Feed& feed, const std::string& id, const std::vector<std::string>& trips);

// Throws if the feed is refused.
std::shared_ptr<const Schedule> BuildSchedule(Feed feed,
                                              const ChangeOptions& options = oracle::kPlainWalks);

// From "earliest A B 08:00" or "profile A B 08:00 09:00"; also pareto, arrive_by,
// pareto_arrive_by and full_profile.
Question ParseQuestion(const Schedule& schedule, const std::string& text);

DelayReport Late(const std::string& trip, uint32_t sequence, Seconds seconds);

// As "08:00-08:30 T,U; 08:05-08:40 V", with "walk" for a walk alone and "T+U" for staying seated.
std::string Describe(const Timetable& timetable, const std::vector<Journey>& journeys);

}  // namespace hubline
