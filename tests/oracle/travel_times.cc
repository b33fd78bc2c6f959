#include "tests/oracle/travel_times.h"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "tests/oracle/brute_force.h"

namespace hubline::oracle {
namespace {

// A `bound` on the time from the question's to the arrival takes the place of its own two limits.
std::optional<Outcome> EarliestWithin(const Model& model, Question question,
                                      std::optional<Seconds> bound) {
  // A long bound is slow to search, and changes nothing where a shorter one has an answer.
  if (bound > 2 * kHour) {
    if (const auto soon = EarliestWithin(model, question, *bound / 4)) return soon;
  }
  if (bound) {
    question.limits.max_duration = *bound;
    question.limits.search_horizon = *bound + 1;
  }
  const std::vector<Outcome> answer = BruteForce(model, question);
  if (answer.empty() || (bound && answer.front().arrival > question.time + *bound)) {
    return std::nullopt;
  }
  return answer.front();
}

void AddCell(const Model& model, const MatrixQuestion& matrix, Question question,
             TravelTimes& row) {
  if (!matrix.window) {
    row.emplace_back();
    if (const auto best = EarliestWithin(model, question, matrix.max_travel_time)) {
      row.back() = static_cast<Seconds>(best->arrival - question.time);
    }
    return;
  }
  const DurationLimit limit = matrix.limits.max_duration;
  const Seconds bound =
      matrix.max_travel_time.value_or(limit.is_automatic() ? kLiftedLimit : Seconds{limit});
  size_t departures = 0;
  std::vector<Seconds> times;
  for (; question.time < matrix.time + matrix.window->length;
       question.time += matrix.window->step) {
    ++departures;
    if (const auto best = EarliestWithin(model, question, bound)) {
      times.push_back(static_cast<Seconds>(best->arrival - question.time));
    }
  }
  std::ranges::sort(times);
  for (const int percent : matrix.window->percentiles) {
    size_t count = 1;
    while (100 * count < percent * departures) ++count;
    row.push_back(count <= times.size() ? std::optional(times[count - 1]) : std::nullopt);
  }
}

}  // namespace

std::vector<TravelTimes> BruteForceMatrix(const Model& model, const MatrixQuestion& matrix) {
  std::vector<TravelTimes> rows;
  for (const Place& origin : matrix.origins) {
    TravelTimes& row = rows.emplace_back();
    for (const Place& destination : matrix.destinations) {
      AddCell(model, matrix,
              {.origin = origin,
               .destination = destination,
               .time = matrix.time,
               .limits = matrix.limits,
               .walking = matrix.walking,
               .restrictions = matrix.restrictions},
              row);
    }
  }
  return rows;
}

std::vector<ReachedStop> BruteForceReach(const Model& model, const ReachQuestion& reach) {
  std::vector<ReachedStop> reached;
  for (const StopIndex platform : model.feed().stops.indices()) {
    if (model.feed().stops[platform].kind != StopKind::kPlatform) continue;
    const Question question{.origin = reach.origin,
                            .destination = platform,
                            .time = reach.time,
                            .limits = reach.limits,
                            .walking = reach.walking,
                            .restrictions = reach.restrictions};
    if (const auto best = EarliestWithin(model, question, reach.max_travel_time)) {
      reached.push_back({platform, best->arrival, best->rides});
    }
  }
  std::ranges::sort(reached, {},
                    [](const ReachedStop& stop) { return std::pair(stop.arrival, stop.platform); });
  return reached;
}

}  // namespace hubline::oracle
