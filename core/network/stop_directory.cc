#include "core/network/stop_directory.h"

#include <algorithm>
#include <limits>
#include <set>
#include <string_view>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/feed/geometry.h"
#include "core/journey/checks.h"
#include "core/network/fold_name.h"

namespace hubline {
namespace {

std::string WithoutSpaces(std::string text) {
  std::erase(text, ' ');
  return text;
}

bool StartsAWord(std::string_view words, std::string_view start) {
  for (size_t at = words.find(start); at != std::string_view::npos;
       at = words.find(start, at + 1)) {
    if (at == 0 || words[at - 1] == ' ') return true;
  }
  return false;
}

class NameMatcher {
 public:
  explicit NameMatcher(const std::string& name) : any_(name.empty()) {
    const std::string folded = FoldName(name);
    letters_ = WithoutSpaces(folded);
    for (const absl::string_view word : absl::StrSplit(folded, ' ', absl::SkipEmpty())) {
      words_.emplace(word.data(), word.size());
    }
  }

  std::optional<NameMatch> Match(std::string_view words, std::string_view letters) const {
    if (any_) return NameMatch::kWhole;
    const auto is_part = [&](const std::string& word) {
      return letters.find(word) != std::string_view::npos;
    };
    if (words_.empty() || !std::ranges::all_of(words_, is_part)) return std::nullopt;
    if (letters == letters_) return NameMatch::kWhole;
    if (letters.starts_with(letters_)) return NameMatch::kStart;
    const auto is_start = [&](const std::string& word) { return StartsAWord(words, word); };
    return std::ranges::all_of(words_, is_start) ? NameMatch::kWordStarts : NameMatch::kParts;
  }

 private:
  bool any_;
  std::string letters_;
  std::set<std::string> words_;
};

absl::Status CheckStopQuery(const Schedule& schedule, const StopQuery& query) {
  if (query.name.empty() && !query.near) {
    return absl::InvalidArgumentError("name and near are both missing: give at least one");
  }
  if (query.name.size() > kLongestNameQuery) {
    return absl::InvalidArgumentError(
        absl::StrCat("name has ", query.name.size(), " bytes: the most is ", kLongestNameQuery));
  }
  if (query.radius_meters && !query.near) {
    return absl::InvalidArgumentError("near is missing: radius_meters needs it");
  }
  absl::Status status = CheckNumber("limit", query.limit, 1, kMostStopsFound);
  status.Update(
      CheckNumber("radius_meters", query.radius_meters.value_or(0), 0, kWidestSearchRadius));
  if (query.near) status.Update(CheckPlace(schedule, "near", *query.near));
  return status;
}

std::optional<StopIndex> StationOf(const Feed& feed, StopIndex stop) {
  std::optional<StopIndex> parent = feed.stops[stop].parent;
  if (parent && feed.stops[*parent].kind == StopKind::kPlatform) {
    parent = feed.stops[*parent].parent;
  }
  return parent && feed.stops[*parent].kind == StopKind::kStation ? parent : std::nullopt;
}

// Less is better.
std::pair<NameMatch, double> RankOf(const FoundStop& found) {
  return {found.match, found.meters.value_or(std::numeric_limits<double>::max())};
}

void GatherIntoStations(const Feed& feed, std::vector<FoundStop>& stops) {
  std::erase_if(stops, [&](const FoundStop& found) {
    return feed.stops[found.stop].kind == StopKind::kOther;
  });
  for (FoundStop& found : stops) found.stop = StationOf(feed, found.stop).value_or(found.stop);
  std::ranges::sort(stops, {},
                    [](const FoundStop& found) { return std::pair(found.stop, RankOf(found)); });
  stops.erase(std::ranges::unique(stops, {}, &FoundStop::stop).begin(), stops.end());
}

std::vector<RouteIndex> RoutesAt(const Schedule& schedule, StopIndex stop) {
  std::set<PatternIndex> patterns;
  for (const StopIndex platform : schedule.Platforms(stop)) {
    for (const StopIndex routing_stop : schedule.routing_stops().At(platform)) {
      for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
        for (const PatternVisit& visit : schedule.Visits(routing_stop, direction)) {
          patterns.insert(visit.pattern);
        }
      }
    }
  }
  std::set<RouteIndex> routes;
  for (const PatternIndex pattern : patterns) {
    for (const StartIndex start : schedule.patterns()[pattern].starts) {
      routes.insert(schedule.TripOf(start).route);
    }
  }
  return {routes.begin(), routes.end()};
}

}  // namespace

const IndexedVector<StopIndex, StopDirectory::Entry>& StopDirectory::entries() const {
  std::call_once(indexed_, [this] {
    const Feed& feed = schedule_.feed();
    entries_.Assign(feed.stops.size(), {});
    for (const StopIndex stop : feed.stops.indices()) {
      entries_[stop].words = FoldName(feed.stops[stop].name);
      entries_[stop].letters = WithoutSpaces(entries_[stop].words);
      if (const auto& parent = feed.stops[stop].parent) entries_[*parent].children.push_back(stop);
    }
  });
  return entries_;
}

std::vector<FoundStop> StopDirectory::Matches(const StopQuery& query) const {
  const IndexedVector<StopIndex, Entry>& names = entries();
  const NameMatcher matcher(query.name);
  std::vector<FoundStop> matches;
  const auto consider = [&](StopIndex stop) {
    const std::optional<NameMatch> match = matcher.Match(names[stop].words, names[stop].letters);
    if (!match) return;
    matches.push_back({stop, *match});
    const std::optional<Coordinates>& point = schedule_.feed().stops[stop].coordinates;
    if (query.near && point) matches.back().meters = DistanceMeters(*query.near, *point);
  };
  if (query.radius_meters || query.name.empty()) {
    const double radius = query.radius_meters.value_or(kUsualSearchRadius);
    for (const NearbyStop& nearby : schedule_.locator().Within(*query.near, radius)) {
      consider(nearby.stop);
    }
  } else {
    for (const StopIndex stop : names.indices()) consider(stop);
  }
  return matches;
}

absl::StatusOr<FoundStops> StopDirectory::Find(const StopQuery& query) const {
  RETURN_IF_ERROR(CheckStopQuery(schedule_, query));
  std::vector<FoundStop> stops = Matches(query);
  if (!query.include_children) GatherIntoStations(schedule_.feed(), stops);

  const IndexedVector<StopIndex, Entry>& names = entries();
  const auto order = [&](const FoundStop& found) {
    return std::tuple(RankOf(found), std::string_view(names[found.stop].words), found.stop);
  };
  FoundStops result{.total = stops.size()};
  result.stops.resize(std::min(stops.size(), static_cast<size_t>(query.limit)));
  std::ranges::partial_sort_copy(stops, result.stops, {}, order, order);
  return result;
}

StopDetails StopDirectory::DetailsOf(StopIndex stop) const {
  return {.station = StationOf(schedule_.feed(), stop),
          .children = entries()[stop].children,
          .routes = RoutesAt(schedule_, stop),
          .wheelchair = WheelchairAt(schedule_.feed(), stop)};
}

}  // namespace hubline
