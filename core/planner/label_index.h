#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/journey/search.h"
#include "core/timetable/timetable.h"

namespace hubline {

class StopLabels;

struct LabelSize {
  int64_t entries = 0;
  int64_t bytes = 0;
};

// Published labels, as questions see them, whichever way they are repaired. Immutable.
class LabelIndex {
 public:
  explicit LabelIndex(LabelSize size) : size_(size) {}
  virtual ~LabelIndex() = default;

  // The journeys with at least one ride that answer `search`, or nothing if the labels cannot vouch
  // for an answer. They match `timetable` throughout `fresh`, which holds the time asked.
  virtual std::optional<std::vector<Journey>> Answer(const Timetable& timetable, Interval fresh,
                                                     const Search& search) const = 0;

  // Null unless they come from the sweep.
  virtual const StopLabels* swept() const { return nullptr; }

  // With the event labels that the label worker keeps, if any, but not its graph.
  LabelSize size() const { return size_; }

 private:
  LabelSize size_;
};

}  // namespace hubline
