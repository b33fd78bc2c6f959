// `hubline watch`.

#include <iostream>

#include "clients/cli/commands/ask.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/itinerary.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/proto_time.h"
#include "core/base/status_macros.h"

namespace hubline::cli {
namespace {

v1::WatchJourneyRequest WatchRequestOf(const Question& question, const v1::Journey& journey) {
  v1::WatchJourneyRequest request;
  *request.mutable_journey() = journey;
  // Any other kind of place is watched from or to the journey's own stop.
  if (question.from.has_stop_id()) *request.mutable_origin() = question.from;
  if (question.to.has_stop_id()) *request.mutable_destination() = question.to;
  // Who is free to leave from the time asked can also take an earlier run than was planned.
  if (question.kind == Kind::kEarliest && request.has_origin()) {
    *request.mutable_earliest_departure_time() = ToProto(question.time);
  }
  *request.mutable_options() = question.options;
  return request;
}

}  // namespace

absl::Status RunWatch(const Client& client, const JourneyFlags& flags,
                      std::optional<absl::Duration> timeout) {
  ASSIGN_OR_RETURN(const Question question, QuestionOf(client, flags, /*profile=*/false));
  ASSIGN_OR_RETURN(const Answer answer, Ask(client, question));
  if (answer.journeys.empty() || answer.journeys.front()->rides() == 0) {
    if (!flags.json) std::cout << DescribeAnswer(answer);
    return absl::NotFoundError("there is no ride to watch");
  }

  const v1::WatchJourneyRequest request = WatchRequestOf(question, *answer.journeys.front());
  absl::Status printed;
  const auto print = [&](const v1::WatchJourneyResponse& news) {
    if (flags.json) {
      printed = PrintJson(news, JsonLayout::kOneLine);
    } else {
      std::cout << DescribeWatch(news, request.journey(), *answer.info);
    }
    return printed.ok() && std::cout.flush().good();
  };
  absl::Status ended =
      client.WithTimeout(timeout.value_or(absl::InfiniteDuration())).WatchJourney(request, print);
  ended.Update(printed);
  if (!absl::IsDeadlineExceeded(ended)) return ended;
  return absl::DeadlineExceededError("the --timeout passed before the journey was over");
}

}  // namespace hubline::cli
