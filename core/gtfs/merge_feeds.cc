#include "core/gtfs/merge_feeds.h"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/feed/fares.h"
#include "core/feed/shapes.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

constexpr size_t kLongestFeedName = 64;

// Moves one feed's records to the end of another's.
class Appender {
 public:
  Appender(const std::string& name, Feed& whole)
      : prefix_(name + kFeedNameSeparator), whole_(whole) {}

  void Append(Feed part) && {
    for (Agency& agency : part.agencies) {
      agency.zone = UnlessUsual(agency.zone.value_or(part.zone));
      Add(agency, whole_.agencies);
    }
    for (Stop& stop : part.stops) {
      Shift(stop.parent, stops_);
      stop.zone = UnlessUsual(stop.zone.value_or(part.zone));
      Add(stop, whole_.stops);
    }
    for (Route& route : part.routes) {
      Shift(route.agency, agencies_);
      Add(route, whole_.routes);
    }
    for (Service& service : part.services) Add(service, whole_.services);
    for (Trip& trip : part.trips) {
      Shift(trip.route, routes_);
      Shift(trip.service, services_);
      for (Call& call : trip.calls) Shift(call.stop, stops_);
      for (HeadsignIndex& headsign : trip.call_headsigns) Shift(headsign, headsigns_);
      Add(trip, whole_.trips);
    }
    for (std::string& headsign : part.headsigns) whole_.headsigns.Add(std::move(headsign));
    for (ChangeRule rule : part.change_rules) {
      ShiftTrips(rule.from_trips);
      ShiftTrips(rule.to_trips);
      whole_.change_rules.push_back(WithEndsShifted(rule, stops_));
    }
    for (const SeatLink& link : part.seat_links) {
      whole_.seat_links.push_back(WithEndsShifted(link, trips_));
    }
    for (const StationWalk& walk : part.station_walks) {
      whole_.station_walks.push_back(WithEndsShifted(walk, stops_));
    }
    for (const StationWalk& walk : part.entrance_walks) {
      whole_.entrance_walks.push_back(WithEndsShifted(walk, stops_));
    }
  }

 private:
  template <typename I>
  static void Shift(I& index, I first) {
    index = I(size_t{index.value()} + first.value());
  }
  template <typename I>
  static void Shift(std::optional<I>& index, I first) {
    if (index) Shift(*index, first);
  }

  template <typename Record, typename I>
  static Record WithEndsShifted(Record record, I first) {
    Shift(record.from, first);
    Shift(record.to, first);
    return record;
  }

  std::optional<absl::TimeZone> UnlessUsual(absl::TimeZone zone) const {
    return zone == whole_.zone ? std::nullopt : std::optional(zone);
  }

  void ShiftTrips(TripFilter& filter) const {
    Shift(filter.route, routes_);
    Shift(filter.trip, trips_);
  }

  template <typename I, typename Record>
  void Add(Record& record, IndexedVector<I, Record>& records) const {
    record.id.insert(0, prefix_);
    records.Add(std::move(record));
  }

  const std::string prefix_;
  Feed& whole_;
  // Where the part's first record of each kind goes.
  const AgencyIndex agencies_{whole_.agencies.size()};
  const StopIndex stops_{whole_.stops.size()};
  const RouteIndex routes_{whole_.routes.size()};
  const ServiceIndex services_{whole_.services.size()};
  const TripIndex trips_{whole_.trips.size()};
  const HeadsignIndex headsigns_{whole_.headsigns.size()};
};

std::shared_ptr<const Shapes> MergeShapes(const std::vector<NamedFeed>& feeds) {
  Shapes whole;
  for (const auto& [name, part] : feeds) {
    const size_t first_shape = whole.all.size();
    const size_t first_cut = whole.cuts.size();
    for (const TripIndex trip : part.trips.indices()) {
      const std::optional<CutIndex> cut = CutOf(part, trip);
      whole.trip_cuts.Add(cut ? std::optional(CutIndex(first_cut + cut->value())) : std::nullopt);
    }
    if (part.shapes == nullptr) continue;
    for (const Shape& shape : part.shapes->all) whole.all.Add(shape);
    for (const ShapeCut& cut : part.shapes->cuts) {
      whole.cuts.Add({ShapeIndex(first_shape + cut.shape.value()), cut.marks});
    }
  }
  return whole.cuts.empty() ? nullptr : std::make_shared<const Shapes>(std::move(whole));
}

}  // namespace

absl::Status CheckFeedName(std::string_view name) {
  const auto allowed = [](char c) { return absl::ascii_isalnum(c) || c == '-' || c == '_'; };
  if (!name.empty() && name.size() <= kLongestFeedName && std::ranges::all_of(name, allowed)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat("feed name ", Quote(name), ": must be 1 to ",
                                                 kLongestFeedName,
                                                 " ASCII letters, digits, hyphens or underscores"));
}

absl::StatusOr<Feed> MergeFeeds(std::vector<NamedFeed> feeds) {
  if (feeds.empty()) return absl::InvalidArgumentError("there is no feed");
  if (feeds.size() == 1) return std::move(feeds.front().feed);
  Feed whole{.zone = feeds.front().feed.zone};
  whole.shapes = MergeShapes(feeds);
  std::set<std::string> names;
  for (auto& [name, feed] : feeds) {
    RETURN_IF_ERROR(CheckFeedName(name));
    if (!names.insert(name).second) {
      return absl::InvalidArgumentError(absl::StrCat("two feeds are named ", Quote(name)));
    }
    whole.parts.push_back(feed.parts.empty() ? FeedPart() : feed.parts.front());
    whole.parts.back().name = name;
    AppendFares(feed, name + kFeedNameSeparator, whole);
    Appender(name, whole).Append(std::move(feed));
  }
  return whole;
}

}  // namespace hubline
