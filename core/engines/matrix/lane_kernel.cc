#include "core/engines/matrix/lane_kernel.h"

#include <algorithm>

// As in core/engines/sweep/kernel.cc, Highway compiles the rest once for each instruction set.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/engines/matrix/lane_kernel.cc"
// clang-format off
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace hubline::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<LaneTime, kRowLanes>;
using Vector = hn::Vec<Tag>;
constexpr size_t kWidth = hn::MaxLanes(Tag());
constexpr size_t kParts = kRowLanes / kWidth;

HWY_INLINE Vector Part(const LaneRow& row, size_t part) {
  return hn::Load(Tag(), row.lanes.data() + part * kWidth);
}
HWY_INLINE void SetPart(LaneRow& row, size_t part, Vector value) {
  hn::Store(value, Tag(), row.lanes.data() + part * kWidth);
}

// The lesser of `known` and `offer` where `ready` is at most `latest`, and elsewhere `known`.
HWY_INLINE Vector TakeOffer(Vector known, Vector ready, LaneTime latest, LaneTime offer) {
  const auto in_time = hn::Eq(hn::Min(ready, hn::Set(Tag(), latest)), ready);
  return hn::IfThenElse(in_time, hn::Min(known, hn::Set(Tag(), offer)), known);
}

void ReachHubs(std::span<const HubReach> entries, const LaneRow& starts, LaneRow* rows) {
  for (const HubReach entry : entries) {
    LaneRow& row = rows[entry.row];
    for (size_t part = 0; part < kParts; ++part) {
      SetPart(row, part,
              TakeOffer(Part(row, part), Part(starts, part), entry.departure, entry.hub_time));
    }
  }
}

void CarryLevels(std::span<LaneRow> rows, size_t levels) {
  for (size_t first = 0; first < rows.size(); first += levels) {
    for (size_t row = first + 1; row < first + levels; ++row) {
      for (size_t part = 0; part < kParts; ++part) {
        SetPart(rows[row], part, hn::Min(Part(rows[row], part), Part(rows[row - 1], part)));
      }
    }
  }
}

void Join(std::span<const HubArrival> arrivals, const uint32_t* first_rows, const LaneRow* rows,
          LaneRow& best) {
  constexpr size_t kBetweenChecks = 32;
  Vector parts[kParts];
  for (size_t part = 0; part < kParts; ++part) parts[part] = Part(best, part);
  while (!arrivals.empty()) {
    const Vector least = hn::Set(
        Tag(),
        static_cast<LaneTime>(arrivals[0].arrival >> kArrivalBucketBits << kArrivalBucketBits));
    Vector worst = least;
    for (const Vector& part : parts) worst = hn::Max(worst, part);
    if (hn::AllTrue(Tag(), hn::Eq(worst, least))) break;

    const size_t count = std::min(arrivals.size(), kBetweenChecks);
    for (const HubArrival& entry : arrivals.first(count)) {
      const LaneRow& row =
          rows[first_rows[entry.cell / kTransferLevels] + entry.cell % kTransferLevels];
      for (size_t part = 0; part < kParts; ++part) {
        parts[part] = TakeOffer(parts[part], Part(row, part), entry.hub_time, entry.arrival);
      }
    }
    arrivals = arrivals.subspan(count);
  }
  for (size_t part = 0; part < kParts; ++part) SetPart(best, part, parts[part]);
}

LaneKernel DescribeLaneKernel() { return {&ReachHubs, &CarryLevels, &Join}; }

}  // namespace
}  // namespace hubline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hubline {

HWY_EXPORT(DescribeLaneKernel);

LaneKernel ChooseLaneKernel() { return HWY_DYNAMIC_DISPATCH(DescribeLaneKernel)(); }

}  // namespace hubline
#endif
