#include "core/engines/labels/near_hubs.h"

#include <algorithm>
#include <limits>

namespace hubline {

void NearHubs::Reset(size_t hub_count) {
  if (zero_ == 0 || last_ > std::numeric_limits<Serial>::max() / 2 || hubs_.size() < hub_count) {
    hubs_.assign(hub_count, {});
    zero_ = kHighestZero;
    last_ = 0;
  }
  zero_ -= kZeroStep;
  before_ = last_;
  pages_.clear();
}

void NearHubs::Add(const LabelPage& page) {
  const size_t listed = last_ - before_;
  Listing* listing = RoomFor(listings_, listed + page.bundles.size()) + listed;
  const auto number = static_cast<uint32_t>(pages_.size());
  pages_.push_back({page, last_ + 1});
  Hub* const hubs = hubs_.data();
  const int32_t zero = zero_;
  const int32_t at_stop = zero + page.walk;
  Serial serial = last_;
#pragma GCC unroll 2
  for (const Bundle bundle : page.bundles) {
    Hub& hub = hubs[bundle.hub()];
    *listing++ = {hub.newest, number};
    hub.least_duration = std::min(hub.least_duration, at_stop + bundle.least_duration());
    hub.fewest_transfers = std::min(hub.fewest_transfers, zero + bundle.fewest_transfers());
    hub.newest = ++serial;
  }
  last_ = serial;
}

std::span<const Bundle* const> NearHubs::PickShared(const LabelPage& far, Seconds max_duration,
                                                    int max_transfers) {
  const Bundle** const picked = RoomFor(picked_, far.bundles.size());
  const Hub* const hubs = hubs_.data();
  const int32_t too_long = zero_ + max_duration - far.walk + 1;
  const int32_t too_many = zero_ + max_transfers + 1;
  size_t count = 0;
#pragma GCC unroll 2
  for (const Bundle& bundle : far.bundles) {
    const Hub& hub = hubs[bundle.hub()];
    picked[count] = &bundle;
    count += static_cast<uint32_t>((hub.least_duration + bundle.least_duration() - too_long) &
                                   (hub.fewest_transfers + bundle.fewest_transfers() - too_many)) >>
             31;
  }
  return {picked, count};
}

}  // namespace hubline
