#include "clients/cli/input/place_reader.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "clients/cli/format/itinerary.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/proto_time.h"
#include "clients/cli/format/safe_text.h"
#include "core/base/status_macros.h"
#include "core/csv/fields.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

constexpr int kMostCandidates = 10;
constexpr size_t kMostListedWithAPlace = 8;  // Of its ids, and of its lines.

std::vector<std::string> SplitAtCommas(const std::string& text) {
  std::vector<std::string> parts = absl::StrSplit(text, ',');
  for (std::string& part : parts) absl::StripAsciiWhitespace(&part);
  return parts;
}

// Reads STOP=DURATION,STOP=DURATION. The stops are left as typed, for the caller to look up.
std::optional<v1::StopList> ParseStopList(const std::string& text) {
  v1::StopList list;
  for (const std::string& part : SplitAtCommas(text)) {
    const size_t equals = part.rfind('=');
    absl::Duration time;
    if (equals == std::string::npos || !absl::ParseDuration(part.substr(equals + 1), &time) ||
        absl::AbsDuration(time) == absl::InfiniteDuration()) {
      return std::nullopt;
    }
    v1::ListedStop& listed = *list.add_stops();
    listed.set_stop_id(part.substr(0, equals));
    *listed.mutable_access_time() = ToProto(time);
  }
  return list;
}

bool IsStop(const v1::FoundPlace& place) { return place.kind() == v1::PLACE_KIND_STOP; }

// Whether the name holds the very letters that were typed.
bool IsAsTyped(v1::NameMatch match) {
  return match == v1::NAME_MATCH_WHOLE || match == v1::NAME_MATCH_START ||
         match == v1::NAME_MATCH_WORD_STARTS || match == v1::NAME_MATCH_PARTS;
}

// The best place, and those that fit as well as it.
absl::StatusOr<std::vector<v1::FoundPlace>> BestPlaces(const Client& client,
                                                       const std::string& text, bool only_stops) {
  v1::SearchPlacesRequest request;
  request.set_name(text);
  request.set_limit(kMostCandidates + 1);
  if (only_stops) request.add_kinds(v1::PLACE_KIND_STOP);
  const absl::StatusOr<v1::SearchPlacesResponse> reply = client.SearchPlaces(request);
  if (absl::IsInvalidArgument(reply.status())) return std::vector<v1::FoundPlace>();
  RETURN_IF_ERROR(reply.status());
  const auto& places = reply->places();
  const auto is_worse = [&](const v1::FoundPlace& place) {
    const v1::FoundPlace& best = places[0];
    return place.match() != best.match() || place.complete() != best.complete() ||
           IsStop(place) != IsStop(best);
  };
  return std::vector<v1::FoundPlace>(places.begin(),
                                     std::find_if(places.begin(), places.end(), is_worse));
}

// As a central station does beside a roadside stop that is named after it.
bool FirstDwarfsItsNamesakes(const std::vector<v1::FoundPlace>& candidates) {
  constexpr int kTimesAsManyRoutes = 5;
  const v1::FoundPlace& first = candidates.front();
  return std::ssize(candidates) <= kMostCandidates &&
         std::all_of(candidates.begin() + 1, candidates.end(), [&](const v1::FoundPlace& other) {
           return other.name() == first.name() &&
                  first.routes_size() >= kTimesAsManyRoutes * std::max(1, other.routes_size());
         });
}

std::string JoinAFew(std::vector<std::string> items) {
  if (items.size() <= kMostListedWithAPlace) return absl::StrJoin(items, ", ");
  const size_t more = items.size() - kMostListedWithAPlace;
  items.resize(kMostListedWithAPlace);
  return absl::StrCat(absl::StrJoin(items, ", "), " and ", more, " more");
}

std::string DescribeLinesAt(const v1::FoundPlace& place) {
  std::vector<std::string> lines;
  for (const v1::Route& route : place.routes()) {
    std::string name = route.short_name().empty() ? route.long_name() : route.short_name();
    if (name.empty()) name = route.id();
    if (std::ranges::find(lines, name) == lines.end()) lines.push_back(std::move(name));
  }
  if (lines.empty()) return "";
  return Printable(absl::StrCat(lines.size() == 1 ? " (line " : " (lines ", JoinAFew(lines), ")"));
}

std::string DescribeMapPlace(const v1::FoundPlace& place) {
  std::string text = place.name();
  const std::string kind = place.kind() == v1::PLACE_KIND_STREET ? "street" : place.category();
  for (const std::string& detail : {kind, place.address(), place.locality()}) {
    if (!detail.empty()) absl::StrAppend(&text, ", ", detail);
  }
  return Printable(absl::StrCat(text, " [", Degrees(place.coordinates().latitude()), ",",
                                Degrees(place.coordinates().longitude()), "]"));
}

std::string DescribeWithoutLines(const v1::FoundPlace& place) {
  if (place.stops().empty()) return DescribeMapPlace(place);
  if (place.stops_size() == 1) return DescribeStop(place.stops(0));
  std::vector<std::string> ids;
  ids.reserve(place.stops().size());
  for (const v1::Stop& stop : place.stops()) ids.push_back(stop.id());
  return Printable(absl::StrCat(place.name(), " [", JoinAFew(ids), "]"));
}

std::string OfferCandidates(const std::vector<v1::FoundPlace>& candidates) {
  std::vector<std::string> lines(candidates.size());
  std::ranges::transform(candidates, lines.begin(), [&](const v1::FoundPlace& place) {
    // Their lines tell stops of one name apart.
    const auto is_namesake = [&](const v1::FoundPlace& it) { return it.name() == place.name(); };
    return std::ranges::count_if(candidates, is_namesake) > 1 ? DescribePlace(place)
                                                              : DescribeWithoutLines(place);
  });
  const bool stops = IsStop(candidates.front());
  if (std::ssize(lines) > kMostCandidates) {
    lines.back() = absl::StrCat("and more, which `hubline ", stops ? "stops" : "places", "` lists");
  }
  return absl::StrCat("give one of these ",
                      stops ? "ids: " : "points: ", absl::StrJoin(lines, "; "));
}

}  // namespace

std::string DescribePlace(const v1::FoundPlace& place) {
  return DescribeWithoutLines(place) + DescribeLinesAt(place);
}

std::optional<v1::Coordinates> ParsePoint(const std::string& text) {
  const std::vector<std::string> parts = SplitAtCommas(text);
  if (parts.size() != 2) return std::nullopt;
  const std::optional<double> latitude = ParseDecimal(parts[0]);
  const std::optional<double> longitude = ParseDecimal(parts[1]);
  if (!latitude || !longitude) return std::nullopt;
  v1::Coordinates point;
  point.set_latitude(*latitude);
  point.set_longitude(*longitude);
  return point;
}

absl::StatusOr<std::string> PlaceReader::ReadStop(const std::string& field,
                                                  const std::string& text) {
  if (text.empty()) return absl::InvalidArgumentError(field + " is empty");
  absl::StatusOr<std::string> id = FindId(text);
  if (absl::IsNotFound(id.status())) id = FindName(field, text);
  if (id.ok()) ids_.emplace(text, *id);
  return id;
}

absl::StatusOr<v1::Place> PlaceReader::Read(const std::string& field, const std::string& text) {
  v1::Place place;
  std::optional<v1::Coordinates> point = ParsePoint(text);
  std::optional<v1::StopList> list = ParseStopList(text);
  if ((!point && !list) || !absl::IsNotFound(FindId(text).status())) return ReadNamed(field, text);
  if (point) {
    *place.mutable_coordinates() = *std::move(point);
  } else {
    for (v1::ListedStop& listed : *list->mutable_stops()) {
      ASSIGN_OR_RETURN(*listed.mutable_stop_id(), ReadStop("a stop of " + field, listed.stop_id()));
    }
    *place.mutable_stop_list() = *std::move(list);
  }
  return place;
}

absl::StatusOr<std::string> PlaceReader::FindId(const std::string& text) {
  if (const auto known = ids_.find(text); known != ids_.end()) return known->second;
  v1::GetStopRequest request;
  request.set_stop_id(text);
  absl::Status status = client_.GetStop(request).status();
  // Our own CSV puts an apostrophe before an id that a spreadsheet would run.
  if (absl::IsNotFound(status) && text.starts_with('\'') && text.find_first_of("=+-@") == 1) {
    request.set_stop_id(text.substr(1));
    status = client_.GetStop(request).status();
  }
  if (!status.ok()) return status;
  return request.stop_id();
}

absl::StatusOr<std::string> PlaceReader::FindName(const std::string& field,
                                                  const std::string& text) const {
  v1::SearchStopsRequest request;
  request.set_name(text);
  request.set_limit(kMostCandidates + 1);
  const absl::StatusOr<v1::SearchStopsResponse> reply = client_.SearchStops(request);
  if (!reply.ok() && !absl::IsInvalidArgument(reply.status())) return reply.status();
  std::vector<v1::FoundPlace> candidates;
  const v1::SearchStopsResponse stops = reply.value_or(v1::SearchStopsResponse());
  for (const v1::FoundStop& found : stops.stops()) {
    if (found.match() != stops.stops(0).match()) break;
    v1::FoundPlace& place = candidates.emplace_back();
    place.set_kind(v1::PLACE_KIND_STOP);
    place.set_match(found.match());
    place.mutable_place()->set_stop_id(found.stop().id());
    *place.add_stops() = found.stop();
  }
  ASSIGN_OR_RETURN(const v1::Place place, Choose(field, text, candidates));
  return place.stop_id();
}

absl::StatusOr<v1::Place> PlaceReader::ReadNamed(const std::string& field,
                                                 const std::string& text) {
  if (text.empty()) return absl::InvalidArgumentError(field + " is empty");
  if (const auto known = places_.find(text); known != places_.end()) return known->second;
  v1::Place place;
  if (const absl::StatusOr<std::string> id = FindId(text); id.ok()) {
    place.set_stop_id(*id);
  } else if (!absl::IsNotFound(id.status())) {
    return id.status();
  } else if (const auto found = FindPlaces(text); absl::IsUnimplemented(found.status())) {
    ASSIGN_OR_RETURN(*place.mutable_stop_id(), FindName(field, text));  // An older server.
  } else {
    RETURN_IF_ERROR(found.status());
    ASSIGN_OR_RETURN(place, Choose(field, text, *found));
  }
  places_.emplace(text, place);
  return place;
}

// A name that means one stop without a map means it with one too, unless it is an address.
absl::StatusOr<std::vector<v1::FoundPlace>> PlaceReader::FindPlaces(const std::string& text) const {
  ASSIGN_OR_RETURN(std::vector<v1::FoundPlace> all,
                   BestPlaces(client_, text, /*only_stops=*/false));
  if (all.empty() || IsStop(all[0]) || all[0].kind() == v1::PLACE_KIND_ADDRESS ||
      names_ == Names::kWhole) {
    return all;
  }
  ASSIGN_OR_RETURN(std::vector<v1::FoundPlace> stops,
                   BestPlaces(client_, text, /*only_stops=*/true));
  return stops.size() == 1 && IsAsTyped(stops[0].match()) ? stops : all;
}

absl::StatusOr<v1::Place> PlaceReader::Choose(const std::string& field, const std::string& text,
                                              const std::vector<v1::FoundPlace>& candidates) const {
  const std::string subject = absl::StrCat(field, " ", Quoted(text));
  if (candidates.empty()) {
    return absl::NotFoundError(subject + " is neither the id nor the name of a stop");
  }
  const v1::FoundPlace& best = candidates.front();
  const bool is_whole = best.match() == v1::NAME_MATCH_WHOLE || best.match() == v1::NAME_MATCH_CODE;
  const bool fits = is_whole || names_ == Names::kWholeOrPart;
  const bool is_alone = candidates.size() == 1;
  if (names_ == Names::kWhole && is_whole && is_alone) return best.place();
  if (names_ == Names::kWholeOrPart && (is_alone || FirstDwarfsItsNamesakes(candidates))) {
    const bool is_plain = is_alone && IsStop(best) && IsAsTyped(best.match());
    if (!is_plain) Complain(absl::StrCat("took ", subject, " to mean ", DescribePlace(best)));
    return best.place();
  }
  const char* fault = IsAsTyped(best.match()) ? " is only part of a name" : " is only like a name";
  return absl::InvalidArgumentError(
      absl::StrCat(subject, fits ? " is ambiguous" : fault, "; ", OfferCandidates(candidates)));
}

}  // namespace hubline::cli
