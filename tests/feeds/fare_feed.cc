#include "tests/feeds/fare_feed.h"

#include <algorithm>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace hubline {
namespace {

template <typename I, typename Record>
I IndexOfId(const IndexedVector<I, Record>& records, const std::string& id) {
  const auto found = std::ranges::find(records, id, &Record::id);
  if (found == records.end()) throw std::runtime_error("unknown id " + id);
  return I(found - records.begin());
}

}  // namespace

SmallFeed FareFeed() {
  SmallFeed feed;
  feed.files["agency.txt"] += "b,Ferries,Europe/Berlin\n";
  feed.files["stops.txt"] =
      "stop_id,stop_lat,stop_lon,zone_id,location_type,parent_station\n"
      "A,48.1,11.5,1\nB,48.2,11.5,1\nC,48.3,11.5,2\nD,48.4,11.5,3\n"
      "H,48.5,11.5,,1\nH1,48.5,11.5,2,0,H\nH2,48.5,11.5,2,0,H\nN,48.6,11.5\n";
  feed.files["routes.txt"] =
      "route_id,agency_id,route_type,network_id\nR,a,3,bus\nQ,a,3,bus\nX,a,2,rail\nF,b,4,\n";
  return feed;
}

FareRide RideOf(const Feed& feed, const std::string& text) {
  const bool stays_seated = text.starts_with('+');
  const std::vector<std::string> words = absl::StrSplit(text.substr(stays_seated ? 1 : 0), ' ');
  const auto time = [&](size_t from_end) {
    return ServiceDayStart(Date(2026, 3, 4), feed.zone) +
           ParseTimeOfDay(words[words.size() - from_end]).value();
  };
  const Interval times = {time(2), time(1)};
  FareRide ride{IndexOfId(feed.routes, words[0]), {}, times, times, stays_seated};
  for (size_t i = 1; i + 2 < words.size(); ++i)
    ride.stops.push_back(IndexOfId(feed.stops, words[i]));
  return ride;
}

std::string PriceOf(const Feed& feed, const std::vector<std::string>& rides,
                    const FareChoice& choice) {
  std::vector<FareRide> journey;
  journey.reserve(rides.size());
  for (const std::string& ride : rides) journey.push_back(RideOf(feed, ride));
  const JourneyFare fare = PriceJourney(feed, journey, choice);
  std::vector<std::string> parts;
  for (const Purchase& purchase : fare.purchases) {
    parts.push_back(
        absl::StrCat(purchase.id.empty() ? "free" : purchase.id, " ", purchase.first_ride));
    if (purchase.last_ride == purchase.first_ride) continue;
    absl::StrAppend(&parts.back(), purchase.is_transfer ? ">" : "-", purchase.last_ride);
  }
  for (const size_t ride : fare.uncovered_rides) parts.push_back(absl::StrCat("no ", ride));
  return absl::StrCat(fare.total ? fare.total->currency + " " + FormatAmount(*fare.total) : "?",
                      " = ", absl::StrJoin(parts, ", "));
}

}  // namespace hubline
