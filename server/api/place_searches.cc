// The RPCs that search for places and stops.

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/network/place_search.h"
#include "server/api/legs.h"
#include "server/api/network.h"
#include "server/api/request_reader.h"

namespace hubline {
namespace {

// In the order of PlaceKind.
constexpr std::array kPlaceKindMessages = {v1::PLACE_KIND_STOP, v1::PLACE_KIND_ADDRESS,
                                           v1::PLACE_KIND_LANDMARK, v1::PLACE_KIND_STREET};

v1::NameMatch ToMessage(NameMatch match) {
  switch (match) {
    case NameMatch::kWhole:
      return v1::NAME_MATCH_WHOLE;
    case NameMatch::kCode:
      return v1::NAME_MATCH_CODE;
    case NameMatch::kStart:
      return v1::NAME_MATCH_START;
    case NameMatch::kWordStarts:
      return v1::NAME_MATCH_WORD_STARTS;
    case NameMatch::kAbbreviated:
      return v1::NAME_MATCH_ABBREVIATED;
    case NameMatch::kParts:
      return v1::NAME_MATCH_PARTS;
    case NameMatch::kApproximate:
      return v1::NAME_MATCH_APPROXIMATE;
  }
  return v1::NAME_MATCH_UNSPECIFIED;
}

template <typename Request>
StopQuery ReadStopQuery(const Request& request) {
  StopQuery query{.name = request.name()};
  if (request.has_near()) {
    query.near = Coordinates{request.near().latitude(), request.near().longitude()};
  }
  if (request.has_radius_meters()) query.radius_meters = request.radius_meters();
  if (request.limit() != 0) query.limit = request.limit();
  return query;
}

// Each once, however often it is asked for.
absl::StatusOr<std::vector<PlaceKind>> ReadPlaceKinds(const v1::SearchPlacesRequest& request) {
  std::vector<PlaceKind> kinds;
  for (const int number : request.kinds()) {
    const auto* known = std::find(kPlaceKindMessages.begin(), kPlaceKindMessages.end(), number);
    if (known == kPlaceKindMessages.end()) {
      return InvalidField("kinds has ", number, ", which is not a kind of place");
    }
    const auto kind = static_cast<PlaceKind>(known - kPlaceKindMessages.begin());
    if (std::ranges::find(kinds, kind) == kinds.end()) kinds.push_back(kind);
  }
  return kinds;
}

// No footpath leads on from a list of stops, so a group's list has to hold where they lead. It may
// be sent as either end and for a wheelchair, so each time holds both ways and without steps.
std::vector<std::pair<Seconds, StopIndex>> StopsBeside(const Schedule& schedule,
                                                       std::span<const StopIndex> group) {
  constexpr size_t kMostStopsBeside = 100;
  const StopLinks& footpaths = schedule.walks().footpaths(/*step_free=*/true);
  std::set<StopIndex> own;
  for (const StopIndex stop : group) {
    own.insert(schedule.Platforms(stop).begin(), schedule.Platforms(stop).end());
  }
  std::map<StopIndex, Seconds> times;
  for (const StopIndex platform : own) {
    for (const Link& link : footpaths.At(platform, Direction::kForward)) {
      const std::optional<Seconds> back = footpaths.Between(link.stop, platform);
      if (!back || own.contains(link.stop)) continue;
      const Seconds time = std::max(link.time, *back);
      Seconds& least = times.try_emplace(link.stop, time).first->second;
      least = std::min(least, time);
    }
  }
  std::vector<std::pair<Seconds, StopIndex>> nearest;
  for (const auto& [stop, time] : times) {
    if (time <= kLongestListedTime) nearest.emplace_back(time, stop);
  }
  std::ranges::sort(nearest);
  nearest.resize(std::min(nearest.size(), kMostStopsBeside));
  return nearest;
}

void WriteStopGroup(const Planner& planner, const FoundPlace& found, v1::FoundPlace& message) {
  const Feed& feed = planner.schedule().feed();
  for (const StopIndex stop : found.stops) WriteStop(feed, stop, *message.add_stops());
  for (const RouteIndex route : planner.stop_directory().RoutesAt(found.stops)) {
    WriteRoute(feed, route, *message.add_routes());
  }
  const v1::Stop& busiest = message.stops(0);
  message.set_name(busiest.name());
  if (busiest.has_coordinates()) *message.mutable_coordinates() = busiest.coordinates();
  if (found.stops.size() == 1) {
    message.mutable_place()->set_stop_id(busiest.id());
    return;
  }
  v1::StopList& list = *message.mutable_place()->mutable_stop_list();
  for (const v1::Stop& stop : message.stops()) list.add_stops()->set_stop_id(stop.id());
  for (const auto& [time, stop] : StopsBeside(planner.schedule(), found.stops)) {
    v1::ListedStop& listed = *list.add_stops();
    listed.set_stop_id(feed.stops[stop].id);
    listed.mutable_access_time()->set_seconds(time);
  }
}

void WriteMapPlace(const FoundPlace& found, v1::FoundPlace& message) {
  std::string address(found.house_number);
  if (!address.empty()) address.append(" ").append(found.street);
  if (found.kind == PlaceKind::kAddress) {
    message.set_name(address);
  } else {
    message.set_name(std::string(found.name));
    message.set_address(address);
  }
  message.set_category(std::string(found.category));
  message.set_locality(std::string(found.locality));
  WritePoint(found.point, *message.mutable_coordinates());
  WritePoint(found.point, *message.mutable_place()->mutable_coordinates());
}

absl::Status SearchPlaces(const ServerParts& parts, const v1::SearchPlacesRequest& request,
                          Ticket& ticket, v1::SearchPlacesResponse& response) {
  ASSIGN_OR_RETURN(const std::vector<PlaceKind> kinds, ReadPlaceKinds(request));
  RETURN_IF_ERROR(parts.lifecycle.AwaitReady(ticket));
  const std::shared_ptr<const Planner> planner = parts.lifecycle.planner();
  ASSIGN_OR_RETURN(const FoundPlaces found,
                   FindPlaces(planner->stop_directory(), ReadStopQuery(request), kinds));

  for (const FoundPlace& place : found.places) {
    v1::FoundPlace& message = *response.add_places();
    message.set_kind(kPlaceKindMessages.at(static_cast<size_t>(place.kind)));
    if (place.kind == PlaceKind::kStop) {
      WriteStopGroup(*planner, place, message);
    } else {
      WriteMapPlace(place, message);
      response.set_credit(planner->schedule().feed().streets->credit);
    }
    if (place.meters) message.set_distance_meters(*place.meters);
    if (request.name().empty()) continue;
    message.set_match(ToMessage(place.fit.match));
    message.set_complete(place.fit.cover == NameCover::kAll);
  }
  response.set_total(static_cast<int32_t>(found.total));
  WriteTimetableInfo(*planner->timetable(), *response.mutable_timetable());
  return absl::OkStatus();
}

absl::Status SearchStops(const ServerParts& parts, const v1::SearchStopsRequest& request,
                         Ticket& ticket, v1::SearchStopsResponse& response) {
  RETURN_IF_ERROR(parts.lifecycle.AwaitReady(ticket));
  const std::shared_ptr<const Planner> planner = parts.lifecycle.planner();
  StopQuery query = ReadStopQuery(request);
  query.include_children = request.include_children();
  RequestReader reader(planner->schedule());
  if (request.has_box()) query.box = reader.ReadBox("box", request.box());
  RETURN_IF_ERROR(reader.status());
  ASSIGN_OR_RETURN(const FoundStops found, planner->stop_directory().Find(query));

  for (const FoundStop& stop : found.stops) {
    v1::FoundStop& message = *response.add_stops();
    WriteStop(planner->schedule().feed(), stop.stop, *message.mutable_stop());
    if (!query.name.empty()) message.set_match(ToMessage(stop.fit.match));
    if (stop.meters) message.set_distance_meters(*stop.meters);
  }
  response.set_total(static_cast<int32_t>(found.total));
  WriteTimetableInfo(*planner->timetable(), *response.mutable_timetable());
  return absl::OkStatus();
}

}  // namespace

void AddSearchMethods(const Binder& api) {
  api.Bind(SearchPlaces);
  api.Bind(SearchStops);
}

}  // namespace hubline
