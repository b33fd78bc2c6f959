// frequencies.txt.
#include "core/gtfs/draft.h"

namespace hubline {
namespace {

// Night service is over by this time of day.
constexpr Seconds kDaybreak = 6 * kHour;

// A shorter headway is more often minutes that were written for seconds.
constexpr Seconds kShortestUsualHeadway = kMinute;

class FrequenciesReader {
 public:
  FrequenciesReader(Table& table, Draft& draft) : table_(table), draft_(draft) {}

  void ReadRow() {
    const std::optional<DraftTripIndex> index = draft_.trip_ids.Find(table_[trip_id_]);
    if (!index) return table_.Report("row dropped: unknown trip", trip_id_);
    DraftTrip& trip = draft_.trips[*index];
    trip.has_frequency_rows = true;
    std::optional<Frequency> frequency = ReadValues();
    if (!frequency || !MendWrap(*index, *frequency)) return;
    if (frequency->headway < kShortestUsualHeadway) {
      table_.Report("frequency kept: its headway is implausibly short, in seconds", headway_);
    }
    trip.trip.frequencies.push_back(*frequency);
  }

 private:
  std::optional<Frequency> ReadValues() {
    const std::optional<Seconds> start = ParseTimeOfDay(table_[start_]);
    const std::optional<Seconds> end = ParseTimeOfDay(table_[end_]);
    const Seconds headway = table_.Code(headway_, kLatestTimeOfDay).value_or(0);
    const std::optional<int> exact = table_.Code(exact_, 1);
    if (!start) return table_.Reject("row dropped: not a time as HH:MM:SS", start_);
    if (!end) return table_.Reject("row dropped: not a time as HH:MM:SS", end_);
    if (headway == 0) return table_.Reject("row dropped: headway is not 1 s to 14 days", headway_);
    if (!exact) return table_.Reject("row dropped: exact_times is neither 0 nor 1", exact_);
    return Frequency{*start, *end, headway, *exact == 1};
  }

  // False, and a report, if the row does not end after it starts and midnight does not explain it.
  bool MendWrap(DraftTripIndex trip, Frequency& row) {
    const Seconds stated_end = row.end;
    const auto wrapped = wrapped_ends_.find(trip);
    const bool continues_night = wrapped != wrapped_ends_.end() && row.start < row.end &&
                                 row.start + kDay == wrapped->second && row.end <= kDaybreak;
    // 18:00 to 16:00 is two times swapped, and not 22 hours of service.
    const bool wraps =
        row.end < row.start && (row.end <= kDaybreak || row.start - row.end >= kDay / 2);
    if (continues_night) row.start += kDay;
    if (continues_night || wraps) row.end += kDay;
    if (row.end <= row.start) {
      table_.Report("row dropped: it does not end after it starts", end_);
      return false;
    }
    if (row.end != stated_end) {
      wrapped_ends_[trip] = row.end;
      table_.Report("times moved to the next day: they wrap at midnight", end_);
    }
    return true;
  }

  Table& table_;
  Draft& draft_;
  absl::flat_hash_map<DraftTripIndex, Seconds> wrapped_ends_;  // Of each trip's last such row.
  const Table::Column trip_id_ = table_.Find("trip_id");
  const Table::Column start_ = table_.Find("start_time");
  const Table::Column end_ = table_.Find("end_time");
  const Table::Column headway_ = table_.Find("headway_secs");
  const Table::Column exact_ = table_.Find("exact_times");
};

}  // namespace

void ReadFrequencies(Table& table, Draft& draft) {
  FrequenciesReader reader(table, draft);
  while (table.Next()) reader.ReadRow();
}

}  // namespace hubline
