// `hubline plan`, `route`, `profile`, `journey`, `watch` and `walk`.

#include <iostream>
#include <string_view>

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

absl::StatusOr<v1::QueryOptions> JourneyOptionsOf(const Client& client, const JourneyFlags& flags) {
  // The output does not show these stops, so a part of a name is not enough.
  PlaceReader stops(client, Names::kWhole);
  ASSIGN_OR_RETURN(v1::QueryOptions options, ReadOptions(flags.options, stops));
  options.set_include_fare(true);
  options.set_include_alerts(true);
  options.set_include_vehicles(true);
  options.set_language(flags.language);
  options.mutable_fare()->set_media_id(flags.fare_media);
  options.mutable_fare()->set_rider_category_id(flags.rider_category);
  options.set_include_intermediate_calls(flags.calls);
  options.set_include_walk_steps(flags.steps);
  options.set_include_walk_lines(flags.lines || (flags.steps && flags.json));
  options.set_include_ride_lines(flags.lines);
  return options;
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
  ASSIGN_OR_RETURN(question.options, JourneyOptionsOf(client, flags));
  return question;
}

v1::Walking WalkingAtEnd(const EndWalkFlags& flags) {
  v1::Walking walking;
  if (flags.radius_meters) walking.set_radius_meters(*flags.radius_meters);
  if (flags.speed) walking.set_meters_per_second(*flags.speed);
  return walking;
}

v1::ListJourneysRequest ListRequestOf(const Question& question, const PlanFlags& flags) {
  auto request = RequestOf<v1::ListJourneysRequest>(question);
  *(flags.journey.arrive_by ? request.mutable_arrival_time() : request.mutable_departure_time()) =
      ToProto(question.time);
  request.set_count(flags.count);
  request.set_page_token(question.page_token);
  v1::Preferences& preferences = *request.mutable_preferences();
  if (flags.change_penalty) *preferences.mutable_change_penalty() = ToProto(*flags.change_penalty);
  if (flags.walk_reluctance) preferences.set_walk_reluctance(*flags.walk_reluctance);
  if (flags.wait_reluctance) preferences.set_wait_reluctance(*flags.wait_reluctance);
  *request.mutable_origin_walking() = WalkingAtEnd(flags.origin);
  *request.mutable_destination_walking() = WalkingAtEnd(flags.destination);
  return request;
}

// `Page` is a list of journeys or a profile.
template <typename Page>
void PrintPageTokens(std::string_view flag, const Page& page) {
  std::cout << "Earlier: " << flag << "=" << Printable(page.earlier_page_token())
            << "\nLater: " << flag << "=" << Printable(page.later_page_token()) << "\n";
}

// News of a journey names no time zone. Any search does, and one in the open sea costs nothing.
absl::StatusOr<v1::TimetableInfo> FetchTimetableInfo(const Client& client) {
  v1::SearchStopsRequest request;
  request.mutable_near()->set_latitude(0);
  request.set_limit(1);
  ASSIGN_OR_RETURN(const v1::SearchStopsResponse reply, client.SearchStops(request));
  return reply.timetable();
}

// News gives only its id. That will do if the schedule no longer has the stop.
v1::Stop DisruptedStop(const Client& client, const v1::Disruption& disruption) {
  v1::Stop stop;
  stop.set_id(disruption.stop_id());
  if (stop.id().empty()) return stop;
  v1::GetStopRequest request;
  request.set_stop_id(stop.id());
  const absl::StatusOr<v1::GetStopResponse> reply = client.GetStop(request);
  return reply.ok() ? reply->stop() : stop;
}

absl::StatusOr<v1::WatchJourneyRequest> WatchRequestById(const Client& client,
                                                         const JourneyFlags& flags) {
  v1::WatchJourneyRequest request;
  request.set_journey_id(flags.id);
  ASSIGN_OR_RETURN(*request.mutable_options(), JourneyOptionsOf(client, flags));
  return request;
}

// For the best journey between the places. If that has no ride, it prints why and fails.
absl::StatusOr<v1::WatchJourneyRequest> WatchRequestByPlaces(const Client& client,
                                                             const JourneyFlags& flags) {
  ASSIGN_OR_RETURN(const Question question, QuestionOf(client, flags));
  ASSIGN_OR_RETURN(const Answer answer, Ask(client, question));
  if (answer.journeys.empty() || answer.journeys.front()->rides() == 0) {
    if (!flags.json) std::cout << DescribeAnswer(answer);
    return absl::NotFoundError("there is no ride to watch");
  }
  const v1::Journey& journey = *answer.journeys.front();
  auto request = RequestOf<v1::WatchJourneyRequest>(question);
  request.set_journey_id(journey.id());
  // A question with long lists gives no id, which is why its places and options go along.
  if (journey.id().empty()) *request.mutable_journey() = journey;
  // The traveller is ready at the time asked, so an alternative may leave before the journey does.
  if (question.kind == Kind::kEarliest) {
    *request.mutable_earliest_departure_time() = ToProto(question.time);
  }
  return request;
}

}  // namespace

absl::Status RunPlan(const Client& client, const PlanFlags& flags) {
  const JourneyFlags& journey = flags.journey;
  ASSIGN_OR_RETURN(const Question question, QuestionOf(client, journey));
  ASSIGN_OR_RETURN(const v1::ListJourneysResponse list,
                   client.ListJourneys(ListRequestOf(question, flags)));
  if (journey.json) return PrintJson(list);
  std::cout << DescribeList(
      list, {.legs = flags.legs || journey.calls || journey.steps, .ids = flags.ids});
  PrintPageTokens("--page_token", list);
  return absl::OkStatus();
}

absl::Status RunJourneys(const Client& client, const JourneyFlags& flags) {
  ASSIGN_OR_RETURN(const Question question, QuestionOf(client, flags));
  ASSIGN_OR_RETURN(const Answer answer, Ask(client, question));
  if (flags.json) return PrintJson(*answer.reply);
  std::cout << DescribeAnswer(answer);
  if (answer.profile != nullptr && (flags.page_size > 0 || !flags.page.empty())) {
    PrintPageTokens("--page", *answer.profile);
  }
  return absl::OkStatus();
}

absl::Status RunGetJourney(const Client& client, const JourneyFlags& flags) {
  v1::GetJourneyRequest request;
  request.set_journey_id(flags.id);
  ASSIGN_OR_RETURN(*request.mutable_options(), JourneyOptionsOf(client, flags));
  ASSIGN_OR_RETURN(const v1::GetJourneyResponse news, client.GetJourney(request));
  if (flags.json) return PrintJson(news);
  ASSIGN_OR_RETURN(const v1::TimetableInfo info, FetchTimetableInfo(client));
  std::cout << DescribeNews(news, DisruptedStop(client, news.disruption()), info);
  return absl::OkStatus();
}

absl::Status RunWatch(const Client& client, const JourneyFlags& flags,
                      std::optional<absl::Duration> timeout) {
  ASSIGN_OR_RETURN(v1::WatchJourneyRequest request, flags.id.empty()
                                                        ? WatchRequestByPlaces(client, flags)
                                                        : WatchRequestById(client, flags));
  request.mutable_options()->set_include_vehicles(false);  // Or each move would be news.
  ASSIGN_OR_RETURN(const v1::TimetableInfo info, FetchTimetableInfo(client));
  absl::Status printed;
  const auto print = [&](const v1::WatchJourneyResponse& news) {
    if (flags.json) {
      printed = PrintJson(news, JsonLayout::kOneLine);
    } else {
      std::cout << DescribeNews(news, DisruptedStop(client, news.disruption()), info)
                << (news.state() == v1::WATCH_STATE_OVER ? "" : "\n");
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
