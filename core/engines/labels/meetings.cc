#include "core/engines/labels/meetings.h"

#include <algorithm>

namespace hubline {
namespace {

constexpr Seconds kFirstBatchWidth = 15 * kMinute;

}  // namespace

void Meetings::Reset() {
  pages_.clear();
  starts_.assign(1, 0);
}

void Meetings::Add(const LabelPage& page, std::span<const Bundle* const> bundles,
                   const NearHubs& near) {
  const auto number = static_cast<uint32_t>(pages_.size());
  pages_.push_back(page);
  size_t& count = starts_.back();
  Meeting* meeting = RoomFor(meetings_, count + bundles.size()) + count;
  count += bundles.size();
  const Seconds walk = page.walk;
  const Seconds first_end = page.front + walk;
  for (const Bundle* bundle : bundles) {
    const HubRank hub = bundle->hub();
    *meeting++ = {bundle, number, first_end,
                  near.LeastDuration(hub) + bundle->least_duration() + walk,
                  near.FewestTransfers(hub) + bundle->fewest_transfers()};
  }
}

Seconds Meetings::Begin(int slice, Seconds start, Interval ends, const BestJoins& best) {
  const std::span<Meeting> meetings(meetings_.data() + starts_[slice],
                                    meetings_.data() + starts_[slice + 1]);
  RoomFor(batch_, meetings.size());
  Meeting** const waiting = RoomFor(waiting_, meetings.size());
  const auto first = static_cast<Seconds>(ends.first);
  const auto last = static_cast<Seconds>(ends.last);
  Seconds lowest = kUnreached;
  size_t count = 0;
  for (Meeting& meeting : meetings) {
    const Seconds end = std::max({meeting.least_end, start + meeting.least_duration, first});
    meeting.least_end = end;
    lowest = std::min(lowest, end);
    waiting[count] = &meeting;
    count += end <= std::min(last, best.LatestEnd(meeting.fewest_transfers)) ? 1 : 0;
  }
  waiting_count_ = count;
  width_ = kFirstBatchWidth;
  return lowest_ = lowest;
}

std::span<Meeting* const> Meetings::NextBatch(const BestJoins& best) {
  Meeting** const batch = batch_.data();
  Meeting** const waiting = waiting_.data();
  size_t taken = 0;
  for (; taken == 0 && waiting_count_ > 0; width_ *= 3) {
    const Seconds limit = best.empty() ? lowest_ + width_ : kUnreached;
    size_t left = 0;
    for (Meeting* meeting : std::span(waiting, waiting_count_)) {
      const size_t wanted = meeting->CanBeat(best) ? 1 : 0;
      const size_t due = meeting->least_end <= limit ? 1 : 0;
      batch[taken] = waiting[left] = meeting;
      taken += wanted & due;
      left += wanted & (due ^ 1);
    }
    waiting_count_ = left;
  }
  return {batch, taken};
}

}  // namespace hubline
