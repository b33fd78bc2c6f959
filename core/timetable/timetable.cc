#include "core/timetable/timetable.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/timetable/day_cache.h"
#include "core/timetable/day_editor.h"

namespace hubline {
namespace {

constexpr Seconds kDelayRetention = 2 * kDay;

void AddReports(const Schedule& schedule, Date date, const PatternReports& reports,
                std::vector<DelayReport>& list) {
  const auto add = [&](StartIndex start, ReportAction action, CallDelay call) {
    list.push_back(ReportOf(schedule, {{start, date}, call, action}));
  };
  for (const auto& [start, delays] : reports.delays) {
    for (const CallDelay delay : delays) add(start, ReportAction::kDelay, delay);
  }
  for (const auto& [start, positions] : reports.skipped) {
    for (const int position : positions) add(start, ReportAction::kSkip, {position});
  }
  for (const StartIndex start : reports.cancelled) add(start, ReportAction::kCancel, {});
}

int64_t CountDelayed(const Schedule& schedule, Date date, const PatternReports& reports) {
  const auto is_delayed = [](const LiveCalls& calls) {
    return std::ranges::any_of(calls, [](const LiveCall& call) {
      return call.arrival != call.scheduled_arrival || call.departure != call.scheduled_departure;
    });
  };
  int64_t count = 0;
  for (const auto& [start, delays] : reports.delays) {
    count += is_delayed(reports.CallsOf(schedule, {start, date})) ? 1 : 0;
  }
  for (const auto& [start, prediction] : reports.predictions) {
    count += !reports.delays.contains(start) && is_delayed(prediction->calls) ? 1 : 0;
  }
  return count;
}

int64_t CountCancelled(const PatternReports& reports) {
  return std::ssize(reports.cancelled) +
         std::ranges::count_if(reports.predictions, [&](const auto& entry) {
           return entry.second->status != RunStatus::kRunning && !entry.second->gives_way &&
                  !reports.cancelled.contains(entry.first);
         });
}

}  // namespace

Timetable::Timetable(std::shared_ptr<const Schedule> schedule)
    : schedule_(std::move(schedule)), scheduled_days_(std::make_shared<DayCache>(schedule_)) {}

std::shared_ptr<const ServiceDay> Timetable::Day(Date date) const {
  const auto live = live_days_.find(date);
  return live == live_days_.end() ? quiet_days_->Get(date) : live->second.day;
}

ServiceDays Timetable::DaysTouching(Interval interval) const {
  ServiceDays days;
  for (const auto& [date, live] : live_days_) {
    if (live.day->span.Overlaps(interval)) days.push_back(live.day);
  }

  // A day starts within hours of its local midnight, so a day's margin on each side is enough.
  const absl::TimeZone zone = schedule_->zone();
  const Seconds spread = schedule_->zone_spread();
  const Interval starts{interval.first - schedule_->latest_time_of_day() - spread,
                        interval.last + spread};
  const Date first = std::max(LocalDate(starts.first, zone) - 1, schedule_->first_date());
  const Date last = std::min(LocalDate(starts.last, zone) + 1, schedule_->last_date());
  for (Date date = first; date <= last; ++date) {
    if (!starts.Contains(ServiceDayStart(date, zone)) || live_days_.contains(date)) continue;
    std::shared_ptr<const ServiceDay> day = quiet_days_->Get(date);
    if (day->span.Overlaps(interval)) days.push_back(std::move(day));
  }
  std::ranges::sort(days, {}, &ServiceDay::date);
  return days;
}

const PatternReports& Timetable::ReportsAround(const Run& run) const {
  static const PatternReports none;
  const auto live = live_days_.find(run.date);
  if (live == live_days_.end()) return none;
  return live->second.day->patterns[schedule_->starts()[run.start].pattern]->reports;
}

LiveRun Timetable::Describe(const Run& run) const {
  LiveRun live = schedule_->starts().Has(run.start) ? DescribeScheduled(run) : DescribeAdded(run);
  if (closures_->Apply(schedule_->feed(), FactsOf(live, run.date), live.calls)) {
    live.status = std::max(live.status, RunStatus::kCancelled);
  }
  return live;
}

LiveRun Timetable::DescribeAdded(const Run& run) const {
  const AddedRuns::Entry& added = *live_days_.at(run.date).day->added->by_start.at(run.start);
  return {.trip_id = added.name.trip_id,
          .start_time = added.name.start_time,
          .route = added.run->route,
          .headsign = added.run->headsign,
          .short_name = added.run->short_name,
          .headway_based = added.run->trip.has_value(),
          .added = true,
          .trip = added.run->trip,
          .wheelchair = added.run->wheelchair,
          .bikes = added.run->bikes,
          .calls = added.run->calls,
          .direction = added.run->direction,
          .model = added.run->model,
          .call_headsigns = &added.run->call_headsigns};
}

LiveRun Timetable::DescribeScheduled(const Run& run) const {
  const Trip& trip = schedule_->TripOf(run.start);
  const PatternReports& reports = ReportsAround(run);
  LiveRun live{.trip_id = trip.id,
               .route = trip.route,
               .headsign = trip.headsign,
               .short_name = trip.short_name,
               .headway_based = schedule_->starts()[run.start].headway_based,
               .trip = schedule_->starts()[run.start].trip,
               .wheelchair = reports.WheelchairOf(*schedule_, run.start),
               .bikes = trip.bikes,
               .status = reports.StatusOf(run.start),
               .calls = reports.CallsOf(*schedule_, run),
               .direction = trip.direction,
               .model = schedule_->starts()[run.start].trip};
  if (!trip.frequencies.empty()) live.start_time = schedule_->StartTime(run.start);
  const Prediction* prediction = reports.PredictionOf(run.start);
  if (prediction == nullptr) return live;
  if (!prediction->headsign.empty()) live.headsign = prediction->headsign;
  if (prediction->replaces_calls) live.model.reset();
  live.call_headsigns = &prediction->call_headsigns;
  return live;
}

std::optional<Run> Timetable::FindAddedRun(const AddedRunName& name) const {
  const auto live = live_days_.find(name.date);
  if (live == live_days_.end()) return std::nullopt;
  const auto& by_name = live->second.day->added->by_name;
  const auto found = by_name.find(name);
  if (found == by_name.end()) return std::nullopt;
  return Run{found->second, name.date};
}

std::vector<CallTimes> Timetable::ExpectedTimes(const Run& run) const {
  return TimesOf(Describe(run).calls, ServiceDayStart(run.date, schedule_->zone()));
}

bool Timetable::IsCancelled(const Run& run) const {
  if (!closures_->empty()) return Describe(run).status != RunStatus::kRunning;
  return schedule_->starts().Has(run.start) &&
         ReportsAround(run).StatusOf(run.start) != RunStatus::kRunning;
}

std::set<Date> Timetable::ReportedDates() const {
  std::set<Date> dates;
  for (const auto& [date, live] : live_days_) dates.insert(date);
  return dates;
}

std::map<Date, Time> Timetable::LastActivity() const {
  std::map<Date, Time> times;
  for (const auto& [date, live] : live_days_) times[date] = live.last_activity;
  return times;
}

std::vector<DelayReport> Timetable::ReportsInForce() const {
  std::vector<DelayReport> list;
  for (const auto& [date, live] : live_days_) {
    for (const auto& runs : live.day->patterns) AddReports(*schedule_, date, runs->reports, list);
  }
  return list;
}

int64_t Timetable::CountDelayedRuns() const {
  int64_t count = 0;
  for (const auto& [date, live] : live_days_) {
    for (const auto& runs : live.day->patterns) {
      count += CountDelayed(*schedule_, date, runs->reports);
    }
  }
  return count;
}

int64_t Timetable::CountCancelledRuns() const {
  int64_t count = 0;
  for (const auto& [date, live] : live_days_) {
    for (const auto& runs : live.day->patterns) count += CountCancelled(runs->reports);
  }
  return count;
}

int64_t Timetable::CountAddedRuns() const {
  int64_t count = 0;
  for (const auto& [date, live] : live_days_) count += std::ssize(live.day->added->by_start);
  return count;
}

TimetableUpdate Timetable::With(const TimetableChanges& changes, Time now) const {
  std::map<Date, DayEditor> editors;
  const auto editor = [&](Date date) -> DayEditor& {
    const auto known = editors.find(date);
    if (known != editors.end()) return known->second;
    return editors.try_emplace(date, *schedule_, Day(date)).first->second;
  };
  for (const Delay& delay : changes.delays) editor(delay.run.date).Report(delay);
  for (const auto& [run, prediction] : changes.predictions) {
    editor(run.date).Predict(run.start, prediction);
  }
  for (const auto& [name, run] : changes.added_runs) editor(name.date).SetAdded(name, run);

  auto next = std::make_shared<Timetable>(*this);
  IntervalSet changed;
  std::set<Date> updated;
  for (const auto& [date, edits] : editors) updated.insert(date);
  bool differs = changes.closures && !changes.closures->DifferenceFrom(*closures_).empty();
  if (differs) {
    next->SetClosures(changes.closures, changed);
    for (const auto& [date, live] : live_days_) editor(date);
    for (auto& [date, edits] : editors) edits.SetClosures(changes.closures);
  }
  for (auto& [date, edits] : editors) {
    std::shared_ptr<const ServiceDay> day = std::move(edits).Finish(changed);
    if (!day) continue;
    differs = true;
    next->KeepDay(std::move(day), updated.contains(date) ? now : 0);
  }
  for (const auto& [date, time] : changes.last_activity) next->KeepDay(next->Day(date), time);
  if (!differs && changes.least_sequence <= sequence_) return {};
  next->ForgetOldDays(now, changed);
  next->sequence_ = std::max(sequence_ + (differs ? 1 : 0), changes.least_sequence);
  return {std::move(next), std::move(changed)};
}

TimetableUpdate Timetable::WithDelays(std::span<const Delay> delays, Time now) const {
  return With({.delays = {delays.begin(), delays.end()}}, now);
}

// No day is laid out here, so it takes every scheduled run that could touch a changed period.
void Timetable::SetClosures(std::shared_ptr<const Closures> closures, IntervalSet& changed) {
  Seconds longest = 0;
  for (const Trip& trip : schedule_->feed().trips) {
    longest = std::max(longest, trip.calls.back().departure - trip.calls.front().arrival);
  }
  const IntervalSet difference = closures->DifferenceFrom(*closures_);
  for (const Interval& period : difference.intervals()) {
    changed.Add(Interval{period.first - longest, period.last + longest});
  }
  quiet_days_ =
      closures->empty() ? scheduled_days_ : std::make_shared<DayCache>(scheduled_days_, closures);
  closures_ = std::move(closures);
}

void Timetable::KeepDay(std::shared_ptr<const ServiceDay> day, Time active) {
  LiveDay& live = live_days_[day->date];
  live.last_activity = std::max({live.last_activity, active, day->span.last});
  live.day = std::move(day);
}

void Timetable::ForgetOldDays(Time now, IntervalSet& changed) {
  std::erase_if(live_days_, [&](const auto& entry) {
    const LiveDay& live = entry.second;
    if (live.last_activity >= now - kDelayRetention) return false;
    changed.Add(live.day->span);
    return true;
  });
}

// Each date with reports costs memory until it has passed, and a little time in every question. A
// feed system that gets its dates wrong must not be able to add them without end, or to crowd out
// the dates that matter.
void Timetable::AdmitDates(Time now, std::span<absl::StatusOr<Delay>> delays) const {
  constexpr int kNearDays = 7;
  constexpr size_t kMostDates = 32;
  const Date today = LocalDate(now, schedule().zone());
  std::set<Date> reported = ReportedDates();
  for (absl::StatusOr<Delay>& delay : delays) {
    if (!delay.ok() || reported.contains(delay->run.date)) continue;
    const Date date = delay->run.date;
    if (std::abs(date - today) <= kNearDays || reported.size() < kMostDates) {
      reported.insert(date);
      continue;
    }
    delay = absl::OutOfRangeError(absl::StrCat(
        "service_date ", FormatDate(date), ": over ", kNearDays, " days from the server's date, ",
        FormatDate(today), ", and ", kMostDates, " other dates have reports already"));
  }
}

}  // namespace hubline
