// `hubline delay`.

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/proto_time.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/csv_input.h"
#include "core/base/status_macros.h"
#include "core/csv/fields.h"
#include "core/feed/time.h"
#include "core/timetable/delays.h"

namespace hubline::cli {
namespace {

// Well within the API's 50,000 reports, and gRPC's 4 MB for a request and for its verdicts.
constexpr size_t kBatchRows = 5'000;
constexpr size_t kLongestId = 2'000;
constexpr size_t kBatchBytes = 1 << 20;

// A flag or a column: what the user calls it, and what it holds.
struct NamedText {
  std::string name;
  std::string text;
};

struct DelayFields {
  NamedText trip;
  NamedText date;
  NamedText start_time;
  NamedText stop_sequence;
  NamedText stop;
};

absl::Status Malformed(const NamedText& field, const std::string& wanted) {
  return absl::InvalidArgumentError(
      field.text.empty() ? absl::StrCat(field.name, " is missing")
                         : absl::StrCat(field.name, " ", Quoted(field.text), " is not ", wanted));
}

absl::Status CheckId(const NamedText& field) {
  if (!field.text.empty() && field.text.size() <= kLongestId) return absl::OkStatus();
  return Malformed(field, absl::StrCat("an id of at most ", kLongestId, " bytes"));
}

absl::StatusOr<v1::Run> ReadRun(const DelayFields& fields) {
  RETURN_IF_ERROR(CheckId(fields.trip));
  const std::optional<Date> date = ParseDateField(fields.date.text);
  if (!date) return Malformed(fields.date, "a date as YYYYMMDD or YYYY-MM-DD");
  v1::Run run;
  run.set_trip_id(fields.trip.text);
  run.set_service_date(FormatDate(*date));
  if (!fields.start_time.text.empty()) {
    const std::optional<Seconds> start_time = ParseTimeOfDay(fields.start_time.text);
    if (!start_time) return Malformed(fields.start_time, "a time as H:MM:SS or H:MM");
    run.set_start_time(FormatTimeOfDay(*start_time));
  }
  return run;
}

// Where both are given the sequence number wins, since a trip may pass a stop twice.
absl::Status ReadCall(const DelayFields& fields, v1::DelayReport& report) {
  if (!fields.stop_sequence.text.empty()) {
    const std::optional<int64_t> sequence = ParseInteger(fields.stop_sequence.text);
    if (!sequence || !std::in_range<uint32_t>(*sequence)) {
      return Malformed(fields.stop_sequence, "a whole number from 0 to 4294967295");
    }
    report.set_stop_sequence(static_cast<uint32_t>(*sequence));
    return absl::OkStatus();
  }
  if (fields.stop.text.empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat(fields.stop_sequence.name, " or ", fields.stop.name, " is missing"));
  }
  report.set_stop_id(fields.stop.text);
  return CheckId(fields.stop);
}

// `delay` is needed for ReportAction::kDelay, and for no other action.
absl::StatusOr<v1::DelayReport> ReadReport(const DelayFields& fields, ReportAction action,
                                           std::optional<absl::Duration> delay = std::nullopt) {
  v1::DelayReport report;
  ASSIGN_OR_RETURN(*report.mutable_run(), ReadRun(fields));
  if (action == ReportAction::kDelay) *report.mutable_delay() = ToProto(delay.value());
  if (action == ReportAction::kSkip) report.mutable_skip();
  if (action == ReportAction::kCancel) report.mutable_cancellation();
  if (action == ReportAction::kWithdraw) report.mutable_withdrawal();
  if (report.has_delay() || report.has_skip()) RETURN_IF_ERROR(ReadCall(fields, report));
  return report;
}

absl::StatusOr<ReportAction> ReadAction(const NamedText& field) {
  const std::string word = SnakeCase(field.text);
  if (field.text.empty() || word == "delay") return ReportAction::kDelay;
  if (word == "skip") return ReportAction::kSkip;
  if (word == "cancel") return ReportAction::kCancel;
  if (word == "withdraw") return ReportAction::kWithdraw;
  return Malformed(field, "delay, skip, cancel or withdraw");
}

std::string NounFor(ReportAction action) {
  if (action == ReportAction::kDelay) return "delay";
  if (action == ReportAction::kSkip) return "skipped stop";
  return action == ReportAction::kCancel ? "cancellation" : "withdrawal";
}

absl::StatusOr<v1::DelayReport> ReadRow(const CsvInput& input) {
  RETURN_IF_ERROR(input.rows.row_status());
  const auto field = [&input](const char* name) { return NamedText{name, input.Field(name)}; };
  ASSIGN_OR_RETURN(const ReportAction action, ReadAction(field("action")));
  const DelayFields fields{.trip = field("trip_id"),
                           .date = field("service_date"),
                           .start_time = field("start_time"),
                           .stop_sequence = field("stop_sequence"),
                           .stop = field("stop_id")};
  const NamedText delay = field("delay_seconds");
  if (action == ReportAction::kDelay) {
    const std::optional<int64_t> seconds = ParseInteger(delay.text);
    if (!seconds) return Malformed(delay, "a whole number of seconds");
    return ReadReport(fields, action, absl::Seconds(*seconds));
  }
  if (action == ReportAction::kSkip) {
    if (delay.text.empty()) return ReadReport(fields, action);
    return Malformed(delay, "blank, as it must be for a skipped stop");
  }
  for (const NamedText* unwanted : {&fields.stop_sequence, &fields.stop, &delay}) {
    if (unwanted->text.empty()) continue;
    return absl::InvalidArgumentError(absl::StrCat(unwanted->name, " ", Quoted(unwanted->text),
                                                   " must be blank: a ", NounFor(action),
                                                   " concerns the whole run"));
  }
  return ReadReport(fields, action);
}

struct Row {
  std::string place;
  absl::Status status;  // If OK, the row is the next report of its batch.
};

struct Batch {
  std::vector<Row> rows;
  v1::ReportDelaysRequest request;
  bool last = false;
};

// Starts at the current row, and leaves the input at the first row of the next batch.
Batch ReadBatch(CsvInput& input) {
  Batch batch;
  size_t bytes = 0;
  while (!batch.last && batch.rows.size() < kBatchRows && bytes < kBatchBytes) {
    absl::StatusOr<v1::DelayReport> report = ReadRow(input);
    batch.rows.push_back({input.Place(), report.status()});
    if (report.ok()) {
      bytes += report->ByteSizeLong();
      *batch.request.add_reports() = *std::move(report);
    }
    batch.last = !input.rows.Next();
  }
  return batch;
}

absl::Status StatusOf(const v1::DelayVerdict& verdict) {
  return verdict.accepted() ? absl::OkStatus() : absl::InvalidArgumentError(verdict.message());
}

// Lists the refused rows in the file's order, and counts them.
int64_t ListRefusals(const Batch& batch, const v1::ReportDelaysResponse& reply) {
  int64_t refused = 0;
  int next_verdict = 0;
  for (const Row& row : batch.rows) {
    const absl::Status status =
        row.status.ok() ? StatusOf(reply.verdicts(next_verdict++)) : row.status;
    if (status.ok()) continue;
    Complain(MessageOf(At(row.place, status)));
    ++refused;
  }
  return refused;
}

// With an "action" column, the fields needed differ from row to row, so ReadRow checks them.
absl::Status CheckDelayColumns(const CsvInput& input) {
  const auto has = [&input](const char* column) { return input.columns.contains(column); };
  const auto missing = [&input](const char* columns) {
    return absl::InvalidArgumentError(absl::StrCat(input.name, ": no column ", columns));
  };
  if (has("action")) return absl::OkStatus();
  if (!has("delay_seconds")) return missing(R"("delay_seconds" or "action")");
  if (!has("stop_sequence") && !has("stop_id")) return missing(R"("stop_sequence" or "stop_id")");
  return absl::OkStatus();
}

absl::Status ReportFile(const Client& client, const std::string& path, bool wait) {
  ASSIGN_OR_RETURN(CsvInput input, CsvInput::Open(path, {"trip_id", "service_date"},
                                                  {"stop_sequence", "stop_id", "start_time",
                                                   "delay_seconds", "action"}));
  RETURN_IF_ERROR(CheckDelayColumns(input));
  const std::string noun = input.columns.contains("action") ? "report" : "delay";

  ProgressLine progress;
  v1::TimetableVersion version;
  int64_t rows = 0;
  int64_t refused = 0;
  // A file with no rows still sends its empty batch, which fetches the version.
  Batch batch = input.rows.Next() ? ReadBatch(input) : Batch{.last = true};
  for (;; batch = ReadBatch(input)) {
    batch.request.set_wait_for_labels(wait && batch.last);
    const absl::StatusOr<v1::ReportDelaysResponse> reply = client.ReportDelays(batch.request);
    progress.Clear();
    if (!reply.ok() && rows == 0) return reply.status();
    if (!reply.ok()) return At("not acknowledged from " + batch.rows[0].place, reply.status());
    rows += std::ssize(batch.rows);
    refused += ListRefusals(batch, *reply);
    version = reply->version();
    if (batch.last) break;
    progress.Show(absl::StrCat("Sent ", Count(rows, "row")));
  }
  PrintOutcome("Accepted " + Count(rows - refused, noun), version);
  if (refused == 0) return absl::OkStatus();
  return absl::AbortedError(absl::StrCat("refused ", refused, " of ", Count(rows, noun)));
}

absl::Status ReportOne(const Client& client, const DelayFlags& flags) {
  const DelayFields fields{.trip = {"--trip", flags.trip},
                           .date = {"--date", flags.date},
                           .start_time = {"--start_time", flags.start_time},
                           .stop_sequence = {"--stop_sequence", flags.stop_sequence},
                           .stop = {"--stop", flags.stop}};
  ReportAction action = ReportAction::kDelay;
  if (flags.skip) action = ReportAction::kSkip;
  if (flags.cancel) action = ReportAction::kCancel;
  if (flags.withdraw) action = ReportAction::kWithdraw;
  v1::ReportDelaysRequest request;
  ASSIGN_OR_RETURN(*request.add_reports(), ReadReport(fields, action, flags.delay));
  request.set_wait_for_labels(flags.wait);
  ASSIGN_OR_RETURN(const v1::ReportDelaysResponse reply, client.ReportDelays(request));
  RETURN_IF_ERROR(StatusOf(reply.verdicts(0)));
  PrintOutcome("Accepted " + Count(1, NounFor(action)), reply.version());
  return absl::OkStatus();
}

}  // namespace

absl::Status RunDelay(const Client& client, const DelayFlags& flags) {
  return flags.file ? ReportFile(client, *flags.file, flags.wait) : ReportOne(client, flags);
}

}  // namespace hubline::cli
