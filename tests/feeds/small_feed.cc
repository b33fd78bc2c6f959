#include "tests/feeds/small_feed.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_join.h"
#include "core/feed/check_feed.h"
#include "tests/support/scratch_folder.h"

namespace hubline {

SmallFeed::SmallFeed()
    : files{{"agency.txt", "agency_id,agency_name,agency_timezone\na,Transit,Europe/Berlin\n"},
            {"stops.txt",
             "stop_id,stop_name,stop_lat,stop_lon\n"
             "A,Abbey,48.1,11.5\nB,Bridge,48.2,11.5\nC,Castle,48.3,11.5\nD,Dock,48.4,11.5\n"},
            {"routes.txt", "route_id,route_short_name,route_type\nR,1,3\n"},
            {"calendar.txt",
             "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,"
             "end_date\nS,1,1,1,1,1,0,0,20260302,20260313\n"},
            {"trips.txt", "route_id,service_id,trip_id\nR,S,T\n"}} {
  SetStopTimes("T,1,A,08:00:00,08:00:00\nT,2,B,08:10:00,08:10:00\n");
}

void SmallFeed::SetStopTimes(const std::string& rows, const std::string& more_columns) {
  files["stop_times.txt"] =
      "trip_id,stop_sequence,stop_id,arrival_time,departure_time" + more_columns + "\n" + rows;
}

absl::StatusOr<LoadedFeed> SmallFeed::TryLoad() const {
  const ScratchFolder folder;
  for (const auto& [name, content] : files) folder.Write(name, content);
  return LoadFeed(folder.path(), options);
}

LoadedFeed SmallFeed::Load() const {
  absl::StatusOr<LoadedFeed> loaded = TryLoad();
  const absl::Status status = loaded.ok() ? CheckFeed(loaded->feed) : loaded.status();
  if (!status.ok()) throw std::runtime_error(status.ToString());
  return *std::move(loaded);
}

std::string DescribeCalls(const Feed& feed, const std::string& trip_id) {
  std::string text;
  for (const Trip& trip : feed.trips) {
    if (trip.id != trip_id) continue;
    for (const Call& call : trip.calls) {
      if (!text.empty()) text += ", ";
      text += feed.stops[call.stop].id + (call.interpolated ? " ~" : " ");
      text += FormatTimeOfDay(call.arrival);
      if (call.departure != call.arrival) text += "/" + FormatTimeOfDay(call.departure);
    }
  }
  return text;
}

std::string DescribeSeatLinks(const Feed& feed) {
  std::vector<std::string> links;
  links.reserve(feed.seat_links.size());
  for (const SeatLink& link : feed.seat_links) {
    links.push_back(feed.trips[link.from].id + ">" + feed.trips[link.to].id);
  }
  std::ranges::sort(links);
  return absl::StrJoin(links, " ");
}

std::vector<std::string> Problems(const LoadedFeed& loaded) {
  std::vector<std::string> lines;
  for (const ProblemGroup& group : loaded.report.groups()) {
    for (const FeedProblem& problem : group.examples) lines.push_back(Describe(problem));
  }
  return lines;
}

}  // namespace hubline
