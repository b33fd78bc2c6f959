// `hubline route`, `hubline profile`, `hubline watch` and `hubline walk`.

#include <iostream>

#include "clients/cli/commands/ask.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/itinerary.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/proto_time.h"
#include "clients/cli/input/time_reader.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

Kind KindOfFlags(const JourneyFlags& flags) {
  if (flags.profile) return flags.full ? Kind::kFullProfile : Kind::kProfile;
  if (flags.arrive_by) return flags.pareto ? Kind::kParetoArriveBy : Kind::kArriveBy;
  return flags.pareto ? Kind::kPareto : Kind::kEarliest;
}

absl::StatusOr<Question> QuestionOf(const Client& client, const JourneyFlags& flags) {
  Question question{
      .kind = KindOfFlags(flags), .page_size = flags.page_size, .page_token = flags.page};
  TimeReader times(client);
  ASSIGN_OR_RETURN(question.time, flags.arrive_by ? times.Read("--arrive_by", *flags.arrive_by)
                                                  : times.Read("--at", flags.at));
  ASSIGN_OR_RETURN(question.until, times.ReadUntil(flags.until, question.time));

  PlaceReader places(client, Names::kWholeOrPart);
  ASSIGN_OR_RETURN(question.from, places.Read("origin", flags.from));
  ASSIGN_OR_RETURN(question.to, places.Read("destination", flags.to));
  // The output does not show these stops, so a part of a name is not enough.
  PlaceReader option_stops(client, Names::kWhole);
  ASSIGN_OR_RETURN(question.options, ReadOptions(flags.options, option_stops));
  question.options.set_include_intermediate_calls(flags.calls);
  question.options.set_include_walk_steps(flags.steps);
  question.options.set_include_walk_lines(flags.steps && flags.json);
  return question;
}

v1::WatchJourneyRequest WatchRequestOf(const Question& question, const v1::Journey& journey) {
  v1::WatchJourneyRequest request;
  *request.mutable_journey() = journey;
  // Any other kind of place is watched from or to the journey's own stop.
  if (question.from.has_stop_id()) *request.mutable_origin() = question.from;
  if (question.to.has_stop_id()) *request.mutable_destination() = question.to;
  // The traveller is ready at the time asked, so an alternative may leave before the journey does.
  if (question.kind == Kind::kEarliest && request.has_origin()) {
    *request.mutable_earliest_departure_time() = ToProto(question.time);
  }
  *request.mutable_options() = question.options;
  return request;
}

}  // namespace

absl::Status RunJourneys(const Client& client, const JourneyFlags& flags) {
  ASSIGN_OR_RETURN(const Question question, QuestionOf(client, flags));
  ASSIGN_OR_RETURN(const Answer answer, Ask(client, question));
  if (flags.json) return PrintJson(*answer.reply);
  std::cout << DescribeAnswer(answer);
  if (answer.profile != nullptr && (flags.page_size > 0 || !flags.page.empty())) {
    std::cout << "Earlier: --page=" << Printable(answer.profile->earlier_page_token())
              << "\nLater: --page=" << Printable(answer.profile->later_page_token()) << "\n";
  }
  return absl::OkStatus();
}

absl::Status RunWatch(const Client& client, const JourneyFlags& flags,
                      std::optional<absl::Duration> timeout) {
  ASSIGN_OR_RETURN(const Question question, QuestionOf(client, flags));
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

absl::Status RunWalk(const Client& client, const WalkFlags& flags) {
  PlaceReader places(client, Names::kWhole);
  v1::GetWalkRequest request;
  ASSIGN_OR_RETURN(*request.mutable_origin(), places.Read("origin", flags.from));
  ASSIGN_OR_RETURN(*request.mutable_destination(), places.Read("destination", flags.to));
  if (flags.speed) request.set_meters_per_second(*flags.speed);
  request.set_wheelchair(flags.wheelchair);
  request.set_include_steps(true);
  ASSIGN_OR_RETURN(const v1::GetWalkResponse walk, client.GetWalk(request));
  if (flags.json) return PrintJson(walk);
  std::cout << DescribeWalk(walk);
  return absl::OkStatus();
}

}  // namespace hubline::cli
