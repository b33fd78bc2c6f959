#include "server/api/questions.h"

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/engines/matrix/ride_times.h"
#include "core/engines/raptor/scan.h"
#include "core/planner/paging.h"
#include "server/api/legs.h"
#include "server/api/message_limits.h"
#include "server/api/min_version.h"
#include "server/api/page_token.h"
#include "server/api/replies.h"
#include "server/api/request_reader.h"
#include "server/api/requests.h"

namespace hubline {
namespace {

// A stop with its times, as a message and encoded.
constexpr int64_t kBytesPerCallWritten = 768;

int64_t ReplyBytes(const Answer& answer, const Query& query) {
  constexpr int kCallsPerRide = 6;  // Its ends, and those of its leg and of the walk before it.
  int64_t calls = 0;
  for (const Journey& journey : answer.journeys) {
    for (const Ride& ride : journey.rides) {
      calls += kCallsPerRide;
      if (query.include_intermediate_calls) calls += ride.alight_position - ride.board_position;
    }
  }
  return kBytesPerCallWritten * calls;
}

// A reply holds either a list of journeys or at most one.
template <typename Response>
v1::Journey& AddJourney(Response& response) {
  if constexpr (requires { response.add_journeys(); }) {
    return *response.add_journeys();
  } else {
    return *response.mutable_journey();
  }
}

void CompleteOptions(const Planner& planner, const v1::QueryOptions& asked, Ticket& ticket,
                     PlanOptions& options) {
  options.interrupt =
      ticket.Pace(static_cast<int64_t>(kScanBytesPerStop * planner.schedule().stop_count()));
  const uint64_t least = asked.min_version().sequence();
  if (least > 0 && options.max_staleness > absl::ZeroDuration() &&
      planner.Status().labelled_sequence < least) {
    options.max_staleness = absl::ZeroDuration();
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
    ASSIGN_OR_RETURN(PageMark read, ReadPageToken(request));
    mark = std::move(read);
  }
  const auto plan = [&](const Question& question) { return planner.Plan(question, query.plan); };
  ASSIGN_OR_RETURN(Page page, PlanPage(query.question, request.page_size(), mark, plan));
  response.set_earlier_page_token(WritePageToken(page.earlier, request));
  response.set_later_page_token(WritePageToken(page.later, request));
  response.mutable_start_time()->set_seconds(page.time);
  response.mutable_end_time()->set_seconds(page.until);
  return std::move(page.answer);
}

void WriteMatrixRow(const MatrixRow& row, v1::MatrixRow& message) {
  message.set_origin_index(static_cast<int32_t>(row.origin));
  auto& times = *message.mutable_travel_seconds();
  times.Reserve(static_cast<int>(row.travel_times.size()));
  for (const Seconds time : row.travel_times) {
    times.AddAlreadyReserved(time == kNoTravelTime ? -1 : time);
  }
}

// False if the caller has gone.
bool SendMatrixRows(const MatrixJob& job, const std::vector<MatrixRow>& rows,
                    Send<v1::GetTravelTimeMatrixResponse> send) {
  v1::GetTravelTimeMatrixResponse response;
  WriteAnswerInfo({.timetable = job.timetable(), .engine = job.engine()}, job.question().limits,
                  *response.mutable_info());
  size_t cells = 0;
  for (const MatrixRow& row : rows) {
    WriteMatrixRow(row, *response.add_rows());
    cells += row.travel_times.size();
    if (cells < kMatrixCellsPerMessage && &row != &rows.back()) continue;
    if (!send(response)) return false;
    response.clear_rows();
    cells = 0;
  }
  return true;
}

}  // namespace

template <typename Request, typename Response>
absl::Status Questions::Plan(Rpc rpc, const Request& request, Ticket& ticket,
                             Response& response) const {
  ASSIGN_OR_RETURN(const auto ready, AwaitPlanner(lifecycle_, request.options(), ticket));
  const Planner& planner = *ready;
  ASSIGN_OR_RETURN(Query query, ReadQuery(request, planner.schedule(), planner.default_limits()));
  CompleteOptions(planner, request.options(), ticket, query.plan);
  const absl::StatusOr<Answer> answer = AskPlanner(planner, query, request, response);
  if (!answer.ok()) return ticket.Explain(answer.status());

  RETURN_IF_ERROR(ticket.Hold(ReplyBytes(*answer, query)));
  const Question& question = query.question;
  for (const Journey& journey : answer->journeys) {
    WriteJourney(journey, *answer->timetable, query.include_intermediate_calls,
                 AddJourney(response));
  }
  Limits applied = question.limits;
  applied.max_duration = answer->max_duration;
  WriteAnswerInfo(*answer, applied, *response.mutable_info());
  metrics_.CountAnswer(rpc, answer->engine);
  return absl::OkStatus();
}

absl::Status Questions::GetEarliestArrival(const v1::GetEarliestArrivalRequest& request,
                                           Ticket& ticket,
                                           v1::GetEarliestArrivalResponse& response) const {
  return Plan(v1::GetEarliestArrivalRequest::descriptor(), request, ticket, response);
}

absl::Status Questions::GetLatestDeparture(const v1::GetLatestDepartureRequest& request,
                                           Ticket& ticket,
                                           v1::GetLatestDepartureResponse& response) const {
  return Plan(v1::GetLatestDepartureRequest::descriptor(), request, ticket, response);
}

absl::Status Questions::GetProfile(const v1::GetProfileRequest& request, Ticket& ticket,
                                   v1::GetProfileResponse& response) const {
  return Plan(v1::GetProfileRequest::descriptor(), request, ticket, response);
}

absl::Status Questions::GetParetoJourneys(const v1::GetParetoJourneysRequest& request,
                                          Ticket& ticket,
                                          v1::GetParetoJourneysResponse& response) const {
  return Plan(v1::GetParetoJourneysRequest::descriptor(), request, ticket, response);
}

absl::Status Questions::PlanJourneys(const v1::PlanJourneysRequest& request, Ticket& ticket,
                                     v1::PlanJourneysResponse& response) const {
  response.set_request_id(request.request_id());
  absl::Status status = PlanStreamed(request, ticket, response);
  if (!status.ok()) {
    response.mutable_failure()->set_code(status.raw_code());
    response.mutable_failure()->set_message(std::string(status.message()));
  }
  return status;
}

absl::Status Questions::PlanStreamed(const v1::PlanJourneysRequest& request, Ticket& ticket,
                                     v1::PlanJourneysResponse& response) const {
  const Rpc rpc = v1::PlanJourneysRequest::descriptor();
  switch (request.question_case()) {
    case v1::PlanJourneysRequest::kEarliestArrival:
      return Plan(rpc, request.earliest_arrival(), ticket, *response.mutable_earliest_arrival());
    case v1::PlanJourneysRequest::kLatestDeparture:
      return Plan(rpc, request.latest_departure(), ticket, *response.mutable_latest_departure());
    case v1::PlanJourneysRequest::kProfile:
      return Plan(rpc, request.profile(), ticket, *response.mutable_profile());
    case v1::PlanJourneysRequest::kParetoJourneys:
      return Plan(rpc, request.pareto_journeys(), ticket, *response.mutable_pareto_journeys());
    case v1::PlanJourneysRequest::QUESTION_NOT_SET:
      break;
  }
  return MissingField("earliest_arrival, latest_departure, profile or pareto_journeys");
}

absl::Status Questions::GetTravelTimeMatrix(const v1::GetTravelTimeMatrixRequest& request,
                                            Ticket& ticket,
                                            Send<v1::GetTravelTimeMatrixResponse> send) const {
  ASSIGN_OR_RETURN(const auto ready, AwaitPlanner(lifecycle_, request.options(), ticket));
  const Planner& planner = *ready;
  ASSIGN_OR_RETURN(auto query, ReadQuery(request, planner.schedule(), planner.default_limits()));
  CompleteOptions(planner, request.options(), ticket, query.plan);
  query.plan.interrupt = ticket.Pace(/*scan_bytes=*/0);  // The job counts those itself.
  query.plan.may_hold = [&ticket](int64_t bytes) { return ticket.Hold(bytes); };
  ASSIGN_OR_RETURN(const auto started, planner.StartMatrix(std::move(query.question), query.plan));
  MatrixJob& job = *started;
  while (!job.done()) {
    // A step may do much before it first asks.
    if (IsInterrupted(query.plan.interrupt)) return ticket.Explain(absl::CancelledError());
    const absl::StatusOr<std::vector<MatrixRow>> rows = job.Next(query.plan.interrupt);
    if (!rows.ok()) return ticket.Explain(rows.status());
    RETURN_IF_ERROR(job.done() ? absl::OkStatus() : ticket.KeepVersion());
    ticket.Rest();  // A slow reader must not hold a turn.
    if (!SendMatrixRows(job, *rows, send)) return WhyGone(ticket);
  }
  metrics_.CountAnswer(v1::GetTravelTimeMatrixRequest::descriptor(), job.engine());
  return absl::OkStatus();
}

absl::Status Questions::GetReachableStops(const v1::GetReachableStopsRequest& request,
                                          Ticket& ticket,
                                          v1::GetReachableStopsResponse& response) const {
  ASSIGN_OR_RETURN(const auto ready, AwaitPlanner(lifecycle_, request.options(), ticket));
  const Planner& planner = *ready;
  ASSIGN_OR_RETURN(auto query, ReadQuery(request, planner.schedule(), planner.default_limits()));
  CompleteOptions(planner, request.options(), ticket, query.plan);
  const absl::StatusOr<ReachAnswer> answer = planner.Reach(query.question, query.plan);
  if (!answer.ok()) return ticket.Explain(answer.status());

  const int64_t reply_bytes = kBytesPerCallWritten * std::ssize(answer->stops);
  RETURN_IF_ERROR(ticket.Hold(reply_bytes));
  for (const ReachedStop& reached : answer->stops) {
    v1::ReachedStop& message = *response.add_stops();
    WriteStop(planner.schedule().feed(), reached.platform, *message.mutable_stop());
    message.mutable_arrival_time()->set_seconds(reached.arrival);
    message.mutable_travel_time()->set_seconds(reached.arrival - query.question.time);
    message.set_rides(reached.rides);
  }
  WriteAnswerInfo({.timetable = answer->timetable, .engine = Engine::kScan}, query.question.limits,
                  *response.mutable_info());
  metrics_.CountAnswer(v1::GetReachableStopsRequest::descriptor(), Engine::kScan);
  return absl::OkStatus();
}

}  // namespace hubline
