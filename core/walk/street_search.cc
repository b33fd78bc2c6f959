#include "core/walk/street_search.h"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <mutex>
#include <utility>

namespace hubline {

// Its arrays are as long as the map is large, so spaces are kept for later searches.
struct StreetSearch::Space {
  static constexpr size_t kMostSpare = 16;
  static inline std::mutex spare_mutex;
  static inline std::vector<std::unique_ptr<Space>> spare;

  std::vector<Decimeters> lengths;  // By junction. kNoWay for all but those `reached`.
  std::vector<JunctionIndex> reached;
  std::vector<uint64_t> queue;  // A heap of lengths, each with its junction in the low half.
};

Decimeters AlongOneEdge(const StreetJoin& a, const StreetJoin& b) {
  return a.edge == b.edge ? a.offset + std::abs(a.along - b.along) + b.offset : kNoWay;
}

StreetSearch::StreetSearch(const StreetGraph& graph, const StreetJoin& start, bool step_free)
    : graph_(graph), start_(start), step_free_(step_free) {
  if (const std::scoped_lock lock(Space::spare_mutex); !Space::spare.empty()) {
    space_ = std::move(Space::spare.back());
    Space::spare.pop_back();
  }
  if (space_ == nullptr) space_ = std::make_unique<Space>();
  space_->lengths.resize(graph.junction_count(), kNoWay);
  for (const std::optional<JunctionWay>& exit : graph.ExitsOf(start, step_free)) {
    if (exit) Offer(*exit);
  }
}

StreetSearch::~StreetSearch() {
  for (const JunctionIndex junction : space_->reached) space_->lengths[junction.value()] = kNoWay;
  space_->reached.clear();
  space_->queue.clear();
  const std::scoped_lock lock(Space::spare_mutex);
  if (Space::spare.size() < Space::kMostSpare) Space::spare.push_back(std::move(space_));
}

Decimeters StreetSearch::To(const StreetJoin& end, Decimeters most) {
  constexpr int kSettledBetweenLooks = 16;
  Decimeters best = BestSoFar(end);
  for (; HasNextWithin(std::min(best, most)); best = BestSoFar(end)) {
    for (int i = 0; i < kSettledBetweenLooks && HasNextWithin(most); ++i) SettleNext();
  }
  return best <= most ? best : kNoWay;
}

std::vector<EdgeStretch> StreetSearch::WayTo(const StreetJoin& end) const {
  const Decimeters total = BestSoFar(end);
  if (AlongOneEdge(start_, end) == total) return {{end.edge, start_.along, end.along}};
  const auto length_to = [&](JunctionIndex junction) { return space_->lengths[junction.value()]; };
  const auto end_of = [&](EdgeIndex edge, bool far) {
    return far ? graph_.LengthOf(graph_.edges()[edge]) : 0;
  };

  // From the end backwards, over arcs that account for the whole difference in length.
  const auto entries = graph_.ExitsOf(end, step_free_);
  const bool by_far_end =
      !entries[0] || length_to(entries[0]->junction) + entries[0]->length != total;
  std::vector<EdgeStretch> way = {{end.edge, end_of(end.edge, by_far_end), end.along}};
  const auto exits = graph_.ExitsOf(start_, step_free_);
  for (JunctionIndex at = entries[by_far_end ? 1 : 0].value().junction;;) {
    const auto exit = std::ranges::find_if(exits, [&](const std::optional<JunctionWay>& other) {
      return other && other->junction == at && other->length == length_to(at);
    });
    if (exit != exits.end()) {
      way.push_back({start_.edge, start_.along, end_of(start_.edge, exit != exits.begin())});
      break;
    }
    const StreetArc& arc = *std::ranges::find_if(graph_.ArcsOf(at), [&](const StreetArc& other) {
      return (other.step_free || !step_free_) &&
             length_to(other.to) + other.length == length_to(at);
    });
    const bool forward = graph_.edges()[arc.edge].to == at;
    way.push_back({arc.edge, end_of(arc.edge, !forward), end_of(arc.edge, forward)});
    at = arc.to;
  }
  std::ranges::reverse(way);
  return way;
}

std::vector<JunctionWay> StreetSearch::JunctionsWithin(Decimeters most) {
  while (HasNextWithin(most)) SettleNext();
  std::vector<JunctionWay> ways;
  ways.reserve(space_->reached.size());
  for (const JunctionIndex junction : space_->reached) {
    const Decimeters length = space_->lengths[junction.value()];
    if (length <= most) ways.push_back({junction, length});
  }
  return ways;
}

Decimeters StreetSearch::BestSoFar(const StreetJoin& end) const {
  Decimeters best = AlongOneEdge(start_, end);
  for (const std::optional<JunctionWay>& entry : graph_.ExitsOf(end, step_free_)) {
    if (entry) best = std::min(best, space_->lengths[entry->junction.value()] + entry->length);
  }
  return best;
}

void StreetSearch::Offer(JunctionWay way) {
  Decimeters& known = space_->lengths[way.junction.value()];
  if (way.length >= known) return;
  if (known == kNoWay) space_->reached.push_back(way.junction);
  known = way.length;
  space_->queue.push_back(static_cast<uint64_t>(way.length) << 32 | way.junction.value());
  std::ranges::push_heap(space_->queue, std::greater());
}

bool StreetSearch::HasNextWithin(Decimeters most) const {
  return !space_->queue.empty() && static_cast<Decimeters>(space_->queue.front() >> 32) <= most;
}

void StreetSearch::SettleNext() {
  const auto length = static_cast<Decimeters>(space_->queue.front() >> 32);
  const JunctionIndex junction(space_->queue.front() & 0xFFFF'FFFF);
  std::ranges::pop_heap(space_->queue, std::greater());
  space_->queue.pop_back();
  if (length > space_->lengths[junction.value()]) return;
  for (const StreetArc& arc : graph_.ArcsOf(junction)) {
    if (arc.step_free || !step_free_) Offer({arc.to, length + arc.length});
  }
}

}  // namespace hubline
