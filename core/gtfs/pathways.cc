// pathways.txt, row by row. station_walks.cc finds the ways through them.
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "core/csv/fields.h"
#include "core/feed/geometry.h"
#include "core/gtfs/draft.h"

namespace hubline {
namespace {

constexpr double kSecondsPerStair = 1;
constexpr int kMostStairs = 10'000;

class PathwaysReader {
 public:
  PathwaysReader(Table& table, Draft& draft) : table_(table), draft_(draft) {}

  void ReadRow() {
    const std::optional<StopIndex> from = ReadEnd(from_);
    const std::optional<StopIndex> to = from ? ReadEnd(to_) : std::nullopt;
    if (!to) return;
    const std::optional<int> both_ways = table_.Code(both_ways_, 1);
    if (!both_ways) {
      return table_.Report("row dropped: is_bidirectional is neither 0 nor 1", both_ways_);
    }
    if (!InOneStation(*from, *to)) {
      return table_.Report("not applied: pathway that is not within one station", id_);
    }
    if (table_[both_ways_].empty()) table_.Report("pathway taken for one-way: blank", both_ways_);
    const double seconds = ReadSeconds(*from, *to);
    const bool step_free = IsStepFree();
    draft_.pathways.push_back({*from, *to, seconds, step_free});
    if (*both_ways == 1) draft_.pathways.push_back({*to, *from, seconds, step_free});
  }

 private:
  const Stop& StopAt(StopIndex index) const { return draft_.feed.stops[index]; }

  std::optional<StopIndex> ReadEnd(const Table::Column& column) {
    const std::optional<StopIndex> stop = draft_.stop_ids.Find(table_[column]);
    if (!stop) {
      table_.Report("row dropped: blank or unknown stop", column);
    } else if (StopAt(*stop).kind == StopKind::kStation) {
      table_.Report("row dropped: a pathway cannot end at a station", column);
      return std::nullopt;
    }
    return stop;
  }

  // An entrance or node with no parent may be in any station. A station that is its own platform
  // has its entrances under that platform.
  bool InOneStation(StopIndex a, StopIndex b) const {
    for (StopIndex* const end : {&a, &b}) {
      while (StopAt(*end).parent) *end = *StopAt(*end).parent;
    }
    const auto either_is = [&](StopKind kind) {
      return StopAt(a).kind == kind || StopAt(b).kind == kind;
    };
    return a == b || (either_is(StopKind::kOther) && !either_is(StopKind::kPlatform));
  }

  bool IsStepFree() const {
    constexpr int kStairsMode = 2;
    constexpr int kEscalatorMode = 4;
    const int64_t mode = ParseInteger(table_[mode_]).value_or(0);
    return mode != kStairsMode && mode != kEscalatorMode &&
           ParseInteger(table_[stairs_]).value_or(0) == 0;
  }

  double ReadSeconds(StopIndex from, StopIndex to) {
    if (!table_[time_].empty()) {
      if (const std::optional<int> time = table_.Code(time_, kDay)) return *time;
      table_.Report("traversal_time ignored: not 0 to 86400 s", time_);
    }
    if (HasAmbiguousComma(table_[length_])) {
      table_.Report("length ignored: its comma may mark decimals or thousands", length_);
    } else if (!table_[length_].empty()) {
      const double time = table_.Decimal(length_).value_or(-1) / kWalkMetersPerSecond;
      if (time >= 0 && time <= kDay) return time;
      table_.Report("length ignored: out of range or unreadable", length_);
    }
    return std::max(ReadStairs() * kSecondsPerStair,
                    StraightMeters(from, to) / kWalkMetersPerSecond);
  }

  int ReadStairs() {
    if (table_[stairs_].empty()) return 0;
    const std::optional<int64_t> count = ParseInteger(table_[stairs_]);
    if (count && *count >= -kMostStairs && *count <= kMostStairs) return std::abs(*count);
    table_.Report("stair_count ignored: out of range or unreadable", stairs_);
    return 0;
  }

  // A place with no position counts as at its parent, so that a way through it is never shorter
  // than the straight line between its ends.
  double StraightMeters(StopIndex from, StopIndex to) const {
    const std::optional<Coordinates> start = PositionOf(draft_.feed, from);
    const std::optional<Coordinates> end = PositionOf(draft_.feed, to);
    return start && end ? DistanceMeters(*start, *end) : 0;
  }

  Table& table_;
  Draft& draft_;
  const Table::Column id_ = table_.Find("pathway_id");
  const Table::Column from_ = table_.Find("from_stop_id");
  const Table::Column to_ = table_.Find("to_stop_id");
  const Table::Column both_ways_ = table_.Find("is_bidirectional");
  const Table::Column mode_ = table_.Find("pathway_mode");
  const Table::Column time_ = table_.Find("traversal_time");
  const Table::Column length_ = table_.Find("length");
  const Table::Column stairs_ = table_.Find("stair_count");
};

}  // namespace

void ReadPathways(Table& table, Draft& draft) {
  PathwaysReader reader(table, draft);
  while (table.Next()) reader.ReadRow();
}

}  // namespace hubline
