// Seat links from block_id. A link holds on every date on which both its trips run, so one is made
// only if it is right on all of those.
#include <algorithm>
#include <cstddef>
#include <iterator>
#include <map>
#include <span>
#include <tuple>

#include "core/feed/geometry.h"
#include "core/gtfs/draft.h"

namespace hubline {
namespace {

// Beyond either, the vehicle is taken to be out of service between the two trips.
constexpr Seconds kLongestLayover = 20 * kMinute;
constexpr double kFarthestMeters = 200;

// One bit for each date of a sample.
using DateBits = std::vector<uint64_t>;

// A few dates that stand for all: whichever services run together on any date do so on one of
// these. A calendar of thousands of years thus costs no more than one of a week.
class DateSample {
 public:
  // Between one date on which a service starts or ends and the next, dates of one weekday are all
  // alike, but for those that some service adds or removes.
  explicit DateSample(std::span<const Service* const> services) {
    std::set<Date> exceptions;
    std::set<Date> bounds;
    for (const Service* service : services) {
      exceptions.insert(service->added.begin(), service->added.end());
      exceptions.insert(service->removed.begin(), service->removed.end());
      bounds.insert({service->first, service->last + 1});
    }
    dates_.assign(exceptions.begin(), exceptions.end());
    for (auto bound = bounds.begin(); bound != bounds.end() && std::next(bound) != bounds.end();
         ++bound) {
      const Date end = *std::next(bound);
      for (int day = 0; day < 7; ++day) {
        Date date = *bound + day;
        while (date < end && exceptions.contains(date)) date += 7;
        if (date < end) dates_.push_back(date);
      }
    }
    std::ranges::sort(dates_, std::less());
    weekdays_.reserve(dates_.size());
    for (const Date date : dates_) weekdays_.push_back(absl::GetWeekday(date));
  }

  size_t size() const { return dates_.size(); }
  size_t words() const { return (size() + 63) / 64; }  // Of each DateBits.

  // `service` is one of those that the sample was made for.
  DateBits DatesOf(const Service& service) const {
    DateBits bits(words());
    const auto set = [&](size_t position, bool runs) {
      uint64_t& word = bits[position / 64];
      word = (word & ~(uint64_t{1} << position % 64)) | uint64_t{runs} << position % 64;
    };
    const size_t end = PositionOf(service.last + 1);
    for (size_t position = PositionOf(service.first); position < end; ++position) {
      set(position, service.weekdays[static_cast<size_t>(weekdays_[position])]);
    }
    for (const Date date : service.added) set(PositionOf(date), true);
    for (const Date date : service.removed) set(PositionOf(date), false);
    return bits;
  }

 private:
  size_t PositionOf(Date date) const {
    return std::lower_bound(dates_.begin(), dates_.end(), date) - dates_.begin();
  }

  std::vector<Date> dates_;  // In order.
  std::vector<absl::Weekday> weekdays_;
};

struct BlockTrip {
  Seconds start = 0;
  Seconds end = 0;
  TripIndex index;
  ServiceIndex service;
  const DraftTrip* row = nullptr;
  bool overlaps = false;  // On some date, with another trip of its block.
};

using Block = std::vector<BlockTrip>;  // In order of time.

void Report(const BlockTrip& trip, const char* reason, Draft& draft) {
  draft.report.Add(
      {"trips.txt", trip.row->line, reason,
       absl::StrCat("trip_id ", Quote(trip.row->id), ", block_id ", Quote(trip.row->block))});
}

// False, and a report, if the times of the block's trips do not give their order.
bool HasOneClock(const Block& block, Draft& draft) {
  const Feed& feed = draft.feed;
  for (const BlockTrip& member : block) {
    const Trip& trip = feed.trips[member.index];
    if (!trip.frequencies.empty()) {
      Report(member, "block not linked: it has a trip with frequencies", draft);
      return false;
    }
    if (ZoneOf(trip, feed) != ZoneOf(feed.trips[block.front().index], feed)) {
      Report(member, "block not linked: its trips are in different time zones", draft);
      return false;
    }
  }
  return true;
}

std::vector<Block> GatherBlocks(Draft& draft) {
  std::map<std::string_view, Block> by_id;
  for (const DraftTrip& row : draft.trips) {
    if (!row.in_feed || row.block.empty()) continue;
    const Trip& trip = draft.feed.trips[*row.in_feed];
    by_id[row.block].push_back({trip.calls.front().departure, trip.calls.back().arrival,
                                *row.in_feed, trip.service, &row});
  }
  std::vector<Block> blocks;
  for (auto& [id, block] : by_id) {
    if (block.size() < 2 || !HasOneClock(block, draft)) continue;
    std::ranges::sort(block, {}, [](const BlockTrip& trip) {
      return std::tuple(trip.start, trip.end, trip.index);
    });
    blocks.push_back(std::move(block));
  }
  return blocks;
}

// The trips after the one at `position` that start no later than `last`.
std::span<BlockTrip> StartingBy(Block& block, size_t position, Seconds last) {
  const std::span<BlockTrip> later = std::span(block).subspan(position + 1);
  return later.first(std::ranges::upper_bound(later, last, {}, &BlockTrip::start) - later.begin());
}

std::span<BlockTrip> Candidates(Block& block, size_t position) {
  return StartingBy(block, position, block[position].end + kLongestLayover);
}

bool ShareADate(const DateBits& a, const DateBits& b, const DateBits& c) {
  for (size_t word = 0; word < a.size(); ++word) {
    if ((a[word] & b[word] & c[word]) != 0) return true;
  }
  return false;
}

bool ShareADate(const DateBits& a, const DateBits& b) { return ShareADate(a, b, b); }

bool AreOnePlace(const Feed& feed, StopIndex a, StopIndex b) {
  const Stop& one = feed.stops[a];
  const Stop& other = feed.stops[b];
  if (a == b || (one.parent && one.parent == other.parent)) return true;
  return one.coordinates && other.coordinates &&
         DistanceMeters(*one.coordinates, *other.coordinates) <= kFarthestMeters;
}

class BlockLinker {
 public:
  BlockLinker(Draft& draft, IndexedVector<ServiceIndex, DateBits> dates)
      : draft_(draft),
        dates_(std::move(dates)),
        has_stated_next_(draft.feed.trips.size(), false),
        has_stated_previous_(draft.feed.trips.size(), false) {
    for (const SeatLink& link : draft.feed.seat_links) {
      has_stated_next_[link.from] = true;
      has_stated_previous_[link.to] = true;
    }
  }

  void Link(Block& block) {
    for (size_t position = 0; position < block.size(); ++position) MarkOverlaps(block, position);
    for (size_t position = 0; position < block.size(); ++position) {
      if (block[position].overlaps) {
        Report(block[position], "trip not linked: it overlaps another of its block", draft_);
      } else {
        LinkOnward(block[position], Candidates(block, position));
      }
    }
  }

 private:
  void MarkOverlaps(Block& block, size_t position) {
    BlockTrip& trip = block[position];
    for (BlockTrip& other : StartingBy(block, position, trip.end - 1)) {
      if (ShareADate(dates_[trip.service], dates_[other.service])) {
        trip.overlaps = other.overlaps = true;
      }
    }
  }

  void LinkOnward(const BlockTrip& trip, std::span<const BlockTrip> candidates) {
    const DateBits& own = dates_[trip.service];
    DateBits taken(own.size());  // The dates on which an earlier candidate runs.
    for (const BlockTrip& next : candidates) {
      const DateBits& other = dates_[next.service];
      if (!next.overlaps && ShareADate(own, other) && MayStaySeated({trip.index, next.index})) {
        if (!ShareADate(own, other, taken)) {
          draft_.feed.seat_links.push_back({trip.index, next.index});
        } else if (HasADateNotIn(own, other, taken)) {
          Report(next, "trip not linked: on some dates another comes before it", draft_);
        }
      }
      for (size_t word = 0; word < taken.size(); ++word) taken[word] |= other[word];
    }
  }

  static bool HasADateNotIn(const DateBits& a, const DateBits& b, DateBits excluded) {
    for (uint64_t& word : excluded) word = ~word;
    return ShareADate(a, b, excluded);
  }

  // What transfers.txt says of a trip beats its block.
  bool MayStaySeated(const SeatLink& link) const {
    const Feed& feed = draft_.feed;
    return !has_stated_next_[link.from] && !has_stated_previous_[link.to] &&
           AreOnePlace(feed, feed.trips[link.from].calls.back().stop,
                       feed.trips[link.to].calls.front().stop);
  }

  Draft& draft_;
  const IndexedVector<ServiceIndex, DateBits> dates_;
  IndexedVector<TripIndex, bool> has_stated_next_;
  IndexedVector<TripIndex, bool> has_stated_previous_;
};

}  // namespace

absl::Status LinkBlocks(Draft& draft, int64_t max_steps) {
  std::vector<Block> blocks = GatherBlocks(draft);
  std::map<ServiceIndex, const Service*> used;
  double pairs = 0;
  for (Block& block : blocks) {
    for (size_t position = 0; position < block.size(); ++position) {
      used.emplace(block[position].service, &draft.feed.services[block[position].service]);
      pairs += 1 + Candidates(block, position).size();
    }
  }
  std::vector<const Service*> services;
  services.reserve(used.size());
  for (const auto& [index, service] : used) services.push_back(service);
  const DateSample sample(services);
  if (pairs * sample.words() + static_cast<double>(services.size()) * sample.size() > max_steps) {
    return absl::ResourceExhaustedError(
        absl::StrCat("linking trips by block_id takes over ", max_steps,
                     " steps, which is the limit; check that each block is one vehicle's"));
  }
  IndexedVector<ServiceIndex, DateBits> dates(draft.feed.services.size());
  for (const auto& [index, service] : used) dates[index] = sample.DatesOf(*service);
  BlockLinker linker(draft, std::move(dates));
  for (Block& block : blocks) linker.Link(block);
  return absl::OkStatus();
}

}  // namespace hubline
