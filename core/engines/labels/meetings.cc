#include "core/engines/labels/meetings.h"

#include <algorithm>

namespace hubline {
namespace {

constexpr Seconds kFirstBatchWidth = 3 * kMinute;

}  // namespace

void Meetings::Reset(size_t hub_count) {
  pages_.clear();
  starts_.assign(1, 0);
  listed_ = 0;
  RoomFor(places_, hub_count);
}

void Meetings::Add(const LabelPage& page, std::span<const Bundle* const> bundles) {
  const auto number = static_cast<uint32_t>(pages_.size());
  pages_.push_back(page);
  const uint32_t first = starts_[starts_.size() - 2];
  uint32_t end = starts_.back();
  uint32_t listed = listed_;
  Meeting* const meetings = RoomFor(meetings_, end + bundles.size());
  Listing* const listings = RoomFor(listings_, listed + bundles.size());
  uint32_t* const places = places_.data();
  const Seconds walk = page.walk;
  for (const Bundle* bundle : bundles) {
    // Branch-free: a new meeting is always written, and kept only if the hub has none yet.
    const HubRank hub = bundle->hub();
    meetings[end] = {hub, kNoListing, kUnreached, kTransferLevels};
    const uint32_t known = places[hub] - first < end - first ? places[hub] : end;
    const uint32_t place = places[hub] = meetings[known].hub == hub ? known : end;
    end += place == end ? 1 : 0;
    Meeting& meeting = meetings[place];
    listings[listed] = {bundle, number, meeting.newest};
    meeting.newest = listed++;
    meeting.far_duration = std::min(meeting.far_duration, bundle->least_duration() + walk);
    meeting.far_transfers = std::min(meeting.far_transfers, bundle->fewest_transfers());
  }
  starts_.back() = end;
  listed_ = listed;
}

Seconds Meetings::Begin(int slice, Seconds start, Interval ends, const NearHubs& near) {
  const std::span<Meeting> meetings(meetings_.data() + starts_[slice],
                                    meetings_.data() + starts_[slice + 1]);
  RoomFor(batch_, meetings.size());
  Meeting** const waiting = RoomFor(waiting_, meetings.size());
  Seconds lowest = kUnreached;
  size_t count = 0;
  for (Meeting& meeting : meetings) {
    const Seconds end = start + near.LeastDuration(meeting.hub) + meeting.far_duration;
    meeting.least_end = std::max(end, static_cast<Seconds>(ends.first));
    meeting.fewest_transfers = near.FewestTransfers(meeting.hub) + meeting.far_transfers;
    meeting.order = end;
    lowest = std::min(lowest, end);
    waiting[count] = &meeting;
    count += end <= ends.last ? 1 : 0;
  }
  waiting_count_ = count;
  width_ = kFirstBatchWidth;
  return lowest_ = lowest;
}

std::span<Meeting* const> Meetings::NextBatch(const BestJoins& best) {
  Meeting** const batch = batch_.data();
  Meeting** const waiting = waiting_.data();
  size_t taken = 0;
  for (; taken == 0 && waiting_count_ > 0; width_ *= 2) {
    const Seconds limit = lowest_ + width_;
    size_t left = 0;
    for (Meeting* meeting : std::span(waiting, waiting_count_)) {
      const size_t wanted = meeting->CanBeat(best) ? 1 : 0;
      const size_t due = meeting->order <= limit ? 1 : 0;
      batch[taken] = waiting[left] = meeting;
      taken += wanted & due;
      left += wanted & (due ^ 1);
    }
    waiting_count_ = left;
  }
  return {batch, taken};
}

}  // namespace hubline
