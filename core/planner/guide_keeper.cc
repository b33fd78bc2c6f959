#include "core/planner/guide_keeper.h"

#include <algorithm>

#include "absl/time/clock.h"
#include "core/engines/graph/connections.h"
#include "core/engines/guide/make_guide.h"

namespace hubline {
namespace {

constexpr Seconds kGuideLookBack = 2 * kMinute;
constexpr Seconds kOldestGuide = 15 * kMinute;
constexpr Seconds kShortestGuide = 255 * kMinute;
constexpr Seconds kLongestGuide = 12 * kHour;
constexpr int64_t kGuideBytesPerConnection = 200;  // While one is made.

}  // namespace

bool GuideKeeper::IsDue(const Version& version, Time now, const LabelBudget& budget) const {
  const Guide* const guide = version.guide.get();
  if (Interval{no_room_at_, no_room_at_ + kOldestGuide}.Contains(now) ||
      (guide != nullptr && now >= guide->start && now <= guide->start + kOldestGuide)) {
    return false;
  }
  return last_time_ <= kTrifle || (budget.asked && absl::Now() + last_time_ <= budget.nearest_by);
}

void GuideKeeper::Renew(Version& version, Time now, const std::stop_token& stop) {
  const Timetable& timetable = *version.timetable;
  if (!order_) order_ = std::make_shared<SpatialOrder>(timetable.schedule());
  GuideOptions guide{
      .start = now - kGuideLookBack,
      .length = std::clamp(horizon_.max_duration * 5 / 4, kShortestGuide, kLongestGuide),
      .threads = options_.label_threads,
      .stop = stop};
  guide.most_bytes = std::min(guide.most_bytes, options_.label_memory / 12);
  const int64_t connections =
      EstimateConnections(timetable, {guide.start, guide.start + guide.length});

  const absl::Time started = absl::Now();
  const bool has_room = kGuideBytesPerConnection * connections <= options_.label_memory / 2;
  version.guide = has_room ? MakeGuide(timetable, order_, guide) : nullptr;
  last_time_ = absl::Now() - started;
  if (!version.guide) no_room_at_ = now;
  bytes_ = version.guide ? version.guide->CountBytes() : 0;
}

}  // namespace hubline
