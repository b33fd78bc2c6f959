#include "core/engines/raptor/flat_runs.h"

#include <algorithm>
#include <numeric>

#include "core/feed/feed_limits.h"

namespace hubline {
namespace {

using FlatLimits = std::numeric_limits<FlatTime>;

static_assert(kMostCallsPerTrip < FlatRuns::kNoPosition);
static_assert(FlatRuns::kLongestWindow < FlatLimits::max() - FlatLimits::min());

}  // namespace

FlatRuns::FlatRuns(const Timetable& timetable, Interval window)
    : window_(window),
      zero_(window.first - FlatLimits::min()),
      days_(timetable.DaysTouching(window)) {
  const Schedule& schedule = timetable.schedule();
  std::vector<Stretch> stretches;
  for (const auto& day : days_) {
    for (const auto& runs : day->patterns) {
      for (const Convoy& convoy : runs->convoys) AddRuns(schedule, {day.get(), &convoy}, stretches);
    }
    for (const Convoy* stray : day->Strays()) AddRuns(schedule, {day.get(), stray}, stretches);
  }
  AddVisits(schedule.stop_count(), stretches);
}

int64_t FlatRuns::CountBytes() const {
  return static_cast<int64_t>(runs_.size() * sizeof(FlatRun) + visits_.size() * sizeof(FlatVisit) +
                              (arrivals_.size() + departures_.size()) * sizeof(FlatTime));
}

FlatTime FlatRuns::Flatten(const ServiceDay& day, Seconds time) const {
  return static_cast<FlatTime>(
      std::clamp<Time>(day.start + time - zero_, FlatLimits::min(), FlatLimits::max()));
}

void FlatRuns::AddRuns(const Schedule& schedule, RunPlace first, std::vector<Stretch>& stretches) {
  const Convoy& convoy = *first.convoy;
  const int last = convoy.LastPosition(Direction::kForward);
  first.run =
      CountBelow(convoy.Arrivals(last), static_cast<Seconds>(window_.first - first.day->start));
  const int end =
      CountBelow(convoy.Departures(0), static_cast<Seconds>(window_.last + 1 - first.day->start));
  if (first.run >= end) return;

  runs_.emplace_back();
  last_positions_.push_back(kNoPosition);
  Stretch& stretch =
      stretches.emplace_back(Stretch{first, end, static_cast<uint32_t>(runs_.size())});
  for (RunPlace place = first; place.run < end; ++place.run) {
    runs_.push_back({place, convoy.calls().data(), static_cast<uint32_t>(arrivals_.size())});
    last_positions_.push_back(static_cast<uint16_t>(last));
    for (int position = 0; position <= last; ++position) {
      arrivals_.push_back(Flatten(*place.day, convoy.Arrivals(position)[place.run]));
    }
    stretch.has_seat_links |=
        !schedule.Continuations(convoy.start(place.run), Direction::kForward).empty();
  }
  runs_.emplace_back();
  last_positions_.push_back(0);
}

void FlatRuns::AddVisits(size_t stop_count, std::span<const Stretch> stretches) {
  std::vector<std::vector<std::pair<const Stretch*, int>>> by_stop(stop_count);
  for (const Stretch& stretch : stretches) {
    int position = 0;
    for (const PatternCall& call : stretch.first.convoy->calls()) {
      if (call.can_board) by_stop[call.stop.value()].emplace_back(&stretch, position);
      ++position;
    }
  }
  starts_.reserve(stop_count + 1);
  for (const auto& calls : by_stop) {
    starts_.push_back(static_cast<uint32_t>(visits_.size()));
    for (const auto& [stretch, position] : calls) AddVisit(*stretch, position);
  }
  starts_.push_back(static_cast<uint32_t>(visits_.size()));
}

void FlatRuns::AddVisit(const Stretch& stretch, int position) {
  const ServiceDay& day = *stretch.first.day;
  const std::span<const Seconds> times = stretch.first.convoy->Departures(position);
  const int first = CountBelow(times, static_cast<Seconds>(window_.first - day.start));
  const int end = CountBelow(times, static_cast<Seconds>(window_.last + 1 - day.start));
  if (first >= end) return;
  visits_.push_back({static_cast<uint32_t>(departures_.size()),
                     stretch.first_index + (first - stretch.first.run),
                     static_cast<uint16_t>(position), stretch.has_seat_links});
  for (int run = first; run < end; ++run) departures_.push_back(Flatten(day, times[run]));
  departures_.resize((departures_.size() / kChunk + 1) * kChunk, FlatLimits::max());
}

}  // namespace hubline
