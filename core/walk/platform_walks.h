// The walks between platforms that follow from where they lie, before any rule of transfers.txt.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "core/walk/line_links.h"
#include "core/walk/stop_locator.h"
#include "core/walk/walk_finder.h"

namespace hubline {

struct PlatformWalk {
  bool is_footpath = true;  // If not, only a rule makes it one.
  Seconds time = 0;
  std::optional<Seconds> step_free_time = 0;
};

class PlatformWalks {
 public:
  // The first three outlive this.
  PlatformWalks(const Feed& feed, const StopLocator& locator, const Doors& doors,
                const ChangeOptions& options);

  // First this. Fails with ResourceExhausted where platforms are too crowded.
  absl::Status LinkLines();

  // To the platforms within the radius, those where another line is closest, its `siblings` in its
  // station and those that a rule `names`.
  std::map<StopIndex, PlatformWalk> From(StopIndex platform, std::span<const StopIndex> siblings,
                                         std::span<const StopIndex> named) const;

 private:
  WalkFinder Finder(bool step_free) const;
  double LongestWay(StopIndex from, StopIndex to) const;
  Seconds StraightTime(StopIndex from, StopIndex to) const;

  const Feed& feed_;
  const StopLocator& locator_;
  const Doors& doors_;
  const ChangeOptions options_;
  absl::flat_hash_map<std::pair<StopIndex, StopIndex>, const StationWalk*> pathways_;
  LinkLists line_links_;
};

}  // namespace hubline
