// Cuts the stale time into the pieces that the sweep relabels, to fit the time that there is.
#pragma once

#include <optional>

#include "core/planner/labeller.h"

namespace hubline {

// Pieces grow with their distance from now, so that the nearest hours are labelled first.
Time PieceLength(Time time_before);

struct Piece {
  Interval interval;
  // The second after it is made stale, so that no later time is swept with it.
  bool stands_alone = false;
  absl::Duration allowed = absl::InfiniteDuration();
};

// Predicts from the last piece how long another takes.
class PieceCutter {
 public:
  explicit PieceCutter(Seconds max_duration) : max_duration_(max_duration) {}

  // What to relabel next of `version`, which is stale somewhere in the extent. Nothing if no piece
  // that is worth making fits the budget.
  std::optional<Piece> Next(const LabelPass& pass, const Version& version) const;

  // The time that is swept for a piece.
  Interval WindowOf(const Version& version, const Piece& piece) const;

  // 0 before the first of the next two.
  absl::Duration Predict(const Timetable& timetable, Interval window) const;
  // What a sample predicts, in processor time for each thread; and what a piece really took.
  void NoteSample(const Timetable& timetable, Interval window, absl::Duration predicted);
  void NoteTaken(const Timetable& timetable, Interval window, absl::Duration taken);
  // A busy spell must not keep the labels away for ever, so its mark fades with each pass skipped.
  void NoteSkip() { seconds_each_ += (least_seconds_each_ - seconds_each_) / 4; }

  // For the busiest hour of `interval`, with the processors to itself.
  absl::Duration PredictBusiestHour(const Timetable& timetable, Interval interval) const;

 private:
  Interval FirstStale(Interval extent, const IntervalSet& fresh) const;

  const Seconds max_duration_;
  double seconds_each_ = 0;  // For a connection.
  double least_seconds_each_ = 0;
};

}  // namespace hubline
