#include "core/network/map_directory.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/feed/geometry.h"

namespace hubline {
namespace {

// Within these, two of one name are one place. A map draws a street in pieces, and often a shop
// both as a point and as a building.
constexpr double kSameStreetMeters = 2000;
constexpr double kSameLandmarkMeters = 150;
constexpr double kSameAddressMeters = 250;

constexpr double kMetersBetweenMarkers = 40;
constexpr size_t kMostWordsOfHouseNumber = 2;  // As in "12 a" and "10-12".

bool StartsWithDigit(const std::string& word) { return absl::ascii_isdigit(word.front()); }

// "12 A" is "12a", but "1-3" is not "13".
std::string HouseKey(std::span<const std::string> words) {
  std::string key;
  for (const std::string& word : words) {
    if (!key.empty() && StartsWithDigit(word)) key += '-';
    key += word;
  }
  return key;
}

double LatitudeUnits(double meters) { return meters / kMetersPerDegree * kStreetUnitsPerDegree; }

bool LieWithin(const StreetNode& a, const StreetNode& b, double meters) {
  return std::abs(static_cast<double>(a.latitude) - b.latitude) <= LatitudeUnits(meters) &&
         DistanceMeters(PointOf(a), PointOf(b)) <= meters;
}

}  // namespace

MapDirectory::MapDirectory(const Streets& streets) : streets_(streets) {
  AddStreets();
  AddLandmarks();
  AddAddresses();
  for (const EntryIndex entry : entries_.indices()) {
    markers_.push_back({entries_[entry].position, entry});
  }
  std::ranges::stable_sort(markers_, {}, [](const Marker& it) { return it.position.latitude; });
}

MapDirectory::Bearers& MapDirectory::BearersOf(const std::string& name) {
  const NameId id = names_.Add(name);
  if (!bearers_.Has(id)) bearers_.Add({});
  return bearers_[id];
}

MapDirectory::EntryIndex MapDirectory::AddUnlessNear(const Entry& entry, double meters,
                                                     std::vector<EntryIndex>& namesakes) {
  for (const EntryIndex known : namesakes) {
    const Entry& other = entries_[known];
    if (other.kind == entry.kind && LieWithin(other.position, entry.position, meters)) return known;
  }
  return namesakes.emplace_back(entries_.Add(entry));
}

// A street lies at the middle of its piece with the most nodes.
void MapDirectory::AddStreets() {
  std::vector<Street> pieces = streets_.streets;
  std::erase_if(pieces, [&](const Street& it) { return streets_.names[it.name].empty(); });
  std::ranges::stable_sort(pieces, std::ranges::greater(),
                           [](const Street& it) { return it.last - it.first; });
  for (const Street& piece : pieces) {
    const StreetNode middle = streets_.nodes[streets_.path[(piece.first + piece.last) / 2]];
    MarkStreet(piece, AddUnlessNear({PlaceKind::kStreet, middle, piece.name}, kSameStreetMeters,
                                    BearersOf(streets_.names[piece.name]).entries));
  }
}

void MapDirectory::MarkStreet(const Street& street, EntryIndex entry) {
  for (uint32_t i = street.first; i < street.last; ++i) {
    const Coordinates from = PointOf(streets_.nodes[streets_.path[i]]);
    const Coordinates to = PointOf(streets_.nodes[streets_.path[i + 1]]);
    const double east = std::remainder(to.longitude - from.longitude, 360);
    const int count = 1 + static_cast<int>(DistanceMeters(from, to) / kMetersBetweenMarkers);
    for (int step = 0; step < count; ++step) {
      const double share = (step + 0.5) / count;
      markers_.push_back({NodeAt({std::lerp(from.latitude, to.latitude, share),
                                  std::remainder(from.longitude + share * east, 360)}),
                          entry});
    }
  }
}

void MapDirectory::AddLandmarks() {
  const MapPlaces& places = streets_.places;
  for (uint32_t i = 0; i < places.all.size(); ++i) {
    const MapPlace& place = places.all[i];
    if (place.name == 0) continue;
    AddUnlessNear({PlaceKind::kLandmark, place.position, i}, kSameLandmarkMeters,
                  BearersOf(places.texts[place.name]).entries);
  }
}

void MapDirectory::AddAddresses() {
  const MapPlaces& places = streets_.places;
  absl::flat_hash_map<std::pair<uint32_t, uint32_t>, std::vector<EntryIndex>> namesakes;
  for (uint32_t i = 0; i < places.all.size(); ++i) {
    const MapPlace& place = places.all[i];
    if (place.house_number == 0) continue;
    const EntryIndex entry =
        AddUnlessNear({PlaceKind::kAddress, place.position, i}, kSameAddressMeters,
                      namesakes[{place.street, place.house_number}]);
    if (entries_[entry].source != i) continue;
    Bearers& street = BearersOf(places.texts[place.street]);
    const std::vector<std::string> numbers =
        absl::StrSplit(places.texts[place.house_number], absl::ByAnyChar(";,"));
    for (const std::string& number : numbers) {
      street.houses.emplace_back(HouseKey(FoldedWords(number)), entry);
    }
  }
  for (Bearers& street : bearers_) std::ranges::sort(street.houses);
}

std::vector<FoundPlace> MapDirectory::Matches(const StopQuery& query) const {
  if (!query.near) return Named(query.name);
  if (query.name.empty()) {
    return Around(*query.near, query.radius_meters.value_or(kUsualSearchRadius));
  }
  std::vector<FoundPlace> places = Named(query.name);
  for (FoundPlace& place : places) place.meters = DistanceMeters(*query.near, place.point);
  std::erase_if(places, [&](const FoundPlace& place) {
    return query.radius_meters && place.meters > query.radius_meters;
  });
  return places;
}

std::vector<FoundPlace> MapDirectory::Named(const std::string& text) const {
  std::vector<FoundPlace> places;
  for (const NameIndex::Hit& hit : names_.Find(text)) {
    for (const EntryIndex entry : bearers_[hit.name].entries) {
      places.push_back(Spell(entry, hit.fit));
    }
  }
  const std::vector<std::string> asked = FoldedWords(text);
  const std::span<const std::string> words = asked;
  const auto try_split = [&](std::span<const std::string> number,
                             std::span<const std::string> street) {
    if (!StartsWithDigit(number.front())) return;
    AddHouses(HouseKey(number), absl::StrJoin(street.begin(), street.end(), " "), places);
  };
  for (size_t size = 1; size <= kMostWordsOfHouseNumber && size < words.size(); ++size) {
    try_split(words.first(size), words.subspan(size));
    try_split(words.last(size), words.first(words.size() - size));
  }
  return places;
}

void MapDirectory::AddHouses(const std::string& number, const std::string& street,
                             std::vector<FoundPlace>& places) const {
  using House = std::pair<std::string, EntryIndex>;
  for (const NameIndex::Hit& hit : names_.Find(street)) {
    for (const House& house :
         std::ranges::equal_range(bearers_[hit.name].houses, number, {}, &House::first)) {
      places.push_back(Spell(house.second, hit.fit));
    }
  }
}

std::vector<FoundPlace> MapDirectory::Around(const Coordinates& point, double radius_meters) const {
  const double middle = point.latitude * kStreetUnitsPerDegree;
  const double reach = LatitudeUnits(radius_meters) + 1;
  const auto latitude = [](const Marker& it) { return static_cast<double>(it.position.latitude); };
  const std::span<const Marker> band(
      std::ranges::lower_bound(markers_, middle - reach, {}, latitude),
      std::ranges::upper_bound(markers_, middle + reach, {}, latitude));
  absl::flat_hash_map<EntryIndex, std::pair<double, Coordinates>> nearest;
  for (const Marker& marker : band) {
    const Coordinates at = PointOf(marker.position);
    const double meters = DistanceMeters(point, at);
    if (meters > radius_meters) continue;
    auto& best = nearest.try_emplace(marker.entry, meters, at).first->second;
    if (meters < best.first) best = {meters, at};
  }
  std::vector<FoundPlace> places;
  places.reserve(nearest.size());
  for (const auto& [entry, best] : nearest) {
    FoundPlace& place = places.emplace_back(Spell(entry, {}));
    place.meters = best.first;
    place.point = best.second;
  }
  return places;
}

FoundPlace MapDirectory::Spell(EntryIndex index, const NameFit& fit) const {
  const Entry& entry = entries_[index];
  FoundPlace found{.kind = entry.kind, .fit = fit, .point = PointOf(entry.position)};
  if (entry.kind == PlaceKind::kStreet) {
    found.name = streets_.names[entry.source];
    return found;
  }
  const MapPlace& place = streets_.places.all[entry.source];
  const std::vector<std::string>& texts = streets_.places.texts;
  found.house_number = texts[place.house_number];
  found.street = texts[place.street];
  found.locality = texts[place.locality];
  if (entry.kind == PlaceKind::kLandmark) {
    found.name = texts[place.name];
    found.category = texts[place.category];
  }
  return found;
}

}  // namespace hubline
