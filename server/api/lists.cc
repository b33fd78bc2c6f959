// ListJourneys, the call for an app's results screen.
#include <string>
#include <utility>

#include "core/base/status_macros.h"
#include "server/api/asking.h"
#include "server/api/journey_id.h"
#include "server/api/legs.h"
#include "server/api/methods.h"
#include "server/api/notice_writer.h"
#include "server/api/page_token.h"
#include "server/api/replies.h"

namespace hubline {
namespace {

// A hundred ids then stay within the 4 MiB that clients accept by default.
constexpr size_t kMostTermsInAList = 20'000;

v1::JourneyTag ToMessage(OptionTag tag) {
  switch (tag) {
    case OptionTag::kBest:
      return v1::JOURNEY_TAG_BEST;
    case OptionTag::kWalkAlone:
      return v1::JOURNEY_TAG_WALK_ALONE;
    case OptionTag::kFewerRides:
      return v1::JOURNEY_TAG_FEWER_RIDES;
    case OptionTag::kLessWalking:
      return v1::JOURNEY_TAG_LESS_WALKING;
    case OptionTag::kNext:
      break;
  }
  return v1::JOURNEY_TAG_NEXT;
}

Preferences ReadPreferences(const v1::Preferences& message, RequestReader& reader) {
  Preferences minds;
  if (message.has_change_penalty()) {
    minds.change_penalty = reader.ReadLength("preferences.change_penalty", message.change_penalty(),
                                             0, kGreatestChangePenalty);
  }
  if (message.has_walk_reluctance()) {
    minds.walk_reluctance = reader.ReadNumber("preferences.walk_reluctance",
                                              message.walk_reluctance(), 1, kGreatestReluctance);
  }
  if (message.has_wait_reluctance()) {
    minds.wait_reluctance = reader.ReadNumber("preferences.wait_reluctance",
                                              message.wait_reluctance(), 1, kGreatestReluctance);
  }
  return minds;
}

absl::StatusOr<ListQuestion> ReadListQuestion(const v1::ListJourneysRequest& request,
                                              const Schedule& schedule, Question question) {
  RequestReader reader(schedule);
  ListQuestion list{.question = std::move(question),
                    .preferences = ReadPreferences(request.preferences(), reader)};
  RETURN_IF_ERROR(reader.status());
  if (request.count() != 0) list.count = request.count();
  if (!request.page_token().empty()) {
    ASSIGN_OR_RETURN(list.mark, ReadPageToken(request));
  }
  return list;
}

// With no `terms` there are no ids.
void WriteOption(const Option& option, const Timetable& timetable, const LegDetails& details,
                 const std::string& terms, v1::Journey& message) {
  WriteJourney(option.journey, timetable, details, message);
  if (!terms.empty()) message.set_id(MakeJourneyId(terms, message));
  for (const OptionTag tag : option.tags) message.add_tags(ToMessage(tag));
  message.mutable_cost()->set_seconds(option.cost);
  for (const Journey& other : option.also_at) {
    v1::Journey whole;
    WriteJourney(other, timetable, {}, whole);
    v1::OtherTime& time = *message.add_also_at();
    if (!terms.empty()) time.set_id(MakeJourneyId(terms, whole));
    time.mutable_departure_time()->set_seconds(other.departure);
    time.mutable_arrival_time()->set_seconds(other.arrival);
  }
}

absl::Status ListJourneys(const ServerParts& parts, const v1::ListJourneysRequest& request,
                          Ticket& ticket, v1::ListJourneysResponse& response) {
  ASSIGN_OR_RETURN(const auto planner, AwaitPlanner(parts, request.options(), ticket));
  ASSIGN_OR_RETURN(Query query, PrepareQuery<Question>(*planner, request, ticket));
  ASSIGN_OR_RETURN(const ListQuestion list,
                   ReadListQuestion(request, planner->schedule(), std::move(query.question)));
  const absl::StatusOr<ListAnswer> listed = planner->List(list, query.plan);
  if (!listed.ok()) return ticket.Explain(listed.status());

  std::string terms = TermsOf(request).SerializeAsString();
  if (terms.size() > kMostTermsInAList) terms.clear();
  int64_t bytes = 0;
  for (const Option& option : listed->list.options) {
    bytes += ReplyBytes(option.journey, *listed->answer.timetable, query.details,
                        terms.size() * (1 + option.also_at.size()));
  }
  RETURN_IF_ERROR(ticket.Hold(bytes));
  const Answer& answer = listed->answer;
  NoticeWriter notices(parts, query.details);
  for (const Option& option : listed->list.options) {
    v1::Journey& message = *response.add_journeys();
    WriteOption(option, *answer.timetable, query.details, terms, message);
    notices.AddToJourney(option.journey, *answer.timetable, query.details, message);
    if (query.details.alerts) RETURN_IF_ERROR(ticket.Hold(bytes + notices.memory()));
  }
  response.set_earlier_page_token(WritePageToken(listed->list.earlier, request));
  response.set_later_page_token(WritePageToken(listed->list.later, request));
  Limits applied = list.question.limits;
  applied.max_duration = answer.max_duration;
  WriteAnswerInfo(answer, applied, *response.mutable_info());
  parts.metrics.CountAnswer(v1::ListJourneysRequest::descriptor(), answer.engine);
  return absl::OkStatus();
}

}  // namespace

void AddListMethod(const Binder& api) { api.Bind(ListJourneys); }

}  // namespace hubline
