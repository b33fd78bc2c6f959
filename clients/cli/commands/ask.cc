#include "clients/cli/commands/ask.h"

#include <type_traits>
#include <utility>

#include "clients/cli/commands/options.h"
#include "clients/cli/format/proto_time.h"
#include "clients/cli/input/time_reader.h"
#include "core/base/status_macros.h"

namespace hubline::cli {
namespace {

// A request with all but its times.
template <typename Request>
Request RequestOf(const Question& question) {
  Request request;
  *request.mutable_origin() = question.from;
  *request.mutable_destination() = question.to;
  *request.mutable_options() = question.options;
  return request;
}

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

Kind KindOfFlags(const JourneyFlags& flags, bool profile) {
  if (profile) return flags.full ? Kind::kFullProfile : Kind::kProfile;
  if (flags.arrive_by) return flags.pareto ? Kind::kParetoArriveBy : Kind::kArriveBy;
  return flags.pareto ? Kind::kPareto : Kind::kEarliest;
}

}  // namespace

absl::StatusOr<Question> QuestionOf(const Client& client, const JourneyFlags& flags, bool profile) {
  TimeReader times(client);
  ASSIGN_OR_RETURN(const absl::Time time, flags.arrive_by
                                              ? times.Read("--arrive_by", *flags.arrive_by)
                                              : times.Read("--at", flags.at));
  ASSIGN_OR_RETURN(const absl::Time until,
                   flags.until ? times.Read("--until", *flags.until, time) : time + absl::Hours(1));

  PlaceReader places(client, Names::kWholeOrPart);
  ASSIGN_OR_RETURN(v1::Place from, places.Read("origin", flags.from));
  ASSIGN_OR_RETURN(v1::Place to, places.Read("destination", flags.to));
  PlaceReader unseen_places(client, Names::kWhole);
  ASSIGN_OR_RETURN(v1::QueryOptions options, ReadOptions(flags.options, unseen_places));
  options.set_include_intermediate_calls(flags.calls);
  return Question{.kind = KindOfFlags(flags, profile),
                  .from = std::move(from),
                  .to = std::move(to),
                  .time = time,
                  .options = std::move(options),
                  .until = until,
                  .page_size = flags.page_size,
                  .page_token = flags.page};
}

absl::StatusOr<Answer> Ask(const Client& client, const Question& question) {
  switch (question.kind) {
    case Kind::kPareto: {
      auto request = RequestOf<v1::GetParetoJourneysRequest>(question);
      *request.mutable_departure_time() = ToProto(question.time);
      return AnswerOf(client.GetParetoJourneys(request));
    }
    case Kind::kParetoArriveBy: {
      auto request = RequestOf<v1::GetParetoJourneysRequest>(question);
      *request.mutable_arrival_time() = ToProto(question.time);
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

}  // namespace hubline::cli
