#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "bench/common/workload.h"
#include "bench/query/connection_scan.h"
#include "bench/query/query_benches.h"
#include "core/base/status_macros.h"
#include "core/engines/labels/label_query.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/engines/raptor/scan.h"
#include "core/engines/sweep/hub_rank.h"
#include "core/engines/sweep/relabel.h"
#include "core/planner/planner.h"

namespace hubline {
namespace {

// The scan is slow enough that a share of the questions measures and checks it well.
constexpr size_t kScannedQuestions = 1000;
constexpr size_t kEmptyAnswers = 50;

class LabelBench {
 public:
  LabelBench(const BenchDay& day, const LabelBenchOptions& options)
      : schedule_(day.schedule),
        date_(day.date),
        options_(options),
        extended_(day.planner.labels == LabelKind::kExtended),
        timetable_(schedule_),
        start_(ServiceDayStart(date_, schedule_->zone())),
        day_{start_ + 3 * kHour, start_ + 27 * kHour},
        limits_{.max_transfers = extended_ ? Limits().max_transfers : std::nullopt,
                .max_duration = day.planner.max_duration ? *day.planner.max_duration
                                                         : ChooseMaxDuration(timetable_)},
        labels_(day.planner.labels, limits_.max_duration, RankHubs(timetable_)),
        baseline_(timetable_, day_) {}

  absl::StatusOr<Figures> Run() {
    RETURN_IF_ERROR(Build());
    RETURN_IF_ERROR(ChooseQuestions());
    RETURN_IF_ERROR(Compare());
    TimeQueries();
    RETURN_IF_ERROR(TimeJourneys());
    if (options_.queries_only) return figures_;
    RETURN_IF_ERROR(AddSweepFigures({timetable_, labels_, start_, day_, unit_}, figures_));
    return figures_;
  }

 private:
  absl::Status Build() {
    absl::StatusOr<StopLabels> built;
    build_ = MedianCost(
        options_.queries_only ? 1 : 3,
        [&] { built = Relabel(labels_, timetable_, day_, day_, {}); },
        [&] { built = labels_; });  // Frees the last round's.
    ASSIGN_OR_RETURN(labels_, std::move(built));
    const auto entries = static_cast<double>(labels_.CountEntries());
    const auto bytes = static_cast<double>(labels_.CountBytes());
    figures_.Add("connections", baseline_.connection_count(), "from 03:00 to 27:00");
    figures_.Add("max_duration_hours", static_cast<double>(limits_.max_duration) / kHour,
                 "the longest journey");
    figures_.Add("lanes", ChooseKernel(Instructions::kBest).narrow_lanes,
                 "hubs to a sweep, with " + ChooseKernel(Instructions::kBest).name);
    figures_.Add("label_entries", entries, "for that day");
    figures_.Add("label_megabytes", bytes / 1e6, "all label memory");
    figures_.Add("bytes_per_entry", bytes / entries, "the same over the entries");
    figures_.Add("build_seconds", build_.cpu_seconds, "CPU time to label the day, one thread");
    return absl::OkStatus();
  }

  // Keeps the questions that have a journey within the limits and the day.
  absl::Status ChooseQuestions() {
    RandomQuestions random(timetable_, {start_ + 6 * kHour, start_ + 22 * kHour}, limits_);
    int drawn = 0;
    for (; random.possible() && std::ssize(questions_) < options_.questions &&
           drawn < 100 * options_.questions;
         ++drawn) {
      const Question question = random.Next();
      const auto joins = QueryLabels(labels_, day_, StopToStop(question, QuestionKind::kEarliest));
      if (joins && !joins->empty()) questions_.push_back(question);
    }
    if (std::ssize(questions_) < options_.questions) {
      return absl::FailedPreconditionError(
          absl::StrCat("too few stop pairs have a journey on ", FormatDate(date_)));
    }
    figures_.Add("questions", options_.questions, "stop pairs with a journey, 06:00 to 22:00");
    figures_.Add("questions_drawn", drawn, "pairs tried to find those");
    return absl::OkStatus();
  }

  // The baseline knows no limits, so where it is earlier the scan decides.
  absl::Status Compare() {
    int limited = 0;
    for (size_t i = 0; i < questions_.size(); ++i) {
      const Question& question = questions_[i];
      const Search search = StopToStop(question, QuestionKind::kEarliest);
      const Time arrival = QueryLabels(labels_, day_, search)->front().arrival();
      const Time baseline = Baseline(question);
      limited += baseline < arrival ? 1 : 0;
      bool agree = baseline == arrival || (baseline < arrival && AgreesWithScan(search));
      for (int kind = 0; kind < 4 && i < kScannedQuestions; ++kind) {
        agree = agree && AgreesWithScan(StopToStop(question, static_cast<QuestionKind>(kind)));
      }
      if (!agree) return Disagreement(*schedule_, question);
    }
    figures_.Add("answers_bound_by_limits", limited, "all others equal the Connection Scan's");
    return absl::OkStatus();
  }

  bool AgreesWithScan(const Search& search) const {
    const std::optional<HubJoins> joins = QueryLabels(labels_, day_, search);
    return !joins || SameAnswer(*joins, Scan(timetable_, search), extended_);
  }

  void TimeQueries() {
    unit_ =
        MicrosecondsEach(questions_, [&](const Question& question) { return Baseline(question); });
    figures_.Add("connection_scan_us", unit_, "the unit: earliest arrival, times only");
    TimeLabels("earliest", QuestionKind::kEarliest);
    if (extended_) TimeLabels("pareto", QuestionKind::kPareto);
    TimeLabels("profile", QuestionKind::kProfile);

    std::vector<Search> searches = Searches(QuestionKind::kPareto);
    searches.resize(std::min(searches.size(), kScannedQuestions));
    const double scan = MicrosecondsEach(
        searches, [&](const Search& search) { return Scan(timetable_, search).size(); });
    figures_.Add("scan_us", scan, "Pareto by the scan, with legs");
    figures_.Add("scan_cost", scan / unit_, "in units");
    figures_.Add("build_cost", build_.cpu_seconds * 1e6 / unit_, "build_seconds in units");
  }

  // Only the searches that the day's labels can answer count.
  void TimeLabels(const std::string& name, QuestionKind kind) {
    std::vector<Search> searches = Searches(kind);
    std::erase_if(searches,
                  [&](const Search& search) { return !QueryLabels(labels_, day_, search); });
    AddSpeed(name, "on labels, times only, no end walks",
             MicrosecondsEach(searches, [&](const Search& search) {
               return QueryLabels(labels_, day_, search)->size();
             }));
  }

  absl::Status TimeJourneys() {
    const Time now = start_ + 6 * kHour;
    const PlannerOptions options{.labels = labels_.kind(),
                                 .max_duration = limits_.max_duration,
                                 .clock = [now] { return absl::FromUnixSeconds(now); }};
    ASSIGN_OR_RETURN(const auto planner, Planner::Start(schedule_, options));
    planner->AwaitLabels(0, absl::InfiniteDuration());
    const QuestionKind kind = extended_ ? QuestionKind::kPareto : QuestionKind::kEarliest;
    AddSpeed("journey",
             extended_ ? "Pareto with end walks and legs" : "earliest with end walks and legs",
             MicrosecondsEach(questions_, [&](const Question& question) {
               return planner->Plan(AsKind(question, kind))->journeys.size();
             }));
    TimeEmptyAnswers(*planner, now);
    return absl::OkStatus();
  }

  // Labels can vouch for an empty answer only while they cover the whole search horizon, which is
  // so for a question that leaves now. The scan takes a later one.
  void TimeEmptyAnswers(const Planner& planner, Time now) {
    RandomQuestions random(timetable_, {now, now + 16 * kHour}, limits_);
    std::vector<Question> questions;
    std::vector<Question> later;
    int drawn = 0;
    for (; drawn < options_.questions && questions.size() < kEmptyAnswers; ++drawn) {
      const Question question = random.Next();
      Question at_once = question;
      at_once.time = now;
      if (!planner.Plan(at_once)->journeys.empty()) continue;
      questions.push_back(at_once);
      later.push_back(question);
    }
    figures_.Add("no_journey_share", static_cast<double>(questions.size()) / drawn,
                 "of stop pairs, with end walks, at 06:00");
    if (questions.empty()) return;
    const auto ask = [&](const Question& question) {
      return planner.Plan(question)->journeys.size();
    };
    AddSpeed("no_journey", "earliest for those pairs, leaving now",
             MicrosecondsEach(questions, ask));
    AddSpeed("no_journey_later", "the same up to 16 hours ahead", MicrosecondsEach(later, ask));
  }

  void AddSpeed(const std::string& name, const std::string& meaning, double microseconds) {
    figures_.Add(name + "_us", microseconds, meaning);
    figures_.Add(name + "_speedup", unit_ / microseconds, "times faster than the unit");
  }

  Time Baseline(const Question& question) {
    return baseline_
        .EarliestArrival(std::get<StopIndex>(question.origin),
                         std::get<StopIndex>(question.destination), question.time)
        .value_or(kLastPlausibleTime);
  }

  Search StopToStop(const Question& question, QuestionKind kind) const {
    return WithoutEndWalks(*schedule_, AsKind(question, kind), extended_);
  }

  std::vector<Search> Searches(QuestionKind kind) const {
    std::vector<Search> searches;
    searches.reserve(questions_.size());
    for (const Question& question : questions_) searches.push_back(StopToStop(question, kind));
    return searches;
  }

  const std::shared_ptr<const Schedule> schedule_;
  const Date date_;
  const LabelBenchOptions options_;
  const bool extended_;
  const Timetable timetable_;
  const Time start_;
  const Interval day_;
  const Limits limits_;
  StopLabels labels_;
  ConnectionScan baseline_;
  std::vector<Question> questions_;
  Cost build_;
  double unit_ = 0;
  Figures figures_;
};

}  // namespace

absl::StatusOr<Figures> RunLabelBench(const BenchDay& day, const LabelBenchOptions& options) {
  return LabelBench(day, options).Run();
}

}  // namespace hubline
