// `hubline loadtest`.

#include <algorithm>
#include <atomic>
#include <cmath>
#include <functional>
#include <iostream>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "absl/time/clock.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/json_call.h"
#include "clients/cli/commands/load_driver.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/proto_time.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/time_reader.h"
#include "core/base/status_macros.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"

namespace hubline::cli {
namespace {

using LoadQuestions = std::vector<v1::GetEarliestArrivalRequest>;

constexpr absl::Duration kLongestLoadCall = absl::Seconds(10);
constexpr int kDrawsPerQuestion = 20;
constexpr int kProbeDelaySeconds = 60;

// More transfers than any kind of labels can count, so this limit forces the scan.
constexpr int kTransfersBeyondLabels = 8;

// Figures by section. Text is printed as each section ends, and JSON at the end of all.
class LoadReport {
 public:
  using Figures = std::vector<std::pair<std::string, double>>;

  explicit LoadReport(bool json) : json_(json) {}

  void Add(const std::string& section, const Figures& figures) {
    auto& fields = *(*sections_.mutable_fields())[section].mutable_struct_value()->mutable_fields();
    std::vector<std::string> texts;
    for (const auto& [name, value] : figures) {
      const double rounded = std::round(value * 100) / 100;
      fields[name].set_number_value(rounded);
      texts.push_back(absl::StrFormat("%s=%.12g", name, rounded));
    }
    if (json_) return;
    std::cout << absl::StrFormat("%-18s %s\n", section, absl::StrJoin(texts, " ")) << std::flush;
  }

  absl::Status Finish() const { return json_ ? PrintJson(sections_) : absl::OkStatus(); }

 private:
  bool json_;
  google::protobuf::Struct sections_;
};

LoadReport::Figures PercentilesOf(Timings& timings) {
  return {{"p50_us", timings.Percentile(50)},
          {"p90_us", timings.Percentile(90)},
          {"p99_us", timings.Percentile(99)},
          {"p999_us", timings.Percentile(99.9)},
          {"max_us", timings.Percentile(100)}};
}

absl::StatusOr<std::vector<std::string>> ListPlatformIds(const Client& client) {
  std::vector<std::string> ids;
  RETURN_IF_ERROR(client.ListStops([&ids](const v1::ListStopsResponse& part) {
    for (const v1::Stop& stop : part.stops()) {
      if (stop.kind() == v1::STOP_KIND_PLATFORM) ids.push_back(stop.id());
    }
    return true;
  }));
  if (ids.empty()) return absl::FailedPreconditionError("the server has no stops");
  return ids;
}

// Uniformly random, among those whose journey has a ride. Asking them also warms the server up.
absl::StatusOr<LoadQuestions> DrawLoadQuestions(const Client& client, const LoadtestFlags& flags) {
  TimeReader times(client);
  ASSIGN_OR_RETURN(const absl::Time first, times.Read("--at", flags.at));
  ASSIGN_OR_RETURN(const absl::Time until, times.ReadUntil(flags.until, first));
  const int64_t span = absl::ToInt64Seconds(until - first);
  if (span < 1) return absl::InvalidArgumentError("--until is not after --at");
  ASSIGN_OR_RETURN(const std::vector<std::string> ids, ListPlatformIds(client));

  std::mt19937_64 random(flags.seed);
  ProgressLine progress;
  LoadQuestions questions;
  const int draws = kDrawsPerQuestion * flags.questions;
  for (int i = 0; i < draws && std::ssize(questions) < flags.questions; ++i) {
    v1::GetEarliestArrivalRequest question;
    question.mutable_origin()->set_stop_id(ids[random() % ids.size()]);
    question.mutable_destination()->set_stop_id(ids[random() % ids.size()]);
    const auto offset = static_cast<int64_t>(random() % static_cast<uint64_t>(span));
    *question.mutable_departure_time() = ToProto(first + absl::Seconds(offset));
    ASSIGN_OR_RETURN(const auto answer, client.GetEarliestArrival(question));
    if (answer.journey().rides() > 0) questions.push_back(std::move(question));
    progress.Show("Questions " + ProgressBar(std::ssize(questions), flags.questions));
  }
  if (!questions.empty()) return questions;
  return absl::FailedPreconditionError(
      absl::StrCat("none of ", draws, " random questions has a journey; choose another --at"));
}

// How soon a delay shows in answers. The first three count from the moment that a report is sent.
struct DelayTimings {
  Timings acknowledged;
  Timings visible;   // Until the reply to a question that it affects has shown it.
  Timings labelled;  // Until the labels have caught up.
  Timings scan;      // The yardstick: the same question, forced to the scan.
};

const v1::Ride* FirstRideOf(const v1::Journey& journey) {
  for (const v1::Leg& leg : journey.legs()) {
    if (leg.has_ride()) return &leg.ride();
  }
  return nullptr;
}

absl::StatusOr<bool> IsUntouched(const Client& client, const v1::Run& run) {
  v1::GetTripRequest request;
  *request.mutable_run() = run;
  ASSIGN_OR_RETURN(const v1::GetTripResponse trip, client.GetTrip(request));
  const auto is_touched = [](const v1::Call& call) {
    return call.skipped() || call.arrival().predicted() || call.departure().predicted();
  };
  return !trip.added() && !trip.cancelled() &&
         std::none_of(trip.calls().begin(), trip.calls().end(), is_touched);
}

absl::Status TimeScan(const Client& client, v1::GetEarliestArrivalRequest question,
                      Timings& timings) {
  question.mutable_options()->mutable_limits()->set_max_transfers(kTransfersBeyondLabels);
  const absl::Time start = absl::Now();
  const auto answer = client.GetEarliestArrival(question);
  if (answer.ok() && answer->info().engine() == v1::ENGINE_SCAN) timings.Add(absl::Now() - start);
  return answer.status();
}

absl::Status TimeDelay(const Client& client, v1::GetEarliestArrivalRequest question,
                       const v1::Ride& ride, DelayTimings& timings) {
  v1::ReportDelaysRequest request;
  v1::DelayReport& report = *request.add_reports();
  *report.mutable_run() = ride.run();
  report.set_stop_sequence(ride.boarding().stop_sequence());
  report.mutable_delay()->set_seconds(kProbeDelaySeconds);

  const absl::Time start = absl::Now();
  ASSIGN_OR_RETURN(const v1::ReportDelaysResponse receipt, client.ReportDelays(request));
  if (!receipt.verdicts(0).accepted()) return absl::AbortedError(receipt.verdicts(0).message());
  timings.acknowledged.Add(absl::Now() - start);

  *question.mutable_options()->mutable_min_version() = receipt.version();
  ASSIGN_OR_RETURN(const auto answer, client.GetEarliestArrival(question));
  timings.visible.Add(absl::Now() - start);
  const v1::Ride* after = FirstRideOf(answer.journey());
  if (after != nullptr && after->SerializeAsString() == ride.SerializeAsString()) {
    return absl::InternalError(absl::StrCat("the delay of trip ", Quoted(ride.run().trip_id()),
                                            " was acknowledged, but the answer lacks it"));
  }

  request.clear_reports();
  request.set_wait_for_labels(true);
  RETURN_IF_ERROR(client.ReportDelays(request).status());
  timings.labelled.Add(absl::Now() - start);
  return absl::OkStatus();
}

absl::Status WithdrawProbe(const Client& client, const v1::Run& run) {
  v1::ReportDelaysRequest request;
  v1::DelayReport& report = *request.add_reports();
  *report.mutable_run() = run;
  report.mutable_withdrawal();
  request.set_wait_for_labels(true);
  const absl::Status status = client.ReportDelays(request).status();
  if (status.ok()) return absl::OkStatus();
  return At(absl::StrCat("trip ", Quoted(run.trip_id()), " of ", run.service_date(),
                         " may still be delayed"),
            status);
}

// Delays the first ride of up to `count` of the questions' journeys by a minute, one at a time, and
// withdraws each delay again. It passes over runs that are not on their schedule, since a
// withdrawal would also forget what others have reported.
absl::StatusOr<DelayTimings> ProbeDelays(const Client& client, const LoadQuestions& questions,
                                         int count) {
  DelayTimings timings;
  ProgressLine progress;
  for (const v1::GetEarliestArrivalRequest& question : questions) {
    if (timings.visible.count() >= count) break;
    progress.Show("Delays " + ProgressBar(timings.visible.count(), count));
    ASSIGN_OR_RETURN(const auto before, client.GetEarliestArrival(question));
    const v1::Ride* ride = FirstRideOf(before.journey());
    if (ride == nullptr) continue;
    ASSIGN_OR_RETURN(const bool untouched, IsUntouched(client, ride->run()));
    if (!untouched) continue;

    RETURN_IF_ERROR(TimeScan(client, question, timings.scan));
    const absl::Status timed = TimeDelay(client, question, *ride, timings);
    RETURN_IF_ERROR(WithdrawProbe(client, ride->run()));  // Even if the timing failed.
    RETURN_IF_ERROR(timed);
  }
  if (timings.visible.count() > 0) return timings;
  return absl::FailedPreconditionError("no journey starts on a run that is free of live updates");
}

class LoadTest {
 public:
  // The arguments must outlive this.
  LoadTest(const Client& client, const LoadtestFlags& flags, const LoadQuestions& questions)
      : client_(client),
        loaded_(client.WithRetries(0).WithTimeout(std::min(client.timeout(), kLongestLoadCall))),
        flags_(flags),
        questions_(questions),
        report_(flags.json) {}

  absl::Status Run() {
    absl::Status status = MeasureCalls();
    if (status.ok() && flags_.delays > 0) status = MeasureDelays();
    status.Update(report_.Finish());
    if (status.ok() && failed_ > 0) {
      return absl::AbortedError(
          absl::StrCat(Count(failed_, "call"), " failed, such as: ", MessageOf(first_failure_)));
    }
    return status;
  }

 private:
  struct Measured {
    double rate = 0;
    double cpu_micros_per_call = 0;
  };

  absl::Status MeasureCalls() {
    std::optional<double> rate = flags_.rate;
    if (!rate) {
      ASSIGN_OR_RETURN(const Measured peak, MeasureQuestions("peak", std::nullopt));
      rate = std::max(1.0, std::floor(peak.rate / 2));
    }
    ASSIGN_OR_RETURN(const Measured asked, MeasureQuestions("earliest_arrival", rate));
    ASSIGN_OR_RETURN(const Measured idle, Measure("health_check", rate, [&](int64_t /*number*/) {
                       return loaded_.CheckHealth();
                     }));
    LoadReport::Figures summary = {{"offered_rate", *rate},
                                   {"questions", static_cast<double>(questions_.size())}};
    if (idle.cpu_micros_per_call > 0) {
      summary.emplace_back("cpu_ratio", asked.cpu_micros_per_call / idle.cpu_micros_per_call);
    }
    if (!flags_.http.empty()) {
      ASSIGN_OR_RETURN(const Measured json, MeasureJson(*rate));
      if (asked.cpu_micros_per_call > 0)
        summary.emplace_back("json_ratio", json.cpu_micros_per_call / asked.cpu_micros_per_call);
    }
    report_.Add("summary", summary);
    return absl::OkStatus();
  }

  absl::StatusOr<Measured> MeasureQuestions(const std::string& section,
                                            std::optional<double> rate) {
    std::atomic<int64_t> from_labels = 0;
    const auto call = [&](int64_t number) {
      const auto answer = loaded_.GetEarliestArrival(questions_[number % std::ssize(questions_)]);
      if (answer.ok() && answer->info().engine() == v1::ENGINE_LABELS) ++from_labels;
      return answer.status();
    };
    return Measure(section, rate, call, &from_labels);
  }

  absl::StatusOr<Measured> MeasureJson(double rate) {
    const std::string url = absl::StrCat(absl::StripSuffix(flags_.http, "/"),
                                         "/hubline.v1.JourneyService/GetEarliestArrival");
    std::vector<std::string> texts;
    for (const v1::GetEarliestArrivalRequest& question : questions_) {
      google::protobuf::util::MessageToJsonString(question, &texts.emplace_back());
    }
    return Measure("json", rate, [&](int64_t number) {
      return PostJson(url, texts[number % std::ssize(texts)], loaded_.timeout());
    });
  }

  // One phase. `from_labels` counts its answers from labels, if it can tell them.
  absl::StatusOr<Measured> Measure(const std::string& section, std::optional<double> rate,
                                   const std::function<absl::Status(int64_t)>& call,
                                   const std::atomic<int64_t>* from_labels = nullptr) {
    ASSIGN_OR_RETURN(const v1::GetStatusResponse before, client_.GetStatus());
    LoadResult result = DriveLoad({rate, flags_.duration, flags_.threads}, section, call);
    ASSIGN_OR_RETURN(const v1::GetStatusResponse after, client_.GetStatus());
    failed_ += result.failed;
    first_failure_.Update(result.first_failure);
    if (result.latencies.count() == 0) {
      result.first_failure.Update(absl::AbortedError("no call was sent; raise --duration"));
      return result.first_failure;
    }

    const auto calls = static_cast<double>(result.latencies.count());
    const absl::Duration cpu = FromProto(after.cpu_time()) - FromProto(before.cpu_time());
    const Measured measured{calls / absl::ToDoubleSeconds(result.elapsed),
                            absl::ToDoubleMicroseconds(cpu) / calls};
    LoadReport::Figures figures = {{"calls", calls},
                                   {"failed", static_cast<double>(result.failed)},
                                   {"unsent", static_cast<double>(result.unsent)},
                                   {"rate", measured.rate},
                                   {"server_cpu_us", measured.cpu_micros_per_call}};
    if (from_labels != nullptr) {
      figures.emplace_back("labels_percent", 100 * static_cast<double>(*from_labels) / calls);
    }
    for (auto& figure : PercentilesOf(result.latencies)) figures.push_back(std::move(figure));
    report_.Add(section, figures);
    return measured;
  }

  absl::Status MeasureDelays() {
    ASSIGN_OR_RETURN(DelayTimings timings, ProbeDelays(client_, questions_, flags_.delays));
    AddTimings("delay_acknowledged", timings.acknowledged);
    AddTimings("delay_visible", timings.visible);
    AddTimings("delay_labelled", timings.labelled);
    AddTimings("scan_query", timings.scan);
    return absl::OkStatus();
  }

  void AddTimings(const std::string& section, Timings& timings) {
    if (timings.count() == 0) return;
    LoadReport::Figures figures = PercentilesOf(timings);
    figures.emplace(figures.begin(), "calls", static_cast<double>(timings.count()));
    report_.Add(section, figures);
  }

  const Client& client_;
  const Client loaded_;
  const LoadtestFlags& flags_;
  const LoadQuestions& questions_;
  LoadReport report_;
  int64_t failed_ = 0;
  absl::Status first_failure_;
};

}  // namespace

absl::Status RunLoadtest(const Client& client, const LoadtestFlags& flags) {
  ASSIGN_OR_RETURN(const LoadQuestions questions, DrawLoadQuestions(client, flags));
  return LoadTest(client, flags, questions).Run();
}

}  // namespace hubline::cli
