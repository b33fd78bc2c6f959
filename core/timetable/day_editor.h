// Makes the next version of one service day, and notes the time that differs from the last.
#pragma once

#include <map>
#include <memory>
#include <set>

#include "core/feed/interval_set.h"
#include "core/timetable/service_day.h"

namespace hubline {

class DayEditor {
 public:
  // `schedule` outlives this.
  DayEditor(const Schedule& schedule, std::shared_ptr<const ServiceDay> day)
      : schedule_(schedule), before_(std::move(day)), closures_(before_->closures) {}

  void Report(const Delay& delay);
  void Predict(StartIndex start, std::shared_ptr<const Prediction> prediction);
  void SetAdded(const AddedRunName& name, std::shared_ptr<const AddedRun> run);
  void SetClosures(std::shared_ptr<const Closures> closures);

  // Adds to `changed` the old and new time of each event that differs. Returns null if nothing at
  // all does.
  std::shared_ptr<const ServiceDay> Finish(IntervalSet& changed) &&;

 private:
  struct PatternEdit {
    PatternReports reports;
    std::set<StartIndex> touched;
  };

  bool has_new_closures() const { return closures_ != before_->closures; }
  PatternReports& ReportsAround(StartIndex start);
  bool FinishPattern(PatternIndex pattern, PatternEdit edit, ServiceDay& day,
                     IntervalSet& changed) const;
  bool FinishAdded(ServiceDay& day, IntervalSet& changed) const;
  std::optional<Course> AddedCourse(StartIndex start, const AddedRunName& name, const AddedRun* run,
                                    const Closures& closures) const;

  const Schedule& schedule_;
  const std::shared_ptr<const ServiceDay> before_;
  std::shared_ptr<const Closures> closures_;
  std::map<PatternIndex, PatternEdit> patterns_;
  std::map<AddedRunName, std::shared_ptr<const AddedRun>> added_;
};

}  // namespace hubline
