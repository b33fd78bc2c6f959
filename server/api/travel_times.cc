// The RPCs that give travel times: matrices, reach and isochrones.

#include <functional>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include "core/areas/outlines.h"
#include "core/base/status_macros.h"
#include "core/engines/matrix/ride_times.h"
#include "server/api/area_geojson.h"
#include "server/api/asking.h"
#include "server/api/legs.h"
#include "server/api/methods.h"
#include "server/api/replies.h"

namespace hubline {
namespace {

// Keeps each message of a matrix within the 4 MiB that clients accept by default.
constexpr size_t kMatrixCellsPerMessage = 100'000;

void WriteMatrixRow(const MatrixRow& row, v1::MatrixRow& message) {
  message.set_origin_index(static_cast<int32_t>(row.origin));
  message.set_without_stop(row.without_stop);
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
  response.set_destinations_without_stop(job.destinations_without_stop());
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

void WriteReachInfo(const std::shared_ptr<const Timetable>& timetable,
                    const ReachQuestion& question, v1::AnswerInfo& message) {
  Answer answer{.timetable = timetable, .engine = Engine::kScan};
  const WalkNetwork& walks = timetable->schedule().walks();
  const Accesses accesses = walks.AccessesOf(question.origin, Direction::kForward,
                                             WalkingOf(question.walking, question.restrictions));
  const auto* const point = std::get_if<Coordinates>(&question.origin);
  if (point != nullptr && !walks.ReachesService(accesses, Direction::kForward)) {
    answer.nearest_stop = walks.NearestServed(*point, Direction::kForward);
  }
  WriteAnswerInfo(answer, question.limits, message);
}

absl::Status GetTravelTimeMatrix(const ServerParts& parts,
                                 const v1::GetTravelTimeMatrixRequest& request, Ticket& ticket,
                                 Send<v1::GetTravelTimeMatrixResponse> send) {
  ASSIGN_OR_RETURN(const auto planner, AwaitPlanner(parts, request.options(), ticket));
  ASSIGN_OR_RETURN(auto query, PrepareQuery<MatrixQuestion>(*planner, request, ticket));
  query.plan.interrupt = ticket.Pace(/*scan_bytes=*/0);  // The job claims its own memory.
  query.plan.may_hold = [&ticket](int64_t bytes) { return ticket.Hold(bytes); };
  ASSIGN_OR_RETURN(const auto job, planner->StartMatrix(std::move(query.question), query.plan));
  while (!job->done()) {
    // A step can run long before it first checks for an interrupt.
    if (IsInterrupted(query.plan.interrupt)) return ticket.Explain(absl::CancelledError());
    const absl::StatusOr<std::vector<MatrixRow>> rows = job->Next(query.plan.interrupt);
    if (!rows.ok()) return ticket.Explain(rows.status());
    if (!job->done()) RETURN_IF_ERROR(ticket.KeepVersion());
    ticket.Rest();  // A slow reader must not hold a turn.
    if (!SendMatrixRows(*job, *rows, send)) return WhyGone(ticket);
  }
  parts.metrics.CountAnswer(v1::GetTravelTimeMatrixRequest::descriptor(), job->engine());
  return absl::OkStatus();
}

absl::Status GetReachableStops(const ServerParts& parts,
                               const v1::GetReachableStopsRequest& request, Ticket& ticket,
                               v1::GetReachableStopsResponse& response) {
  ASSIGN_OR_RETURN(const auto planner, AwaitPlanner(parts, request.options(), ticket));
  ASSIGN_OR_RETURN(const auto query, PrepareQuery<ReachQuestion>(*planner, request, ticket));
  const absl::StatusOr<ReachAnswer> answer = planner->Reach(query.question, query.plan);
  if (!answer.ok()) return ticket.Explain(answer.status());

  RETURN_IF_ERROR(ticket.Hold(kBytesPerCallWritten * std::ssize(answer->stops)));
  for (const ReachedStop& reached : answer->stops) {
    v1::ReachedStop& message = *response.add_stops();
    WriteStop(planner->schedule().feed(), reached.platform, *message.mutable_stop());
    message.mutable_arrival_time()->set_seconds(reached.arrival);
    message.mutable_travel_time()->set_seconds(reached.arrival - query.question.time);
    message.set_rides(reached.rides);
  }
  WriteReachInfo(answer->timetable, query.question, *response.mutable_info());
  parts.metrics.CountAnswer(v1::GetReachableStopsRequest::descriptor(), Engine::kScan);
  return absl::OkStatus();
}

using LongestFirst = std::set<Seconds, std::greater<>>;

absl::StatusOr<LongestFirst> ReadTravelTimes(const v1::GetIsochronesRequest& request,
                                             const Schedule& schedule) {
  constexpr int kMostIsochrones = 12;
  if (request.travel_times().empty())
    return LongestFirst{15 * kMinute, 30 * kMinute, 45 * kMinute, kHour};
  if (request.travel_times_size() > kMostIsochrones) {
    return InvalidField("travel_times has ", request.travel_times_size(), " items: the most is ",
                        kMostIsochrones);
  }
  RequestReader reader(schedule);
  LongestFirst times;
  for (const google::protobuf::Duration& time : request.travel_times()) {
    times.insert(reader.ReadLength("travel_times", time, 1, kLongestIsochrone));
  }
  RETURN_IF_ERROR(reader.status());
  return times;
}

absl::Status GetIsochrones(const ServerParts& parts, const v1::GetIsochronesRequest& request,
                           Ticket& ticket, v1::GetIsochronesResponse& response) {
  ASSIGN_OR_RETURN(const auto planner, AwaitPlanner(parts, request.options(), ticket));
  ASSIGN_OR_RETURN(auto query, PrepareQuery<SurfaceQuestion>(*planner, request, ticket));
  ASSIGN_OR_RETURN(const LongestFirst times, ReadTravelTimes(request, planner->schedule()));
  query.question.max_travel_time = *times.begin();
  const auto timetable =
      query.plan.schedule_only ? planner->bare_timetable() : planner->timetable();
  const absl::StatusOr<TravelSurface> surface =
      MeasureSurface(*timetable, query.question, ticket.Pace(/*scan_bytes=*/0),
                     [&ticket](int64_t bytes) { return ticket.Hold(bytes); });
  if (!surface.ok()) return ticket.Explain(surface.status());

  const double seconds_per_cell =
      surface->grid.cell_meters() / query.question.walking.meters_per_second;
  std::vector<Isochrone> areas;
  for (const Seconds time : times)
    areas.push_back({time, TraceOutlines(*surface, time, seconds_per_cell)});
  response.set_geojson(ToGeoJson(areas));
  response.set_cell_meters(surface->grid.cell_meters());
  WriteReachInfo(timetable, query.question, *response.mutable_info());
  parts.metrics.CountAnswer(v1::GetIsochronesRequest::descriptor(), Engine::kScan);
  return ticket.Hold(3 * std::ssize(response.geojson()));
}

}  // namespace

void AddTravelTimeMethods(const Binder& api) {
  api.Bind(GetTravelTimeMatrix, {.most_request_bytes = api.parts.limits.message_bytes});
  api.Bind(GetReachableStops, {.is_often_long = true});
  api.Bind(GetIsochrones, {.is_often_long = true});
}

}  // namespace hubline
