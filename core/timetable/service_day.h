// The runs of one service date, laid out for searching. All of it is immutable once built, and
// versions of the timetable share whatever an update did not touch.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/timetable/closures.h"
#include "core/timetable/convoy.h"
#include "core/timetable/pattern_reports.h"

namespace hubline {

// One pattern's runs on one date. Runs that overtake each other are in different convoys, and a
// cancelled run is in none.
struct PatternRuns {
  std::vector<Convoy> convoys;
  std::vector<Convoy> strays;
  PatternReports reports;
};

// How a scheduled run goes under `reports` and `closures`, or nothing if it is cancelled.
std::optional<Course> CourseOf(const Schedule& schedule, const Run& run,
                               const PatternReports& reports, const Closures& closures,
                               Time day_start);

std::shared_ptr<const PatternRuns> ArrangeRuns(const Schedule& schedule, PatternIndex pattern,
                                               Date date, PatternReports reports,
                                               const Closures& closures);

// A date's added runs. Each has a start index beyond the schedule's, which is reused once it goes.
struct AddedRuns {
  struct Entry {
    AddedRunName name;
    std::shared_ptr<const AddedRun> run;
    Convoy convoy;
  };

  std::map<StartIndex, std::shared_ptr<const Entry>> by_start;
  std::map<AddedRunName, StartIndex> by_name;
};

// The schedule knows which patterns call at a stop, but not which strays.
class StrayVisits {
 public:
  struct Visit {
    StopIndex stop;
    int position = 0;
    const Convoy* convoy = nullptr;
  };

  explicit StrayVisits(std::span<const Convoy* const> strays);

  // As Schedule::Visits.
  std::span<const Visit> At(StopIndex stop, Direction direction) const;

 private:
  std::array<std::vector<Visit>, 2> visits_;  // By direction, then by stop.
};

struct ServiceDay;

// Where a run's times are kept.
struct RunPlace {
  const ServiceDay* day = nullptr;
  const Convoy* convoy = nullptr;
  int run = 0;

  friend bool operator==(const RunPlace&, const RunPlace&) = default;
};

struct ServiceDay {
  Date date;
  Time start = 0;  // What the convoys' times count from: that of the date in the feed's first zone.
  Interval span;   // Holds every event of the day.
  IndexedVector<PatternIndex, std::shared_ptr<const PatternRuns>> patterns;  // None is null.
  std::shared_ptr<const AddedRuns> added = std::make_shared<AddedRuns>();
  std::shared_ptr<const StrayVisits> stray_visits;  // Null if there is no stray.
  std::shared_ptr<const Closures> closures = std::make_shared<Closures>();  // Those it keeps to.

  // These widen the span to hold the runs. If strays came or went, IndexStrays must follow.
  void SetRuns(PatternIndex pattern, std::shared_ptr<const PatternRuns> runs);
  void SetAdded(std::shared_ptr<const AddedRuns> runs);
  void IndexStrays();

  // Added runs are among them.
  std::vector<const Convoy*> Strays() const;

  // Nothing if the scheduled run does not operate.
  std::optional<RunPlace> Find(const Schedule& schedule, StartIndex scheduled) const;
};

// The day as scheduled.
ServiceDay ScheduledDay(const Schedule& schedule, Date date);

// Service days interleave, since times pass 24:00. Whoever reads these merges them by instant.
using ServiceDays = std::vector<std::shared_ptr<const ServiceDay>>;

// The runs of `days` that one who is on board `place` can stay seated into, or going backward can
// have stayed seated from.
std::vector<RunPlace> SeatedRuns(const Schedule& schedule, const ServiceDays& days,
                                 const RunPlace& place, Direction direction);

}  // namespace hubline
