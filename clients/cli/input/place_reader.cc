#include "clients/cli/input/place_reader.h"

#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "clients/cli/format/itinerary.h"
#include "clients/cli/format/proto_time.h"
#include "clients/cli/format/safe_text.h"
#include "core/base/status_macros.h"
#include "core/csv/fields.h"

namespace hubline::cli {
namespace {

constexpr int kMostCandidates = 10;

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

}  // namespace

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
  if ((!point && !list) || !absl::IsNotFound(FindId(text).status())) {
    ASSIGN_OR_RETURN(*place.mutable_stop_id(), ReadStop(field, text));
  } else if (point) {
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
  const std::string subject = absl::StrCat(field, " ", Quoted(text));
  if (!reply.ok() || reply->stops().empty()) {
    return absl::NotFoundError(subject + " is neither the id nor the name of a stop");
  }

  const v1::FoundStop& best = reply->stops(0);
  std::vector<std::string> candidates;
  for (const v1::FoundStop& found : reply->stops()) {
    if (found.match() == best.match()) candidates.push_back(DescribeStop(found.stop()));
  }
  const bool fits = best.match() == v1::NAME_MATCH_WHOLE || names_ == Names::kWholeOrPart;
  if (fits && candidates.size() == 1) return best.stop().id();
  if (std::ssize(candidates) > kMostCandidates) {
    candidates.back() = "and more, which `hubline stops` lists";
  }
  return absl::InvalidArgumentError(
      absl::StrCat(subject, fits ? " is ambiguous" : " is only part of a name",
                   "; give one of these ids: ", absl::StrJoin(candidates, "; ")));
}

}  // namespace hubline::cli
