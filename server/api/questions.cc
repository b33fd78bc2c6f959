#include "server/api/questions.h"

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "core/matrix/ride_times.h"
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

// A reply holds either a list of journeys or at most one.
template <typename Response>
v1::Journey& AddJourney(Response& response) {
  if constexpr (requires { response.add_journeys(); }) {
    return *response.add_journeys();
  } else {
    return *response.mutable_journey();
  }
}

void CompleteOptions(const Planner& planner, const v1::QueryOptions& asked, Pacer& pacer,
                     PlanOptions& options) {
  options.interrupt = pacer.interrupt();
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
    absl::StatusOr<PageMark> read = ReadPageToken(request);
    if (!read.ok()) return read.status();
    mark = *std::move(read);
  }
  const auto plan = [&](const Question& question) { return planner.Plan(question, query.plan); };
  absl::StatusOr<Page> page = PlanPage(query.question, request.page_size(), mark, plan);
  if (!page.ok()) return page.status();
  response.set_earlier_page_token(WritePageToken(page->earlier, request));
  response.set_later_page_token(WritePageToken(page->later, request));
  response.mutable_start_time()->set_seconds(page->time);
  response.mutable_end_time()->set_seconds(page->until);
  return std::move(page->answer);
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
absl::Status Questions::Plan(Rpc rpc, const Request& request, CallerCheck caller,
                             Response& response) {
  const auto ready = AwaitPlanner(lifecycle_, request.options().min_version(), caller);
  if (!ready.ok()) return ready.status();
  const Planner& planner = **ready;
  absl::StatusOr<Query> query = ReadQuery(request, planner.schedule(), planner.default_limits());
  if (!query.ok()) return query.status();
  Pacer pacer(turns_, caller);
  CompleteOptions(planner, request.options(), pacer, query->plan);
  const absl::StatusOr<Answer> answer = AskPlanner(planner, *query, request, response);
  if (!answer.ok()) return pacer.Explain(answer.status());

  const Question& question = query->question;
  for (const Journey& journey : answer->journeys) {
    v1::Journey& message = AddJourney(response);
    WriteJourney(journey, *answer->timetable, query->include_intermediate_calls, message);
    WritePoints(question.origin, question.destination, message);
  }
  Limits applied = question.limits;
  applied.max_duration = answer->max_duration;
  WriteAnswerInfo(*answer, applied, *response.mutable_info());
  metrics_.CountAnswer(rpc, answer->engine);
  return absl::OkStatus();
}

absl::Status Questions::Handle(const v1::GetEarliestArrivalRequest& request, CallerCheck caller,
                               v1::GetEarliestArrivalResponse& response) {
  return Plan(v1::GetEarliestArrivalRequest::descriptor(), request, caller, response);
}

absl::Status Questions::Handle(const v1::GetLatestDepartureRequest& request, CallerCheck caller,
                               v1::GetLatestDepartureResponse& response) {
  return Plan(v1::GetLatestDepartureRequest::descriptor(), request, caller, response);
}

absl::Status Questions::Handle(const v1::GetProfileRequest& request, CallerCheck caller,
                               v1::GetProfileResponse& response) {
  return Plan(v1::GetProfileRequest::descriptor(), request, caller, response);
}

absl::Status Questions::Handle(const v1::GetParetoJourneysRequest& request, CallerCheck caller,
                               v1::GetParetoJourneysResponse& response) {
  return Plan(v1::GetParetoJourneysRequest::descriptor(), request, caller, response);
}

absl::Status Questions::Handle(const v1::PlanJourneysRequest& request, CallerCheck caller,
                               v1::PlanJourneysResponse& response) {
  response.set_request_id(request.request_id());
  absl::Status status = PlanStreamed(request, caller, response);
  if (!status.ok()) {
    response.mutable_failure()->set_code(status.raw_code());
    response.mutable_failure()->set_message(std::string(status.message()));
  }
  return status;
}

absl::Status Questions::PlanStreamed(const v1::PlanJourneysRequest& request, CallerCheck caller,
                                     v1::PlanJourneysResponse& response) {
  const Rpc rpc = v1::PlanJourneysRequest::descriptor();
  switch (request.question_case()) {
    case v1::PlanJourneysRequest::kEarliestArrival:
      return Plan(rpc, request.earliest_arrival(), caller, *response.mutable_earliest_arrival());
    case v1::PlanJourneysRequest::kLatestDeparture:
      return Plan(rpc, request.latest_departure(), caller, *response.mutable_latest_departure());
    case v1::PlanJourneysRequest::kProfile:
      return Plan(rpc, request.profile(), caller, *response.mutable_profile());
    case v1::PlanJourneysRequest::kParetoJourneys:
      return Plan(rpc, request.pareto_journeys(), caller, *response.mutable_pareto_journeys());
    case v1::PlanJourneysRequest::QUESTION_NOT_SET:
      break;
  }
  return MissingField("earliest_arrival, latest_departure, profile or pareto_journeys");
}

absl::Status Questions::Handle(const v1::GetTravelTimeMatrixRequest& request, CallerCheck caller,
                               Send<v1::GetTravelTimeMatrixResponse> send) {
  const auto ready = AwaitPlanner(lifecycle_, request.options().min_version(), caller);
  if (!ready.ok()) return ready.status();
  const Planner& planner = **ready;
  const absl::Cleanup leave = [this] { --open_matrices_; };
  if (++open_matrices_ > kMaxOpenMatrices) {
    return absl::ResourceExhaustedError(absl::StrCat("the server has ", kMaxOpenMatrices,
                                                     " matrices under way, which is the most"));
  }

  auto query = ReadQuery(request, planner.schedule(), planner.default_limits());
  if (!query.ok()) return query.status();
  Pacer pacer(turns_, caller);
  CompleteOptions(planner, request.options(), pacer, query->plan);
  const auto started = planner.StartMatrix(std::move(query->question), query->plan);
  if (!started.ok()) return started.status();
  MatrixJob& job = **started;
  while (!job.done()) {
    // A step may do much before it first asks.
    if (IsInterrupted(query->plan.interrupt)) return pacer.Explain(absl::CancelledError());
    const absl::StatusOr<std::vector<MatrixRow>> rows = job.Next(query->plan.interrupt);
    if (!rows.ok()) return pacer.Explain(rows.status());
    pacer.Rest();  // A slow reader must not hold a turn.
    if (!SendMatrixRows(job, *rows, send)) return WhyGone(caller);
  }
  metrics_.CountAnswer(v1::GetTravelTimeMatrixRequest::descriptor(), job.engine());
  return absl::OkStatus();
}

absl::Status Questions::Handle(const v1::GetReachableStopsRequest& request, CallerCheck caller,
                               v1::GetReachableStopsResponse& response) {
  const auto ready = AwaitPlanner(lifecycle_, request.options().min_version(), caller);
  if (!ready.ok()) return ready.status();
  const Planner& planner = **ready;
  auto query = ReadQuery(request, planner.schedule(), planner.default_limits());
  if (!query.ok()) return query.status();
  Pacer pacer(turns_, caller);
  CompleteOptions(planner, request.options(), pacer, query->plan);
  const absl::StatusOr<ReachAnswer> answer = planner.Reach(query->question, query->plan);
  if (!answer.ok()) return pacer.Explain(answer.status());

  for (const ReachedStop& reached : answer->stops) {
    v1::ReachedStop& message = *response.add_stops();
    WriteStop(planner.schedule().feed(), reached.platform, *message.mutable_stop());
    message.mutable_arrival_time()->set_seconds(reached.arrival);
    message.mutable_travel_time()->set_seconds(reached.arrival - query->question.time);
    message.set_rides(reached.rides);
  }
  WriteAnswerInfo({.timetable = answer->timetable, .engine = Engine::kScan}, query->question.limits,
                  *response.mutable_info());
  metrics_.CountAnswer(v1::GetReachableStopsRequest::descriptor(), Engine::kScan);
  return absl::OkStatus();
}

}  // namespace hubline
