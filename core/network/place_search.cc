#include "core/network/place_search.h"

#include <algorithm>
#include <limits>
#include <string>
#include <tuple>
#include <utility>

#include "core/base/status_macros.h"
#include "core/network/map_directory.h"
#include "core/network/name_index.h"

namespace hubline {
namespace {

double MetersOrFar(const FoundPlace& place) {
  return place.meters.value_or(std::numeric_limits<double>::max());
}

// A code names one stop, so it does not bring the rest of its group.
std::vector<FoundPlace> MatchingGroups(const StopDirectory& directory, const StopQuery& query) {
  const std::vector<FoundStop> stops = directory.Matches(query);
  std::vector<FoundPlace> places;
  places.reserve(stops.size());
  for (const FoundStop& found : stops) {
    const StopGroup& group = directory.GroupOf(found.stop);
    std::span<const StopIndex> members = group.stops;
    if (found.fit.match == NameMatch::kCode) {
      members = {std::ranges::find(members, found.stop), 1};
    }
    places.push_back(
        {.fit = found.fit, .meters = found.meters, .stops = members, .service = group.service});
  }
  const auto identity = [](const FoundPlace& place) {
    return std::pair(place.stops.front(), place.stops.size());
  };
  std::ranges::sort(places, {}, [&](const FoundPlace& place) {
    return std::tuple(identity(place), place.fit, MetersOrFar(place));
  });
  places.erase(std::ranges::unique(places, {}, identity).begin(), places.end());
  return places;
}

std::vector<FoundPlace> MatchingPlaces(const StopDirectory& directory, const StopQuery& query,
                                       const std::vector<PlaceKind>& kinds) {
  const auto is_stop = [](PlaceKind kind) { return kind == PlaceKind::kStop; };
  std::vector<FoundPlace> places = MatchingGroups(directory, query);
  const bool wants_map = kinds.empty() || !std::ranges::all_of(kinds, is_stop);
  if (const MapDirectory* map = wants_map ? directory.map() : nullptr) {
    const std::vector<FoundPlace> mapped = map->Matches(query);
    places.insert(places.end(), mapped.begin(), mapped.end());
  }
  std::erase_if(places, [&](const FoundPlace& place) {
    return !kinds.empty() && std::ranges::find(kinds, place.kind) == kinds.end();
  });
  return places;
}

// Maps often leave the town out, or name another for the same place. So that is only a guess.
void DoubtThoseElsewhere(const std::string& locality, std::vector<FoundPlace>& places) {
  const std::vector<std::string> asked = FoldedWords(locality);
  for (FoundPlace& place : places) {
    const std::vector<std::string> known = FoldedWords(place.locality);
    const auto is_known = [&](const std::string& word) {
      return std::ranges::any_of(known,
                                 [&](const std::string& it) { return it.starts_with(word); });
    };
    if (!std::ranges::all_of(asked, is_known)) place.fit.match = NameMatch::kApproximate;
  }
}

// Total, so that every replica lists the same.
auto OrderOfPlace(const FoundPlace& place, bool by_name) {
  const StopIndex stop = place.stops.empty() ? StopIndex() : place.stops.front();
  return std::tuple(place.fit, by_name ? place.kind : PlaceKind::kStop, MetersOrFar(place),
                    place.kind, -place.service, stop, place.name.size(), place.name, place.street,
                    place.house_number, place.point.latitude, place.point.longitude);
}

}  // namespace

absl::StatusOr<FoundPlaces> FindPlaces(const StopDirectory& directory, StopQuery query,
                                       const std::vector<PlaceKind>& kinds) {
  RETURN_IF_ERROR(directory.Check(query));
  query.include_children = false;
  std::vector<FoundPlace> places = MatchingPlaces(directory, query, kinds);
  const size_t comma = query.name.find(',');
  if (places.empty() && comma != std::string::npos && comma > 0) {
    const std::string locality = query.name.substr(comma);
    query.name.resize(comma);
    places = MatchingPlaces(directory, query, kinds);
    DropNeedlessGuesses(places);
    DoubtThoseElsewhere(locality, places);
  }
  DropNeedlessGuesses(places);

  const auto order = [&](const FoundPlace& place) {
    return OrderOfPlace(place, !query.name.empty());
  };
  FoundPlaces result{.total = places.size()};
  result.places.resize(std::min(places.size(), static_cast<size_t>(query.limit)));
  std::ranges::partial_sort_copy(places, result.places, {}, order, order);
  return result;
}

}  // namespace hubline
