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

HWY_INLINE hn::Vec<Tag> Walks(const GroupWalks& group, const uint8_t* first) {
  const auto members = hn::PromoteTo(Tag(), hn::LoadU(hn::Rebind<uint8_t, Tag>(), first));
  if constexpr (kLanes == kGroupSize) {
    return hn::TableLookupLanes(hn::LoadU(Tag(), group.walks.data()),
                                hn::IndicesFromVec(Tag(), members));
  } else {
    return hn::GatherIndex(Tag(), group.walks.data(), members);
  }
}

template <bool kNear>
HWY_INLINE hn::Vec<Tag> Times(const LabelEntry* entries, hn::Vec<Tag> walk, hn::Vec<Tag> least,
                              hn::Vec<Tag> flip) {
  const auto bits = hn::LoadU(BitsTag(), reinterpret_cast<const uint32_t*>(entries));
  const auto offset = hn::BitCast(Tag(), hn::ShiftRight<LabelEntry::kOffsetShift>(bits));
  const auto stop_time = hn::Xor(offset, flip);
  const auto duration =
      hn::BitCast(Tag(), hn::And(bits, hn::Set(BitsTag(), LabelEntry::kDurationMask)));
  const auto too_soon = hn::Lt(hn::Sub(stop_time, kNear ? walk : duration), least);
  return hn::Or(hn::Add(stop_time, kNear ? duration : walk),
                hn::IfThenElseZero(too_soon, hn::Set(Tag(), kUnreached)));
}

// With kNear, the least hub time of the journeys that start no sooner than `least`. Without, the
// least end of those that are at the hub no sooner. None found is about kUnreached or more.
template <bool kNear>
HWY_INLINE Seconds FirstTime(const OpenBundle& bundle, Seconds least, hn::Vec<Tag> flip) {
  const LabelPage& page = *bundle.page;
  const LabelEntry* const entries = bundle.entries();
  const uint8_t* const members = bundle.members();
  uint32_t i = bundle.Guess();
  while (i > 0 && entries[i - 1].offset() >= bundle.first_offset) i -= std::min(i, kLanes);

  const auto lowest = hn::Set(Tag(), least - page.front);
  auto best = hn::Set(Tag(), kUnreached);
  do {
    const auto past_end =
        hn::LoadU(Tag(), &kPastTheEnd[kLanes - std::min(bundle.count - i, kLanes)]);
    const auto times = Times<kNear>(entries + i, Walks(*page.group, members + i), lowest, flip);
    best = hn::Min(best, hn::Or(times, past_end));
    i += kLanes;
  } while (i < bundle.count && entries[i].offset() <= bundle.last_offset);
  return page.front + hn::GetLane(hn::MinOfLanes(Tag(), best));
}

void ReachHubs(std::span<OpenBundle> near, Seconds start, Seconds flip) {
  const auto flips = hn::Set(Tag(), flip);
  for (OpenBundle& bundle : near) bundle.time = FirstTime<true>(bundle, start, flips);
}

void BoundEnds(std::span<OpenBundle> far, Seconds flip) {
  const auto flips = hn::Set(Tag(), flip);
  for (OpenBundle& bundle : far) bundle.time = FirstTime<false>(bundle, bundle.time, flips);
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
