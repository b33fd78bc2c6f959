#include "core/timetable/fingerprint.h"

#include <algorithm>
#include <bit>
#include <concepts>
#include <map>
#include <ranges>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>

#include "core/feed/fares.h"
#include "core/feed/shapes.h"

namespace hubline {
namespace {

class Digest {
 public:
  uint64_t value() const { return state_; }

  template <typename... Values>
  void Add(const Values&... values) {
    (AddOne(values), ...);
  }

 private:
  template <typename T>
    requires std::integral<T> || std::is_enum_v<T>
  void AddOne(T value) {
    state_ = (state_ ^ static_cast<uint64_t>(value)) * 0x9E3779B97F4A7C15;
    state_ ^= state_ >> 29;
  }
  template <typename Tag>
  void AddOne(Index<Tag> index) {
    Add(index.value());
  }
  template <typename T>
  void AddOne(const std::optional<T>& value) {
    Add(value.has_value());
    if (value) Add(*value);
  }
  template <std::ranges::range Items>
  void AddOne(const Items& items) {
    Add(items.size());
    for (const auto& item : items) Add(item);
  }

  void AddOne(char byte) { Add(static_cast<unsigned char>(byte)); }
  void AddOne(double value) { Add(std::bit_cast<uint64_t>(value)); }
  void AddOne(absl::TimeZone zone) { Add(zone.name()); }
  void AddOne(Date date) { Add(date - Date()); }
  void AddOne(const Coordinates& point) { Add(point.latitude, point.longitude); }
  void AddOne(const Agency& agency) {
    Add(agency.id, agency.name, agency.zone);
    if (!agency.url.empty()) Add(agency.url);
  }
  void AddOne(const Stop& stop) {
    Add(stop.id, stop.name, stop.coordinates, stop.kind, stop.parent, stop.platform_code,
        stop.wheelchair);
    if (!stop.code.empty()) Add(stop.code);
    if (stop.zone) Add(stop.zone);
  }
  void AddOne(const Route& route) {
    Add(route.id, route.short_name, route.long_name, route.type, route.agency);
    if (!route.color.empty() || !route.text_color.empty() || !route.url.empty() ||
        route.sort_order) {
      Add(route.color, route.text_color, route.url, route.sort_order);
    }
  }
  void AddOne(const Service& service) {
    Add(service.weekdays, service.first, service.last, service.added, service.removed);
  }
  void AddOne(const Call& call) {
    Add(call.stop, call.sequence, call.arrival, call.departure, call.pickup, call.drop_off,
        call.interpolated);
  }
  void AddOne(const Frequency& frequency) {
    Add(frequency.start, frequency.end, frequency.headway, frequency.exact);
  }
  void AddOne(const Trip& trip) {
    Add(trip.id, trip.route, trip.service, trip.headsign, trip.short_name, trip.calls,
        trip.frequencies, trip.direction, trip.wheelchair, trip.bikes);
  }
  void AddOne(const ShapePoint& point) { Add(point.latitude, point.longitude); }
  void AddOne(const ShapeMark& mark) { Add(mark.segment, mark.part, mark.straight_hop); }
  void AddOne(const ShapeCut& cut) { Add(cut.shape, cut.marks); }
  void AddOne(const TripFilter& filter) { Add(filter.route, filter.trip); }
  void AddOne(const ChangeRule& rule) {
    Add(rule.from, rule.to, rule.type, rule.minimum_time, rule.from_trips, rule.to_trips);
  }
  void AddOne(const SeatLink& link) { Add(link.from, link.to); }
  void AddOne(const StationWalk& walk) { Add(walk.from, walk.to, walk.time, walk.step_free_time); }
  void AddOne(const StreetNode& node) { Add(node.latitude, node.longitude, node.passage); }
  void AddOne(const Street& street) {
    Add(street.first, street.last, street.passage, street.joinable);
  }
  void AddOne(const FeedPart& part) {
    Add(part.name, part.version, part.first_date, part.last_date);
  }

  template <typename First, typename Second>
  void AddOne(const std::pair<First, Second>& pair) {
    Add(pair.first, pair.second);
  }
  void AddOne(const Money& money) { Add(money.currency, money.micros); }
  void AddOne(const FareClass& fare) {
    Add(fare.id, fare.price, fare.agency, fare.transfers, fare.transfer_duration);
  }
  void AddOne(const FareRule& rule) {
    const FareCondition& condition = rule.condition;
    Add(condition.route, condition.origin, condition.destination, condition.contains, rule.fare);
  }
  void AddOne(const FaresV1& fares) {
    Add(fares.zones, fares.zone_sets, fares.classes, fares.rules);
  }
  void AddOne(const FareMedium& medium) { Add(medium.id, medium.name, medium.is_concession); }
  void AddOne(const RiderCategory& rider) { Add(rider.id, rider.name, rider.is_default); }
  void AddOne(const Offer& offer) { Add(offer.name, offer.price, offer.medium, offer.category); }
  void AddOne(const Product& product) { Add(product.id, product.offers); }
  void AddOne(const Timeframe& frame) { Add(frame.service, frame.start, frame.end, frame.broken); }
  void AddOne(const LegRule& rule) {
    Add(rule.scope.network, rule.scope.from, rule.scope.to, rule.from_timeframe, rule.to_timeframe,
        rule.group, rule.product, rule.priority);
  }
  void AddOne(const JoinRule& rule) { Add(rule.network, rule.from, rule.to); }
  void AddOne(const TransferRule& rule) {
    Add(rule.groups.from, rule.groups.to, rule.count, rule.duration, rule.span, rule.charge,
        rule.product);
  }
  void AddOne(const FaresV2& fares) {
    Add(fares.networks, fares.areas, fares.doubtful_routes, fares.doubtful_stops, fares.timeframes,
        fares.media, fares.categories, fares.products, fares.leg_rules, fares.join_rules,
        fares.transfer_rules, fares.exceptions.networks, fares.exceptions.from_areas,
        fares.exceptions.to_areas);
  }
  void AddOne(const FarePart& part) {
    Add(part.id_prefix, part.tables->index());
    std::visit([this](const auto& fares) { this->Add(fares); }, *part.tables);
  }

  uint64_t state_ = 1;
};

// By their texts, whose positions depend on the order of the map's files.
void AddMapPlaces(const MapPlaces& places, Digest& digest) {
  const std::vector<std::string>& texts = places.texts;
  for (const MapPlace& place : places.all) {
    digest.Add(place.position, texts[place.name], texts[place.category], texts[place.house_number],
               texts[place.street], texts[place.locality]);
  }
}

// By their texts, whose positions depend on the order of the rows.
void AddCallHeadsigns(const Feed& feed, Digest& digest) {
  IndexedVector<HeadsignIndex, Digest> texts(feed.headsigns.size());
  for (const HeadsignIndex index : texts.indices()) texts[index].Add(feed.headsigns[index]);
  for (const TripIndex trip : feed.trips.indices()) {
    for (const HeadsignIndex index : feed.trips[trip].call_headsigns) {
      digest.Add(trip, texts[index].value());
    }
  }
}

// A zone decides times only through the instants at which service days start.
void AddZoneRules(absl::TimeZone zone, Date first, Date last, Digest& digest) {
  first = std::max(first, LocalDate(kFirstPlausibleTime, absl::UTCTimeZone()));
  last = std::min(last, LocalDate(kLastPlausibleTime, absl::UTCTimeZone()));
  for (Date date = first; date <= last; ++date) digest.Add(ServiceDayStart(date, zone));
}

}  // namespace

uint64_t Fingerprint(const Feed& feed, const ChangeOptions& options, Date first, Date last) {
  Digest digest;
  digest.Add(feed.zone, feed.agencies, feed.stops, feed.routes, feed.services, feed.trips,
             feed.change_rules, feed.seat_links, feed.station_walks, feed.parts,
             options.min_transfer, options.walk_radius_meters, options.link_radius_meters,
             options.detour, feed.entrance_walks);
  AddCallHeadsigns(feed, digest);
  if (const auto& shapes = feed.shapes) digest.Add(shapes->all, shapes->cuts, shapes->trip_cuts);
  if (const auto& map = feed.streets) {
    digest.Add(map->nodes, map->path, map->streets);
    for (const Street& street : map->streets) digest.Add(map->names[street.name]);
    AddMapPlaces(map->places, digest);
  }
  if (feed.fares) digest.Add(feed.fares->parts);
  std::map<std::string, absl::TimeZone> zones = {{feed.zone.name(), feed.zone}};
  for (const Agency& agency : feed.agencies) {
    if (agency.zone) zones.emplace(agency.zone->name(), *agency.zone);
  }
  for (const auto& [name, zone] : zones) AddZoneRules(zone, first, last, digest);
  return digest.value();
}

uint64_t RunFingerprint(std::string_view trip_id, Date date, std::optional<Seconds> start_time,
                        uint32_t sequence) {
  Digest digest;
  digest.Add(trip_id, date, start_time, sequence);
  return digest.value();
}

}  // namespace hubline
