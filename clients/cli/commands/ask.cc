#include "clients/cli/commands/ask.h"

#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "clients/cli/format/proto_time.h"
#include "core/base/status_macros.h"

namespace hubline::cli {
namespace {

template <typename Response>
absl::StatusOr<Answer> AnswerOf(absl::StatusOr<Response> response) {
  if (!response.ok()) return response.status();
  auto reply = std::make_unique<Response>(*std::move(response));
  Answer answer;
  if constexpr (requires { reply->journeys(); }) {
    for (const v1::Journey& journey : reply->journeys()) answer.journeys.push_back(&journey);
  } else if (reply->has_journey()) {
    answer.journeys.push_back(&reply->journey());
  }
  if constexpr (std::is_same_v<Response, v1::GetProfileResponse>) answer.profile = reply.get();
  answer.info = &reply->info();
  answer.reply = std::move(reply);
  return answer;
}

v1::Need NeedOf(const NeedFlags& flags) {
  if (flags.confirmed) return v1::NEED_CONFIRMED;
  return flags.not_ruled_out ? v1::NEED_NOT_RULED_OUT : v1::NEED_UNSPECIFIED;
}

absl::Status ReadStopIds(const char* flag, const std::vector<std::string>& texts,
                         PlaceReader& places,
                         google::protobuf::RepeatedPtrField<std::string>& ids) {
  for (const std::string& text : texts) {
    ASSIGN_OR_RETURN(*ids.Add(), places.ReadStop(flag, text));
  }
  return absl::OkStatus();
}

absl::Status ReadRestrictions(const RestrictionFlags& flags, PlaceReader& places,
                              v1::Restrictions& message) {
  for (const v1::Mode mode : flags.modes) message.add_modes(mode);
  for (const std::string& id : flags.banned_agencies) message.add_banned_agency_ids(id);
  for (const std::string& id : flags.banned_routes) message.add_banned_route_ids(id);
  for (const std::string& id : flags.banned_trips) message.add_banned_trip_ids(id);
  message.set_wheelchair(NeedOf(flags.wheelchair));
  message.set_bike(NeedOf(flags.bike));
  if (flags.change_margin) *message.mutable_change_margin() = ToProto(*flags.change_margin);
  RETURN_IF_ERROR(
      ReadStopIds("--ban_stop", flags.banned_stops, places, *message.mutable_banned_stop_ids()));
  return ReadStopIds("--via", flags.via, places, *message.mutable_via_stop_ids());
}

}  // namespace

absl::StatusOr<Answer> Ask(const Client& client, const Question& question) {
  switch (question.kind) {
    case Kind::kPareto:
    case Kind::kParetoArriveBy: {
      auto request = RequestOf<v1::GetParetoJourneysRequest>(question);
      *(question.kind == Kind::kPareto ? request.mutable_departure_time()
                                       : request.mutable_arrival_time()) = ToProto(question.time);
      return AnswerOf(client.GetParetoJourneys(request));
    }
    case Kind::kProfile:
    case Kind::kFullProfile: {
      auto request = RequestOf<v1::GetProfileRequest>(question);
      *request.mutable_start_time() = ToProto(question.time);
      *request.mutable_end_time() = ToProto(question.until);
      request.set_full(question.kind == Kind::kFullProfile);
      request.set_page_size(question.page_size);
      request.set_page_token(question.page_token);
      return AnswerOf(client.GetProfile(request));
    }
    case Kind::kArriveBy: {
      auto request = RequestOf<v1::GetLatestDepartureRequest>(question);
      *request.mutable_arrival_time() = ToProto(question.time);
      return AnswerOf(client.GetLatestDeparture(request));
    }
    case Kind::kEarliest:
      break;
  }
  auto request = RequestOf<v1::GetEarliestArrivalRequest>(question);
  *request.mutable_departure_time() = ToProto(question.time);
  return AnswerOf(client.GetEarliestArrival(request));
}

absl::StatusOr<v1::QueryOptions> ReadOptions(const OptionFlags& flags, PlaceReader& places) {
  v1::QueryOptions options;
  v1::Limits& limits = *options.mutable_limits();
  if (flags.max_transfers) limits.set_max_transfers(*flags.max_transfers);
  if (flags.max_duration) *limits.mutable_max_duration() = ToProto(*flags.max_duration);
  if (flags.search_horizon) *limits.mutable_search_horizon() = ToProto(*flags.search_horizon);
  if (flags.pareto_slack) *limits.mutable_pareto_slack() = ToProto(*flags.pareto_slack);
  if (flags.max_staleness) *options.mutable_max_staleness() = ToProto(*flags.max_staleness);
  options.set_schedule_only(flags.version.schedule_only);
  options.mutable_min_version()->set_sequence(flags.version.min_version);
  v1::Walking& walking = *options.mutable_walking();
  if (flags.walk_radius_meters) walking.set_radius_meters(*flags.walk_radius_meters);
  if (flags.walk_speed) walking.set_meters_per_second(*flags.walk_speed);
  RETURN_IF_ERROR(ReadRestrictions(flags.restrictions, places, *options.mutable_restrictions()));
  // Even an empty one would take the place of what a journey's id holds.
  if (limits.ByteSizeLong() == 0) options.clear_limits();
  if (walking.ByteSizeLong() == 0) options.clear_walking();
  if (options.restrictions().ByteSizeLong() == 0) options.clear_restrictions();
  return options;
}

}  // namespace hubline::cli
