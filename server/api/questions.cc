// The RPCs that give exact journeys, and walks.

#include <optional>
#include <string>
#include <utility>

#include "core/base/status_macros.h"
#include "core/planner/paging.h"
#include "server/api/asking.h"
#include "server/api/journey_id.h"
#include "server/api/legs.h"
#include "server/api/methods.h"
#include "server/api/notice_writer.h"
#include "server/api/page_token.h"
#include "server/api/replies.h"
#include "server/api/request_reader.h"
#include "server/api/requests.h"

namespace hubline {
namespace {

// A long profile would otherwise repeat a long list of stops or bans past what clients accept.
constexpr size_t kMostTermsInAnId = 2000;

// A reply holds either a list of journeys or at most one.
template <typename Response>
v1::Journey& AddJourney(Response& response) {
  if constexpr (requires { response.add_journeys(); }) {
    return *response.add_journeys();
  } else {
    return *response.mutable_journey();
  }
}

template <typename Request, typename Response>
absl::StatusOr<Answer> AskPlanner(const Planner& planner, const Query& query,
                                  const Request& /*request*/, Response& /*response*/) {
  return planner.Plan(query.question, query.plan);
}

// Also writes what the response says about its page.
absl::StatusOr<Answer> AskPlanner(const Planner& planner, const Query& query,
                                  const v1::GetProfileRequest& request,
                                  v1::GetProfileResponse& response) {
  std::optional<PageMark> mark;
  if (!request.page_token().empty()) {
    ASSIGN_OR_RETURN(mark, ReadPageToken(request));
  }
  const auto plan = [&](const Question& question) { return planner.Plan(question, query.plan); };
  ASSIGN_OR_RETURN(Page page, PlanPage(query.question, request.page_size(), mark, plan));
  response.set_earlier_page_token(WritePageToken(page.earlier, request));
  response.set_later_page_token(WritePageToken(page.later, request));
  response.mutable_start_time()->set_seconds(page.time);
  response.mutable_end_time()->set_seconds(page.until);
  return std::move(page.answer);
}

// The metrics count the answer under `rpc`.
template <typename Request, typename Response>
absl::Status PlanAs(const ServerParts& parts, Rpc rpc, const Request& request, Ticket& ticket,
                    Response& response) {
  ASSIGN_OR_RETURN(const auto planner, AwaitPlanner(parts, request.options(), ticket));
  ASSIGN_OR_RETURN(const Query query, PrepareQuery<Question>(*planner, request, ticket));
  const absl::StatusOr<Answer> answer = AskPlanner(*planner, query, request, response);
  if (!answer.ok()) return ticket.Explain(answer.status());

  const std::string terms = TermsOf(request).SerializeAsString();
  const bool has_ids = terms.size() <= kMostTermsInAnId;
  int64_t bytes = 0;
  for (const Journey& journey : answer->journeys) {
    bytes += ReplyBytes(journey, *answer->timetable, query.details, has_ids ? terms.size() : 0);
  }
  RETURN_IF_ERROR(ticket.Hold(bytes));
  NoticeWriter notices(parts, query.details);
  for (const Journey& journey : answer->journeys) {
    v1::Journey& message = AddJourney(response);
    WriteJourney(journey, *answer->timetable, query.details, message);
    if (has_ids) message.set_id(MakeJourneyId(terms, message));
    notices.AddToJourney(journey, *answer->timetable, query.details, message);
    if (query.details.alerts) RETURN_IF_ERROR(ticket.Hold(bytes + notices.memory()));
  }
  Limits applied = query.question.limits;
  applied.max_duration = answer->max_duration;
  WriteAnswerInfo(*answer, applied, *response.mutable_info());
  parts.metrics.CountAnswer(rpc, answer->engine);
  return absl::OkStatus();
}

template <typename Request, typename Response>
absl::Status PlanOne(const ServerParts& parts, const Request& request, Ticket& ticket,
                     Response& response) {
  return PlanAs(parts, Request::descriptor(), request, ticket, response);
}

absl::Status PlanStreamed(const ServerParts& parts, const v1::PlanJourneysRequest& request,
                          Ticket& ticket, v1::PlanJourneysResponse& response) {
  const Rpc rpc = v1::PlanJourneysRequest::descriptor();
  switch (request.question_case()) {
    case v1::PlanJourneysRequest::kEarliestArrival:
      return PlanAs(parts, rpc, request.earliest_arrival(), ticket,
                    *response.mutable_earliest_arrival());
    case v1::PlanJourneysRequest::kLatestDeparture:
      return PlanAs(parts, rpc, request.latest_departure(), ticket,
                    *response.mutable_latest_departure());
    case v1::PlanJourneysRequest::kProfile:
      return PlanAs(parts, rpc, request.profile(), ticket, *response.mutable_profile());
    case v1::PlanJourneysRequest::kParetoJourneys:
      return PlanAs(parts, rpc, request.pareto_journeys(), ticket,
                    *response.mutable_pareto_journeys());
    case v1::PlanJourneysRequest::QUESTION_NOT_SET:
      break;
  }
  return MissingField("earliest_arrival, latest_departure, profile or pareto_journeys");
}

// A failure is also written into the response, since it does not end the stream.
absl::Status PlanJourneys(const ServerParts& parts, const v1::PlanJourneysRequest& request,
                          Ticket& ticket, v1::PlanJourneysResponse& response) {
  response.set_request_id(request.request_id());
  absl::Status status = PlanStreamed(parts, request, ticket, response);
  if (!status.ok()) {
    response.mutable_failure()->set_code(status.raw_code());
    response.mutable_failure()->set_message(std::string(status.message()));
  }
  return status;
}

absl::Status GetWalk(const ServerParts& parts, const v1::GetWalkRequest& request, Ticket& ticket,
                     v1::GetWalkResponse& response) {
  v1::QueryOptions options;
  options.set_schedule_only(true);  // No update changes a walk.
  ASSIGN_OR_RETURN(const auto planner, AwaitPlanner(parts, options, ticket));
  const Schedule& schedule = planner->schedule();
  RequestReader reader(schedule);
  const auto read_end = [&](const char* field, const v1::Place& place) {
    if (place.has_stop_list()) reader.Refuse(InvalidField(field, " must be a stop or a point"));
    return reader.ReadPlace(field, place);
  };
  const Place origin = read_end("origin", request.origin());
  const Place destination = read_end("destination", request.destination());
  Walking walking{.step_free = request.wheelchair()};
  if (request.has_meters_per_second()) {
    walking.meters_per_second = reader.ReadNumber("meters_per_second", request.meters_per_second(),
                                                  kSlowestWalk, kFastestWalk);
  }
  RETURN_IF_ERROR(reader.status());
  RETURN_IF_ERROR(CheckPlace(schedule, "origin", origin));
  RETURN_IF_ERROR(CheckPlace(schedule, "destination", destination));

  const std::optional<DirectWalk> found = schedule.walks().LongWalk(origin, destination, walking);
  if (!found) return absl::OkStatus();
  Journey journey{found->origin, found->destination, 0, found->time};
  Question question{.origin = origin, .destination = destination, .walking = walking};
  if (walking.step_free) question.restrictions.wheelchair = Need::kNotRuledOut;
  AddWalks(schedule, question, journey);
  v1::Walk walk;
  WriteWalk(schedule, journey.walks.front(),
            {.walk_lines = true, .walk_steps = request.include_steps()}, walk);
  if (walk.distance_meters() > kLongestWalkMeters) return absl::OkStatus();
  response.mutable_duration()->set_seconds(found->time);
  if (walk.has_distance_meters()) response.set_distance_meters(walk.distance_meters());
  response.set_straight_line(walk.straight_line());
  response.set_polyline(walk.polyline());
  response.mutable_steps()->Swap(walk.mutable_steps());
  return absl::OkStatus();
}

}  // namespace

void AddQuestionMethods(const Binder& api) {
  api.Bind(PlanOne<v1::GetEarliestArrivalRequest, v1::GetEarliestArrivalResponse>);
  api.Bind(PlanOne<v1::GetLatestDepartureRequest, v1::GetLatestDepartureResponse>);
  api.Bind(PlanOne<v1::GetParetoJourneysRequest, v1::GetParetoJourneysResponse>);
  api.Bind(PlanOne<v1::GetProfileRequest, v1::GetProfileResponse>, {.is_often_long = true});
  api.Bind(GetWalk);
  api.Bind(PlanJourneys, {.outlasts_failures = true});
}

}  // namespace hubline
