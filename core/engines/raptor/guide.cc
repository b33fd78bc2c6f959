#include "core/engines/raptor/guide.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <ranges>

#include "absl/container/inlined_vector.h"

namespace hubline {
namespace {

struct TargetCell {
  size_t cell = 0;
  Seconds walk = 0;  // The least from any of its stops.
};

absl::InlinedVector<TargetCell, 32> CellsOf(const SpatialOrder& order, int cell_bits,
                                            const Accesses& targets) {
  absl::InlinedVector<TargetCell, 32> cells;
  for (const Access& target : targets) {
    const size_t cell = order.OrdinalOf(target.stop) >> cell_bits;
    const auto known = std::ranges::find(cells, cell, &TargetCell::cell);
    if (known == cells.end()) {
      cells.push_back({cell, target.walk});
    } else {
      known->walk = std::min(known->walk, target.walk);
    }
  }
  return cells;
}

template <typename Pick>
void Combine(const uint8_t* row, std::span<uint8_t> into, const Pick& pick) {
  std::transform(into.begin(), into.end(), row, into.begin(), pick);
}

}  // namespace

RideBound Guide::BoundRides(const Search& search) const {
  // The origins lie in a few stretches of each row, so each is read whole, under a mask.
  constexpr size_t kStretch = 16;
  using Bytes = uint8_t __attribute__((vector_size(kStretch)));
  struct Stretch {
    size_t first;
    Bytes mask;
  };
  absl::InlinedVector<Stretch, 16> stretches;
  for (const Access& origin : search.origins) {
    const Ordinal stop = order->OrdinalOf(origin.stop);
    auto known = std::ranges::find(stretches, stop / kStretch * kStretch, &Stretch::first);
    if (known == stretches.end()) {
      known = &stretches.emplace_back(Stretch{stop / kStretch * kStretch, Bytes{} + kMostRides});
    }
    known->mask[stop % kStretch] = 0;
  }
  Bytes fewest = Bytes{} + kMostRides;
  for (const Access& target : search.destinations) {
    const uint8_t* const row =
        &rides.bytes[(order->OrdinalOf(target.stop) >> rides.cell_bits) * order->size()];
    for (const Stretch& stretch : stretches) {
      Bytes counts;
      std::memcpy(&counts, row + stretch.first, sizeof(counts));
      counts |= stretch.mask;
      fewest = counts < fewest ? counts : fewest;
    }
  }
  return {std::ranges::min(std::bit_cast<std::array<uint8_t, kStretch>>(fewest)),
          static_cast<Seconds>(rides_until - search.time)};
}

std::optional<Time> Guide::BoundArrival(const Search& search, Time time) const {
  std::optional<Time> soonest;
  for (const TargetCell& target : CellsOf(*order, boardings.cell_bits, search.destinations)) {
    const auto is_too_soon = [&](int number) {
      const uint8_t* const row = &boardings.bytes[(target.cell * kSteps + number) * order->size()];
      return std::ranges::all_of(search.origins, [&](const Access& origin) {
        return time + origin.walk >= start + Time{row[order->OrdinalOf(origin.stop)]} * tick;
      });
    };
    const auto steps = std::views::iota(0, kSteps);
    const auto first = std::ranges::partition_point(steps, is_too_soon);
    if (first == steps.end()) continue;
    const Time arrival = start + Time{*first} * step() + target.walk;
    soonest = std::min(arrival, soonest.value_or(arrival));
  }
  return soonest;
}

void Guide::AimAt(const Search& search, Time time, Aim& aim) const {
  const size_t stops = order->size();
  if (aim.fewest_rides.empty()) {
    aim.fewest_rides.assign(stops, kMostRides);
    for (const TargetCell& target : CellsOf(*order, rides.cell_bits, search.destinations)) {
      Combine(&rides.bytes[target.cell * stops], aim.fewest_rides,
              [](uint8_t a, uint8_t b) { return std::min(a, b); });
    }
  }
  aim.last_ticks.assign(time <= window().last ? stops : 0, 0);
  if (aim.last_ticks.empty()) return;
  for (const TargetCell& target : CellsOf(*order, boardings.cell_bits, search.destinations)) {
    const Time in_cell = time - target.walk - start;
    if (in_cell < 0) continue;
    Combine(&boardings.bytes[(target.cell * kSteps + in_cell / step()) * stops], aim.last_ticks,
            [](uint8_t a, uint8_t b) { return std::max(a, b); });
  }
}

}  // namespace hubline
