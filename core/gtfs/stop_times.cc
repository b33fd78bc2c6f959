// stop_times.txt, row by row. calls.cc makes a trip's calls of the rows.
#include <limits>

#include "core/csv/fields.h"
#include "core/gtfs/draft.h"

namespace hubline {
namespace {

class StopTimesReader {
 public:
  StopTimesReader(Table& table, Draft& draft)
      : table_(table), draft_(draft), has_platforms_(draft.feed.stops.size(), false) {
    for (const Stop& stop : draft.feed.stops) {
      if (stop.kind == StopKind::kPlatform && stop.parent) has_platforms_[*stop.parent] = true;
    }
  }

  void ReadRow() {
    DraftTrip* const trip = FindTrip();
    if (trip == nullptr || trip->dropped) return;
    if (IsFlex()) {
      trip->has_flex_rows = true;
      table_.Report("not applied: on-demand (flex) row", trip_id_);
      return;
    }
    DraftCall row{.line = table_.line(), .distance = ReadDistance()};
    if (ReadStop(row.call) && ReadSequence(row.call) && ReadTimes(row.call) &&
        ReadRule(pickup_, row.call.pickup) && ReadRule(drop_off_, row.call.drop_off)) {
      row.headsign = ReadHeadsign();
      trip->rows.push_back(row);
    }
  }

 private:
  // A trip's rows mostly come together, which saves a look-up.
  DraftTrip* FindTrip() {
    const std::string_view id = table_[trip_id_];
    if (last_trip_ != nullptr && last_trip_->id == id) return last_trip_;
    const std::optional<DraftTripIndex> index = draft_.trip_ids.Find(id);
    if (!index) {
      table_.Report("call dropped: unknown trip", trip_id_);
      return nullptr;
    }
    last_trip_ = &draft_.trips[*index];
    return last_trip_;
  }

  bool IsFlex() const {
    return !table_[window_start_].empty() || !table_[window_end_].empty() ||
           !table_[location_].empty() || !table_[location_group_].empty();
  }

  double ReadDistance() {
    if (table_[distance_].empty()) return -1;
    const double distance = table_.Decimal(distance_).value_or(-1);
    if (distance < 0) table_.Report("distance ignored: negative or unreadable", distance_);
    return distance;
  }

  HeadsignIndex ReadHeadsign() {
    const std::string_view text = table_[headsign_];
    if (text.empty()) return {};
    IndexedVector<HeadsignIndex, std::string>& headsigns = draft_.feed.headsigns;
    if (headsigns.empty()) headsigns.Add("");
    const auto [entry, is_new] = known_headsigns_.try_emplace(text);
    if (is_new) entry->second = headsigns.Add(table_.Name(headsign_));
    return entry->second;
  }

  bool ReadStop(Call& call) {
    const std::optional<StopIndex> stop = draft_.stop_ids.Find(table_[stop_id_]);
    if (!stop) return Drop("call dropped: unknown stop", stop_id_);
    StopKind& kind = draft_.feed.stops[*stop].kind;
    if (kind == StopKind::kStation && !has_platforms_[*stop]) {
      kind = StopKind::kPlatform;
      table_.Report("station taken for its own platform: it has no other", stop_id_);
    }
    if (kind != StopKind::kPlatform) {
      return Drop("call dropped: its stop's location_type is not 0", stop_id_);
    }
    call.stop = *stop;
    return true;
  }

  bool ReadSequence(Call& call) {
    const std::optional<int64_t> sequence = ParseInteger(table_[sequence_]);
    if (!sequence || *sequence < 0 || *sequence > std::numeric_limits<uint32_t>::max()) {
      return Drop("call dropped: unreadable stop_sequence", sequence_);
    }
    call.sequence = static_cast<uint32_t>(*sequence);
    return true;
  }

  // A lone arrival or departure stands for both.
  bool ReadTimes(Call& call) {
    if (!arrival_.position && !table_.Require(departure_)) return false;
    const bool has_arrival = !table_[arrival_].empty();
    const bool has_departure = !table_[departure_].empty();
    call.interpolated = !has_arrival && !has_departure;
    return call.interpolated || (ReadTime(has_arrival ? arrival_ : departure_, call.arrival) &&
                                 ReadTime(has_departure ? departure_ : arrival_, call.departure));
  }

  bool ReadTime(const Table::Column& column, Seconds& time) {
    const std::optional<Seconds> value = ParseTimeOfDay(table_[column]);
    if (!value) return Drop("call dropped: not a time as HH:MM:SS", column);
    if (*value > kLatestTimeOfDay) return Drop("call dropped: its time is past 14 days", column);
    time = *value;
    return true;
  }

  bool ReadRule(const Table::Column& column, BoardingRule& rule) {
    const std::optional<int> code = table_.Code(column, static_cast<int>(BoardingRule::kAskDriver));
    if (!code) return Drop("call dropped: unknown boarding rule", column);
    rule = static_cast<BoardingRule>(*code);
    return true;
  }

  bool Drop(std::string_view reason, const Table::Column& column) {
    table_.Report(reason, column);
    return false;
  }

  Table& table_;
  Draft& draft_;
  IndexedVector<StopIndex, bool> has_platforms_;
  DraftTrip* last_trip_ = nullptr;
  absl::flat_hash_map<std::string_view, HeadsignIndex> known_headsigns_;
  const Table::Column trip_id_ = table_.Find("trip_id");
  const Table::Column stop_id_ = table_.Find("stop_id");
  const Table::Column sequence_ = table_.Find("stop_sequence");
  const Table::Column arrival_ = table_.Find("arrival_time");
  const Table::Column departure_ = table_.Find("departure_time");
  const Table::Column pickup_ = table_.Find("pickup_type");
  const Table::Column drop_off_ = table_.Find("drop_off_type");
  const Table::Column distance_ = table_.Find("shape_dist_traveled");
  const Table::Column headsign_ = table_.Find("stop_headsign");
  const Table::Column window_start_ = table_.Find("start_pickup_drop_off_window");
  const Table::Column window_end_ = table_.Find("end_pickup_drop_off_window");
  const Table::Column location_ = table_.Find("location_id");
  const Table::Column location_group_ = table_.Find("location_group_id");
};

}  // namespace

void ReadStopTimes(Table& table, Draft& draft) {
  StopTimesReader reader(table, draft);
  while (table.Next()) reader.ReadRow();
}

}  // namespace hubline
