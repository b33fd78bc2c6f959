// transfers.txt.
#include "core/gtfs/draft.h"

namespace hubline {
namespace {

constexpr int kStaySeated = 4;
constexpr int kMustAlight = 5;

// The columns for one side of a transfer.
struct Side {
  Table::Column stop;
  Table::Column route;
  Table::Column trip;
};

class TransfersReader {
 public:
  TransfersReader(Table& table, Draft& draft) : table_(table), draft_(draft), feed_(draft.feed) {}

  void ReadRow() {
    const std::optional<int> type = table_.Code(type_, kMustAlight);
    if (!type) return table_.Report("row dropped: unknown transfer_type", type_);
    const std::optional<TripFilter> from_trips = ReadTrips(from_);
    const std::optional<TripFilter> to_trips = from_trips ? ReadTrips(to_) : std::nullopt;
    if (!to_trips) return;
    if (*type < kStaySeated) {
      ReadChangeRule(static_cast<ChangeType>(*type), *from_trips, *to_trips);
    } else if (!from_trips->trip || !to_trips->trip) {
      table_.Report("row dropped: types 4 and 5 need both trips",
                    from_trips->trip ? to_.trip : from_.trip);
    } else if (*type == kStaySeated) {
      ReadSeatLink({*from_trips->trip, *to_trips->trip});
    } else {
      ReadBar({*from_trips->trip, *to_trips->trip});
    }
  }

 private:
  // Nothing if the row is to be dropped. To leave a name out instead would widen the rule.
  std::optional<TripFilter> ReadTrips(const Side& side) {
    const bool names_route = !table_[side.route].empty();
    const std::optional<RouteIndex> route = draft_.route_ids.Find(table_[side.route]);
    if (table_[side.trip].empty()) {
      if (route || !names_route) return TripFilter{.route = route};
      return table_.Reject("row dropped: unknown route", side.route);
    }
    const std::optional<DraftTripIndex> found = draft_.trip_ids.Find(table_[side.trip]);
    if (!found) return table_.Reject("row dropped: unknown trip", side.trip);
    const std::optional<TripIndex> trip = draft_.trips[*found].in_feed;
    if (!trip) return std::nullopt;  // The trip has a report of its own.
    if (names_route && route != feed_.trips[*trip].route) {
      table_.Report("route ignored: the row's trip is of another", side.route);
    }
    return TripFilter{.trip = trip};
  }

  std::optional<StopIndex> ReadStop(const Table::Column& column) {
    const std::optional<StopIndex> stop = draft_.stop_ids.Find(table_[column]);
    if (!stop) return table_.Reject("row dropped: blank or unknown stop", column);
    if (feed_.stops[*stop].kind == StopKind::kOther) {
      return table_.Reject("row dropped: neither a platform nor a station", column);
    }
    return stop;
  }

  void ReadChangeRule(ChangeType type, const TripFilter& from_trips, const TripFilter& to_trips) {
    if (!table_.Require(from_.stop) || !table_.Require(to_.stop)) return;
    const std::optional<StopIndex> from = ReadStop(from_.stop);
    const std::optional<StopIndex> to = from ? ReadStop(to_.stop) : std::nullopt;
    if (!to) return;
    ChangeRule rule{*from, *to, type, std::nullopt, from_trips, to_trips};
    if (type == ChangeType::kUsual) ReadOptionalTime(rule);
    if (type == ChangeType::kMinimumTime && !ReadMinimumTime(rule)) return;
    feed_.change_rules.push_back(rule);
  }

  bool ReadMinimumTime(ChangeRule& rule) {
    if (!time_.position) table_.Report("usual change time taken: the file lacks a column", time_);
    if (table_[time_].empty()) return true;
    rule.minimum_time = table_.Code(time_, kDay);
    if (rule.minimum_time) return true;
    table_.Report("row dropped: min_transfer_time is not 0 to 86400 s", time_);
    return false;
  }

  // Many feeds state a time and leave the type blank. Some also write 0 where they have no time.
  void ReadOptionalTime(ChangeRule& rule) {
    if (table_[time_].empty()) return;
    const std::optional<Seconds> time = table_.Code(time_, kDay);
    if (!time) {
      table_.Report("usual change time taken: min_transfer_time is not 0 to 86400 s", time_);
    } else if (*time == 0 && rule.from != rule.to) {
      table_.Report("usual change time taken: no walk takes 0 s, and the type is not 2", time_);
    } else {
      rule.type = ChangeType::kMinimumTime;
      rule.minimum_time = time;
    }
  }

  bool IsBlankOrCovers(const Table::Column& column, const Call& call) const {
    if (table_[column].empty()) return true;
    const std::optional<StopIndex> stop = draft_.stop_ids.Find(table_[column]);
    return stop && (stop == call.stop || stop == feed_.stops[call.stop].parent);
  }

  // The column, if any, that names a stop other than the first trip's last or the second's first.
  const Table::Column* FindStrayStop(const SeatLink& link) const {
    if (!IsBlankOrCovers(from_.stop, feed_.trips[link.from].calls.back())) return &from_.stop;
    return IsBlankOrCovers(to_.stop, feed_.trips[link.to].calls.front()) ? nullptr : &to_.stop;
  }

  void ReadSeatLink(const SeatLink& link) {
    const Trip& from = feed_.trips[link.from];
    const Trip& to = feed_.trips[link.to];
    const bool own_times = from.frequencies.empty() && to.frequencies.empty();
    if (const Table::Column* const stray = FindStrayStop(link)) {
      table_.Report("row dropped: the stop is not at the end of its trip", *stray);
    } else if (ZoneOf(from, feed_) != ZoneOf(to, feed_)) {
      table_.Report("row dropped: its trips are in different time zones", to_.trip);
    } else if (own_times && to.calls.front().departure + kDay < from.calls.back().arrival) {
      table_.Report("row dropped: the second trip leaves over a day too soon", to_.trip);
    } else {
      feed_.seat_links.push_back(link);
    }
  }

  // A doubtful bar stands: at worst, passengers are told to change when they need not.
  void ReadBar(const SeatLink& link) {
    if (const Table::Column* const stray = FindStrayStop(link)) {
      table_.Report("stop ignored: it is not at the end of its trip", *stray);
    }
    draft_.barred_links.insert(link);
  }

  Table& table_;
  Draft& draft_;
  Feed& feed_;
  const Side from_{table_.Find("from_stop_id"), table_.Find("from_route_id"),
                   table_.Find("from_trip_id")};
  const Side to_{table_.Find("to_stop_id"), table_.Find("to_route_id"), table_.Find("to_trip_id")};
  const Table::Column type_ = table_.Find("transfer_type");
  const Table::Column time_ = table_.Find("min_transfer_time");
};

}  // namespace

void ReadTransfers(Table& table, Draft& draft) {
  TransfersReader reader(table, draft);
  while (table.Next()) reader.ReadRow();
}

}  // namespace hubline
