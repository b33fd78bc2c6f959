#include "core/engines/labels/bound_kernel.h"

#include <algorithm>
#include <array>

// Highway compiles the rest of this file once for each instruction set. A vector of unknown size
// could read past a slice's padding, so those sets are left out.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/engines/labels/bound_kernel.cc"
// clang-format off
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace hubline::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<int32_t, LabelSlice::kPadding>;
using BitsTag = hn::RebindToUnsigned<Tag>;
constexpr uint32_t kLanes = hn::MaxLanes(Tag());

// Loaded at an offset, this masks the lanes past a bundle's end with kUnreached.
constexpr std::array<Seconds, 2 * kLanes> kPastTheEnd = [] {
  std::array<Seconds, 2 * kLanes> lanes{};
  std::fill(lanes.begin() + kLanes, lanes.end(), kUnreached);
  return lanes;
}();

template <bool kNear>
HWY_INLINE hn::Vec<Tag> Times(const LabelEntry* entries, hn::Vec<Tag> least, hn::Vec<Tag> flip) {
  const auto bits = hn::LoadU(BitsTag(), reinterpret_cast<const uint32_t*>(entries));
  const auto offset = hn::BitCast(Tag(), hn::ShiftRight<LabelEntry::kOffsetShift>(bits));
  const auto stop_time = hn::Xor(offset, flip);
  const auto duration =
      hn::BitCast(Tag(), hn::And(bits, hn::Set(BitsTag(), LabelEntry::kDurationMask)));
  const auto too_soon = hn::Lt(kNear ? stop_time : hn::Sub(stop_time, duration), least);
  return hn::Or(kNear ? hn::Add(stop_time, duration) : stop_time,
                hn::IfThenElseZero(too_soon, hn::Set(Tag(), kUnreached)));
}

// With kNear, the least hub time of the entries whose stop time is at least `least`. Without, the
// least stop time of those whose hub time is. Times count from the bundle's front, and none found
// is kUnreached or more.
template <bool kNear>
HWY_INLINE Seconds FirstTime(const OpenBundle& bundle, Seconds least, hn::Vec<Tag> flip) {
  const auto lowest = hn::Set(Tag(), least);
  const uint32_t count = bundle.count;
  const auto past_end = hn::LoadU(Tag(), &kPastTheEnd[kLanes - std::min(count, kLanes)]);
  auto best = hn::Or(Times<kNear>(bundle.entries, lowest, flip), past_end);
  if (count > kLanes) [[unlikely]] {
    best = hn::Min(best, Times<kNear>(bundle.entries + count - kLanes, lowest, flip));
    for (uint32_t i = kLanes; i + kLanes < count; i += kLanes) {
      best = hn::Min(best, Times<kNear>(bundle.entries + i, lowest, flip));
    }
  }
  return hn::GetLane(hn::MinOfLanes(Tag(), best));
}

void ReachHubs(std::span<const OpenBundle> near, Seconds start, Seconds flip, NearReach* reaches) {
  const auto flips = hn::Set(Tag(), flip);
  for (const OpenBundle& bundle : near) {
    Seconds& time = reaches[bundle.hub].time;
    const Seconds front = bundle.front;
    time = std::min(time, front + FirstTime<true>(bundle, start + bundle.walk - front, flips));
  }
}

void BoundEnds(std::span<const OpenBundle> far, Meeting* const* meetings, Seconds flip,
               const NearReach* reaches) {
  const auto flips = hn::Set(Tag(), flip);
  for (const OpenBundle& bundle : far) {
    const Seconds front = bundle.front;
    (*meetings++)->least_end =
        front + bundle.walk + FirstTime<false>(bundle, reaches[bundle.hub].time - front, flips);
  }
}

BoundKernel TargetBoundKernel() { return {&ReachHubs, &BoundEnds}; }

}  // namespace
}  // namespace hubline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hubline {

HWY_EXPORT(TargetBoundKernel);

BoundKernel ChooseBoundKernel() { return HWY_DYNAMIC_DISPATCH(TargetBoundKernel)(); }

}  // namespace hubline
#endif
