#include "core/timetable/day_editor.h"

#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace hubline {
namespace {

// One stretch for the old times of the events that differ, and one for their new times. After a
// long delay the hours between the two are as they were.
void AddMovedEvents(const Course& before, const Course& after,
                    std::span<const PatternCall> pattern_calls, Time day_start,
                    IntervalSet& changed) {
  const auto call_of = [&](const Course& course, size_t position) {
    return course.own_calls ? (*course.own_calls)[position] : pattern_calls[position];
  };
  std::vector<std::pair<Seconds, Seconds>> moves;
  for (size_t position = 0; position < before.times.size(); ++position) {
    const bool same_call = call_of(before, position) == call_of(after, position);
    for (const auto event : {&CallTimes::arrival, &CallTimes::departure}) {
      const std::pair move(before.times[position].*event, after.times[position].*event);
      if (move.first != move.second || !same_call) moves.push_back(move);
    }
  }
  if (moves.empty()) return;
  changed.Add(Interval{day_start + moves.front().first, day_start + moves.back().first});
  changed.Add(Interval{day_start + moves.front().second, day_start + moves.back().second});
}

// Holds each event of one run that moves, vanishes or appears.
void AddChangedEvents(const std::optional<Course>& before, const std::optional<Course>& after,
                      std::span<const PatternCall> pattern_calls, Time day_start,
                      IntervalSet& changed) {
  if (before && after && before->times.size() == after->times.size()) {
    AddMovedEvents(*before, *after, pattern_calls, day_start, changed);
    return;
  }
  for (const std::optional<Course>* course : {&before, &after}) {
    if (!*course) continue;
    const std::vector<CallTimes>& times = (*course)->times;
    changed.Add(Interval{day_start + times.front().arrival, day_start + times.back().departure});
  }
}

}  // namespace

void DayEditor::Report(const Delay& delay) {
  ReportsAround(delay.run.start).Record(schedule_, delay);
}

void DayEditor::Predict(StartIndex start, std::shared_ptr<const Prediction> prediction) {
  ReportsAround(start).Predict(start, std::move(prediction));
}

void DayEditor::SetAdded(const AddedRunName& name, std::shared_ptr<const AddedRun> run) {
  added_[name] = std::move(run);
}

void DayEditor::SetClosures(std::shared_ptr<const Closures> closures) {
  closures_ = std::move(closures);
  for (const PatternIndex pattern : schedule_.patterns().indices()) {
    // A prediction may have moved a run of any pattern to a closed platform.
    const bool concerned = closures_->Concerns(pattern) || before_->closures->Concerns(pattern) ||
                           !before_->patterns[pattern]->strays.empty();
    if (!concerned) continue;
    for (const StartIndex start : schedule_.patterns()[pattern].starts) {
      if (schedule_.Operates({start, before_->date})) ReportsAround(start);
    }
  }
  for (const auto& [start, entry] : before_->added->by_start) {
    added_.try_emplace(entry->name, entry->run);
  }
}

PatternReports& DayEditor::ReportsAround(StartIndex start) {
  const PatternIndex pattern = schedule_.starts()[start].pattern;
  const auto [edit, is_new] = patterns_.try_emplace(pattern);
  if (is_new) edit->second.reports = before_->patterns[pattern]->reports;
  edit->second.touched.insert(start);
  return edit->second.reports;
}

std::shared_ptr<const ServiceDay> DayEditor::Finish(IntervalSet& changed) && {
  auto day = std::make_shared<ServiceDay>(*before_);
  day->closures = closures_;
  bool strays_differ = FinishAdded(*day, changed);
  bool differs = strays_differ || has_new_closures();
  for (auto& [pattern, edit] : patterns_) {
    if (!FinishPattern(pattern, std::move(edit), *day, changed)) continue;
    differs = true;
    strays_differ |=
        !before_->patterns[pattern]->strays.empty() || !day->patterns[pattern]->strays.empty();
  }
  if (strays_differ) day->IndexStrays();
  return differs ? day : nullptr;
}

bool DayEditor::FinishPattern(PatternIndex pattern, PatternEdit edit, ServiceDay& day,
                              IntervalSet& changed) const {
  const PatternReports& before = before_->patterns[pattern]->reports;
  if (edit.reports == before && !has_new_closures()) return false;
  for (const StartIndex start : edit.touched) {
    const Run run{start, day.date};
    AddChangedEvents(CourseOf(schedule_, run, before, *before_->closures, day.start),
                     CourseOf(schedule_, run, edit.reports, *closures_, day.start),
                     schedule_.patterns()[pattern].calls, day.start, changed);
  }
  day.SetRuns(pattern,
              ArrangeRuns(schedule_, pattern, day.date, std::move(edit.reports), *closures_));
  return true;
}

bool DayEditor::FinishAdded(ServiceDay& day, IntervalSet& changed) const {
  if (added_.empty()) return false;
  auto runs = std::make_shared<AddedRuns>(*day.added);
  bool differs = false;
  StartIndex unused(schedule_.starts().size());
  for (const auto& [name, run] : added_) {
    const auto known = runs->by_name.find(name);
    const std::shared_ptr<const AddedRun> old =
        known == runs->by_name.end() ? nullptr : runs->by_start.at(known->second)->run;
    if (old && run ? *old == *run && !has_new_closures() : old == run) continue;
    differs = true;

    while (runs->by_start.contains(unused)) unused = StartIndex(unused.value() + 1);
    const StartIndex start = old ? known->second : unused;
    const std::optional<Course> course = AddedCourse(start, name, run.get(), *closures_);
    AddChangedEvents(AddedCourse(start, name, old.get(), *before_->closures), course, {}, day.start,
                     changed);
    if (course) {
      runs->by_name[name] = start;
      runs->by_start[start] = std::make_shared<AddedRuns::Entry>(name, run, StrayConvoy(*course));
    } else {
      runs->by_name.erase(name);
      runs->by_start.erase(start);
    }
  }
  if (differs) day.SetAdded(std::move(runs));
  return differs;
}

// One that a closure cancels keeps its place, with no call to board or alight at.
std::optional<Course> DayEditor::AddedCourse(StartIndex start, const AddedRunName& name,
                                             const AddedRun* run, const Closures& closures) const {
  if (run == nullptr) return std::nullopt;
  LiveCalls calls = run->calls;
  if (closures.Apply(schedule_.feed(), FactsOf(name, *run), calls)) {
    for (LiveCall& call : calls) call.skipped = true;
  }
  return Course{start, TimesOf(calls, before_->start),
                std::make_shared<std::vector<PatternCall>>(
                    RoutingCalls(schedule_, calls, run->route, run->trip))};
}

}  // namespace hubline
