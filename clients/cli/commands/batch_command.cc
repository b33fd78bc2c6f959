// `hubline batch`.

#include <unistd.h>

#include <iostream>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/ask.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/csv_input.h"
#include "clients/cli/input/time_reader.h"
#include "core/base/status_macros.h"
#include "core/feed/time.h"

namespace hubline::cli {
namespace {

constexpr char kHeader[] =
    "row,kind,from,to,departure,arrival,rides,engine,version,no_journey_reason,error\n";

// The columns that follow the question's own.
struct Outcome {
  std::string departure;
  std::string arrival;
  std::string rides;
  std::string engine;
  std::string version;
  std::string no_journey_reason;
  std::string error;
};

absl::StatusOr<Kind> ReadKind(const std::string& text) {
  const std::string word = SnakeCase(text);
  if (word == "earliest") return Kind::kEarliest;
  if (word == "pareto") return Kind::kPareto;
  if (word == "profile") return Kind::kProfile;
  if (word == "arrive_by") return Kind::kArriveBy;
  if (word == "pareto_arrive_by") return Kind::kParetoArriveBy;
  if (word == "full_profile") return Kind::kFullProfile;
  return absl::InvalidArgumentError(absl::StrCat(
      "kind ", Quoted(text),
      " is not earliest, arrive_by, pareto, pareto_arrive_by, profile or full_profile"));
}

absl::StatusOr<Question> ReadQuestion(const CsvInput& input, const v1::QueryOptions& options,
                                      TimeReader& times, PlaceReader& places) {
  RETURN_IF_ERROR(input.rows.row_status());
  for (const char* column : {"kind", "from", "to", "time"}) {
    if (input.Field(column).empty()) {
      return absl::InvalidArgumentError(absl::StrCat("\"", column, "\" is empty"));
    }
  }
  Question question{.options = options};
  ASSIGN_OR_RETURN(question.kind, ReadKind(input.Field("kind")));
  ASSIGN_OR_RETURN(question.time, times.Read("time", input.Field("time")));
  ASSIGN_OR_RETURN(question.from, places.Read("from", input.Field("from")));
  ASSIGN_OR_RETURN(question.to, places.Read("to", input.Field("to")));
  if (question.kind != Kind::kProfile && question.kind != Kind::kFullProfile) return question;

  if (input.Field("until").empty()) return absl::InvalidArgumentError("a profile needs \"until\"");
  ASSIGN_OR_RETURN(question.until, times.Read("until", input.Field("until"), question.time));
  return question;
}

void PrintLine(int64_t row, const CsvInput& input, const Outcome& outcome) {
  std::cout << row;
  for (const std::string& field :
       {input.Field("kind"), input.Field("from"), input.Field("to"), outcome.departure,
        outcome.arrival, outcome.rides, outcome.engine, outcome.version, outcome.no_journey_reason,
        outcome.error}) {
    std::cout << ',' << CsvField(field);
  }
  std::cout << '\n';
}

void PrintAnswer(int64_t row, const CsvInput& input, const Answer& answer) {
  const v1::AnswerInfo& info = *answer.info;
  const absl::TimeZone zone = ZoneOrUtc(info.time_zone());
  Outcome outcome = {.engine = EnumWord(v1::Engine_Name(info.engine()), "ENGINE_"),
                     .version = absl::StrCat(info.version().sequence())};
  for (const v1::Journey* journey : answer.journeys) {
    outcome.departure = FormatTime(journey->departure_time().seconds(), zone);
    outcome.arrival = FormatTime(journey->arrival_time().seconds(), zone);
    outcome.rides = absl::StrCat(journey->rides());
    PrintLine(row, input, outcome);
  }
  if (answer.journeys.empty()) {
    outcome.no_journey_reason =
        EnumWord(v1::NoJourneyReason_Name(info.no_journey_reason()), "NO_JOURNEY_REASON_");
    PrintLine(row, input, outcome);
  }
}

// Such a failure is not the row's fault, and every later row would meet it too.
bool EndsBatch(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsUnimplemented(status);
}

}  // namespace

absl::Status RunBatch(const Client& client, const BatchFlags& flags) {
  ASSIGN_OR_RETURN(CsvInput input,
                   CsvInput::Open(flags.file, {"kind", "from", "to", "time"}, {"until"}));
  PlaceReader places(client, Names::kWhole);
  ASSIGN_OR_RETURN(const v1::QueryOptions options, ReadOptions(flags.options, places));

  // On a terminal the answers are progress enough, and a progress line would tear them.
  const bool show_progress = isatty(STDOUT_FILENO) == 0;
  ProgressLine progress;
  TimeReader times(client);
  int64_t row = 0;
  int64_t failed = 0;
  std::cout << kHeader;
  while (std::cout.good() && input.rows.Next()) {
    ++row;
    if (show_progress && row % 100 == 0) progress.Show(absl::StrCat("Question ", row));
    const absl::StatusOr<Question> question = ReadQuestion(input, options, times, places);
    const absl::StatusOr<Answer> answer =
        question.ok() ? Ask(client, *question) : question.status();
    if (answer.ok()) {
      PrintAnswer(row, input, *answer);
      continue;
    }
    if (EndsBatch(answer.status())) return answer.status();
    ++failed;
    progress.Clear();
    Complain(MessageOf(At(input.Place(), answer.status())));
    PrintLine(row, input, {.error = MessageOf(answer.status())});
  }
  if (failed == 0) return absl::OkStatus();
  return absl::AbortedError(absl::StrCat(failed, " of ", Count(row, "question"), " failed"));
}

}  // namespace hubline::cli
