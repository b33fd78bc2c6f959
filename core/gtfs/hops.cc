#include "core/gtfs/hops.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/feed/geometry.h"
#include "core/feed/modes.h"

namespace hubline {
namespace {

// How far each call of a gap is from its start, in any unit. The last is above 0.
using Offsets = std::vector<double>;

// A fall is reported, since it also shows distances that were misread: 950 and then 1,200.
std::optional<Offsets> StatedOffsets(std::span<const DraftCall> gap, const DraftTrip& trip,
                                     FeedReport& report) {
  const auto is_blank = [](const DraftCall& row) { return row.distance < 0; };
  if (std::ranges::any_of(gap, is_blank)) return std::nullopt;
  const auto fall = std::ranges::is_sorted_until(gap, {}, &DraftCall::distance);
  if (fall != gap.end()) {
    report.Add(CallProblem(trip, *fall, "distance ignored: less than at the call before"));
    return std::nullopt;
  }
  Offsets offsets;
  offsets.reserve(gap.size());
  for (const DraftCall& row : gap) offsets.push_back(row.distance - gap.front().distance);
  return offsets.back() > 0 ? std::optional(offsets) : std::nullopt;
}

std::optional<Offsets> OffsetsAlongShape(std::span<const double> meters) {
  if (meters.back() <= meters.front()) return std::nullopt;
  Offsets offsets;
  offsets.reserve(meters.size());
  for (const double along : meters) offsets.push_back(along - meters.front());
  return offsets;
}

// By straight lines. Stops with no position are spread evenly between their neighbours that have
// one. Where there is no such neighbour, a hop counts as an average one.
Offsets OffsetsBetweenStops(std::span<const DraftCall> gap, const Feed& feed) {
  std::vector<std::optional<double>> hops(gap.size() - 1);
  double known_meters = 0;
  size_t known_hops = 0;
  std::optional<Coordinates> from;
  for (size_t start = 0, end = 0; end < gap.size(); ++end) {
    const std::optional<Coordinates> to = PositionOf(feed, gap[end].call.stop);
    if (!to) continue;
    if (from) {
      const double meters = DistanceMeters(*from, *to);
      std::fill(hops.begin() + start, hops.begin() + end, meters / (end - start));
      known_meters += meters;
      known_hops += end - start;
    }
    from = to;
    start = end;
  }
  Offsets offsets = {0};
  for (const std::optional<double>& hop : hops) {
    offsets.push_back(offsets.back() +
                      (known_meters > 0 ? hop.value_or(known_meters / known_hops) : 1));
  }
  return offsets;
}

void InterpolateGap(std::span<DraftCall> gap, const Offsets& offsets) {
  const Seconds start = gap.front().call.departure;
  const Seconds duration = gap.back().call.arrival - start;
  for (size_t position = 1; position + 1 < gap.size(); ++position) {
    const double elapsed = offsets[position] / offsets.back() * duration;
    Call& call = gap[position].call;
    call.arrival = call.departure = start + static_cast<Seconds>(std::lround(elapsed));
  }
}

// On average, in a straight line, from one stop to another.
int TopKilometersPerHour(Mode mode) {
  switch (mode) {
    case Mode::kAir:
      return 1200;
    case Mode::kRail:
    case Mode::kOther:
      return 350;
    case Mode::kMetro:
    case Mode::kMonorail:
      return 160;
    default:
      return 120;
  }
}

}  // namespace

void InterpolateTimes(std::span<DraftCall> rows, std::span<const double> meters,
                      const DraftTrip& trip, Draft& draft) {
  size_t last_timed = 0;
  for (size_t position = 1; position < rows.size(); ++position) {
    if (rows[position].call.interpolated) continue;
    const std::span<DraftCall> gap = rows.subspan(last_timed, position - last_timed + 1);
    last_timed = position;
    if (gap.size() == 2) continue;
    std::optional<Offsets> offsets = StatedOffsets(gap, trip, draft.report);
    if (!offsets && !meters.empty()) {
      offsets = OffsetsAlongShape(meters.first(position + 1).last(gap.size()));
    }
    InterpolateGap(gap, offsets ? *offsets : OffsetsBetweenStops(gap, draft.feed));
  }
}

void ReportImplausibleSpeed(std::span<const DraftCall> rows, const DraftTrip& trip, Draft& draft) {
  constexpr Seconds kRounding = kMinute;  // Many feeds give whole minutes.
  const Mode mode = ModeOf(draft.feed.routes[trip.trip.route].type);
  const double top_meters_per_second = TopKilometersPerHour(mode) * 1000.0 / kHour;
  std::optional<Coordinates> from = PositionOf(draft.feed, rows.front().call.stop);
  Seconds departure = rows.front().call.departure;
  double meters = 0;
  for (const DraftCall& row : rows.subspan(1)) {
    const std::optional<Coordinates> to = PositionOf(draft.feed, row.call.stop);
    if (from && to) meters += DistanceMeters(*from, *to);
    if (to || !row.call.interpolated) from = to;
    if (row.call.interpolated) continue;
    const Seconds time = row.call.arrival - departure;
    if (meters > top_meters_per_second * (time + kRounding)) {
      FeedProblem problem = CallProblem(trip, row, "trip kept: a hop is implausibly fast");
      absl::StrAppendFormat(&problem.detail, ", %.1f km in %s", meters / 1000, FormatSeconds(time));
      return draft.report.Add(std::move(problem));
    }
    departure = row.call.departure;
    meters = 0;
  }
}

}  // namespace hubline
