#include "server/api/requests.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "google/protobuf/util/time_util.h"

namespace hubline {
namespace {

template <typename AnyQuestion>
void SetOptions(AskedOptions options, QueryOf<AnyQuestion>& query) {
  query.question.limits = options.limits;
  query.question.walking = options.walking;
  query.question.restrictions = std::move(options.restrictions);
  query.plan = std::move(options.plan);
  query.details = options.details;
}

DepartureWindow ReadDepartureWindow(const v1::DepartureWindow& message, RequestReader& reader) {
  DepartureWindow window;
  if (message.has_length()) {
    window.length = reader.ReadLength("window.length", message.length(), 1, kDay);
  }
  if (message.has_step()) window.step = reader.ReadLength("window.step", message.step(), 1, kDay);
  if (!message.percentiles().empty()) {
    window.percentiles.assign(message.percentiles().begin(), message.percentiles().end());
  }
  return window;
}

// What a matrix and reach have in common.
template <typename Request, typename AnyQuestion>
void ReadTravelTimeFields(const Request& request, const Limits& defaults, RequestReader& reader,
                          QueryOf<AnyQuestion>& query) {
  query.question.time = reader.ReadDeparture("departure_time", request.has_departure_time(),
                                             request.departure_time());
  if (request.has_max_travel_time()) {
    query.question.max_travel_time =
        reader.ReadLength("max_travel_time", request.max_travel_time(), 1, kLongestTravelTime);
  }
  SetOptions(reader.ReadOptions(request.options(), defaults), query);
}

// What all journey questions have in common.
template <typename Request>
Query ReadJourneyFields(QuestionKind kind, const Request& request, const Limits& defaults,
                        RequestReader& reader) {
  Query query;
  query.question.kind = kind;
  query.question.origin = reader.ReadPlace("origin", request.origin());
  query.question.destination = reader.ReadPlace("destination", request.destination());
  SetOptions(reader.ReadOptions(request.options(), defaults), query);
  return query;
}

absl::Status CheckProfileWindow(const v1::GetProfileRequest& request, const Question& question) {
  google::protobuf::Timestamp start = request.start_time();
  if (!request.has_start_time()) start.set_seconds(question.time);
  if (request.end_time() <= start) {
    return InvalidField("end_time ", ShowTimestamp(request.end_time()), " is not after start_time ",
                        ShowTimestamp(start));
  }
  if (question.until - question.time <= question.limits.search_horizon) return absl::OkStatus();
  return InvalidField("end_time ", ShowTimestamp(request.end_time()), " is ",
                      FormatSeconds(question.until - question.time),
                      " after start_time, which is more than options.limits.search_horizon (",
                      FormatSeconds(question.limits.search_horizon), ")");
}

absl::StatusOr<DelayReport> WithCall(const v1::DelayReport& message, DelayReport report) {
  if (message.has_stop_sequence()) {
    report.call = message.stop_sequence();
  } else if (!message.stop_id().empty()) {
    report.call = message.stop_id();
  } else {
    return MissingField("stop_sequence or stop_id");
  }
  return report;
}

// A reporter who names a call may mean only a part of the run, so the call cannot be ignored.
absl::StatusOr<DelayReport> WithoutCall(const char* change, const v1::DelayReport& message,
                                        DelayReport report) {
  if (message.call_case() == v1::DelayReport::CALL_NOT_SET) return report;
  const std::string call = message.has_stop_sequence()
                               ? absl::StrCat("stop_sequence ", message.stop_sequence())
                               : absl::StrCat("stop_id ", Quote(message.stop_id()));
  return InvalidField(call, " must be absent: a ", change, " concerns the whole run");
}

}  // namespace

Query ReadQuery(const v1::GetEarliestArrivalRequest& request, const Limits& defaults,
                RequestReader& reader) {
  Query query = ReadJourneyFields(QuestionKind::kEarliest, request, defaults, reader);
  query.question.time = reader.ReadDeparture("departure_time", request.has_departure_time(),
                                             request.departure_time());
  return query;
}

Query ReadQuery(const v1::GetLatestDepartureRequest& request, const Limits& defaults,
                RequestReader& reader) {
  Query query = ReadJourneyFields(QuestionKind::kArriveBy, request, defaults, reader);
  query.question.time = reader.ReadTime("arrival_time", request.has_arrival_time(),
                                        request.arrival_time(), Round::kDown);
  return query;
}

Query ReadQuery(const v1::GetProfileRequest& request, const Limits& defaults,
                RequestReader& reader) {
  const QuestionKind kind = request.full() ? QuestionKind::kFullProfile : QuestionKind::kProfile;
  Query query = ReadJourneyFields(kind, request, defaults, reader);
  query.question.time =
      reader.ReadDeparture("start_time", request.has_start_time(), request.start_time());
  if (!request.has_end_time()) {
    query.question.until =
        query.question.time + std::min(kHour, query.question.limits.search_horizon);
    return query;
  }
  query.question.until =
      reader.ReadTime("end_time", /*present=*/true, request.end_time(), Round::kUp);
  if (reader.status().ok()) reader.Refuse(CheckProfileWindow(request, query.question));
  return query;
}

Query ReadQuery(const v1::GetParetoJourneysRequest& request, const Limits& defaults,
                RequestReader& reader) {
  if (request.has_arrival_time()) {
    Query query = ReadJourneyFields(QuestionKind::kParetoArriveBy, request, defaults, reader);
    query.question.time =
        reader.ReadTime("arrival_time", /*present=*/true, request.arrival_time(), Round::kDown);
    return query;
  }
  Query query = ReadJourneyFields(QuestionKind::kPareto, request, defaults, reader);
  query.question.time = reader.ReadDeparture("departure_time", request.has_departure_time(),
                                             request.departure_time());
  return query;
}

Query ReadQuery(const v1::ListJourneysRequest& request, const Limits& defaults,
                RequestReader& reader) {
  Query query = ReadJourneyFields(QuestionKind::kPareto, request, defaults, reader);
  Question& question = query.question;
  if (request.has_arrival_time()) {
    question.kind = QuestionKind::kParetoArriveBy;
    question.time =
        reader.ReadTime("arrival_time", /*present=*/true, request.arrival_time(), Round::kDown);
  } else {
    question.time = reader.ReadDeparture("departure_time", request.has_departure_time(),
                                         request.departure_time());
  }
  question.destination_walking =
      reader.ReadWalking("destination_walking", request.destination_walking(), question.walking);
  question.walking =
      reader.ReadWalking("origin_walking", request.origin_walking(), question.walking);
  return query;
}

QueryOf<MatrixQuestion> ReadQuery(const v1::GetTravelTimeMatrixRequest& request,
                                  const Limits& defaults, RequestReader& reader) {
  QueryOf<MatrixQuestion> query;
  MatrixQuestion& question = query.question;
  question.origins = reader.ReadPlaces("origins", request.origins(), kMostMatrixPlaces);
  question.destinations =
      reader.ReadPlaces("destinations", request.destinations(), kMostMatrixPlaces);
  if (request.has_window()) question.window = ReadDepartureWindow(request.window(), reader);
  ReadTravelTimeFields(request, defaults, reader, query);
  return query;
}

QueryOf<ReachQuestion> ReadQuery(const v1::GetReachableStopsRequest& request,
                                 const Limits& defaults, RequestReader& reader) {
  QueryOf<ReachQuestion> query;
  query.question.origin = reader.ReadPlace("origin", request.origin());
  ReadTravelTimeFields(request, defaults, reader, query);
  return query;
}

QueryOf<SurfaceQuestion> ReadQuery(const v1::GetIsochronesRequest& request, const Limits& defaults,
                                   RequestReader& reader) {
  QueryOf<SurfaceQuestion> query;
  SurfaceQuestion& question = query.question;
  question.origin = reader.ReadPlace("origin", request.origin());
  question.time = reader.ReadDeparture("departure_time", request.has_departure_time(),
                                       request.departure_time());
  if (request.has_window()) question.window = ReadDepartureWindow(request.window(), reader);
  SetOptions(reader.ReadOptions(request.options(), defaults), query);
  return query;
}

absl::StatusOr<DelayReport> ReadDelayReport(const v1::DelayReport& message) {
  ASSIGN_OR_RETURN(DelayReport report, ReadRun("run", message.run()));

  switch (message.change_case()) {
    case v1::DelayReport::kDelay: {
      ASSIGN_OR_RETURN(report, WithCall(message, std::move(report)));
      ASSIGN_OR_RETURN(const absl::Duration delay, ReadWholeSeconds("delay", message.delay()));
      report.seconds = absl::ToInt64Seconds(delay);
      return report;
    }
    case v1::DelayReport::kSkip:
      report.action = ReportAction::kSkip;
      return WithCall(message, std::move(report));
    case v1::DelayReport::kCancellation:
      report.action = ReportAction::kCancel;
      return WithoutCall("cancellation", message, std::move(report));
    case v1::DelayReport::kWithdrawal:
      report.action = ReportAction::kWithdraw;
      return WithoutCall("withdrawal", message, std::move(report));
    case v1::DelayReport::CHANGE_NOT_SET:
      break;
  }
  return MissingField("skip, cancellation, withdrawal or delay");
}

}  // namespace hubline
