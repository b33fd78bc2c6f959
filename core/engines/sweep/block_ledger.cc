#include "core/engines/sweep/block_ledger.h"

#include <algorithm>
#include <utility>

namespace hubline {

BlockLedger::BlockLedger(const SweepJob& job, const HubBlock& block, FindStore& store)
    : job_(job),
      block_(block),
      store_(store),
      sign_(Sign(job.program->direction)),
      lanes_as_high_(job.hubs->stops.size()) {
  const auto first = static_cast<Seconds>(sign_ * (job.replacement.interval.first - job.zero));
  const auto last = static_cast<Seconds>(sign_ * (job.replacement.interval.last - job.zero));
  first_ = std::min(first, last);
  last_ = std::max(first, last);
  for (size_t lane = 0; lane < block.hubs.size(); ++lane) {
    const bool is_last = lane + 1 == block.hubs.size();
    std::fill(lanes_as_high_.begin() + block.hubs[lane],
              is_last ? lanes_as_high_.end() : lanes_as_high_.begin() + block.hubs[lane + 1],
              static_cast<uint8_t>(lane + 1));
    lanes_[lane].times = TimesOf(lane).data();
  }
}

std::span<const uint32_t> BlockLedger::Renumber(const Epoch& epoch) {
  const size_t most = MostDepartures(block_.width);
  bool runs_out = false;
  for (size_t lane = 0; lane < block_.hubs.size(); ++lane) {
    const std::span<const Seconds> times = TimesOf(lane);
    runs_out = runs_out || (times.size() > most && times[most] < epoch.start + kEpochLength);
  }
  if (!runs_out) return {};
  for (size_t lane = 0; lane < block_.hubs.size(); ++lane) {
    const std::span<const Seconds> times = TimesOf(lane);
    const auto too_old = static_cast<uint32_t>(
        std::ranges::lower_bound(times, epoch.start - job_.replacement.max_duration) -
        times.begin());
    lanes_[lane].forgotten += too_old;
    lanes_[lane].times += too_old;
    shifts_[lane] = 2 * too_old;
  }
  return shifts_;
}

void BlockLedger::CloseSpan(size_t lane) {
  const Find* const end = lanes_[lane].next;
  const Find* const start = std::exchange(span_starts_[lane], end);
  if (start != end) spans_[lane].push_back({slice_, {start, end}});
}

void BlockLedger::StartSlice(int64_t number) {
  for (size_t lane = 0; lane < block_.hubs.size(); ++lane) CloseSpan(lane);
  slice_ = number;
}

void BlockLedger::NextChunk(size_t lane) {
  CloseSpan(lane);
  const std::span<Find> chunk = store_.NewChunk();
  span_starts_[lane] = lanes_[lane].next = chunk.data();
  lanes_[lane].end = chunk.data() + chunk.size();
}

BlockLedger::Outcome BlockLedger::Finish(FoundEntries& found) && {
  Outcome outcome;
  for (size_t lane = 0; lane < block_.hubs.size(); ++lane) {
    CloseSpan(lane);
    for (const FindSpan& span : spans_[lane]) outcome.finds += std::ssize(span.finds);
    const bool too_deep = (too_deep_ >> lane & 1) != 0;
    if (too_deep || reached_[lane].any()) {
      outcome.unfinished.push_back({block_.hubs[lane], too_deep, reached_[lane]});
    } else {
      found[block_.hubs[lane]] = std::move(spans_[lane]);
    }
  }
  return outcome;
}

}  // namespace hubline
