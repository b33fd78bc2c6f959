// All alerts in force, and what each concerns. Immutable, so any number of threads may share one.
// It goes by the feed's ids, so a caller's schedule may be another than the one it was made on.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/notices/held_alert.h"

namespace hubline {

// Each list has an alert once, and the gravest first. It points into the index.
using AlertList = std::vector<const HeldAlert*>;

// Puts a list that was joined from several into that form.
void SortAlerts(AlertList& alerts);

class AlertIndex {
 public:
  AlertIndex() = default;
  explicit AlertIndex(std::vector<std::shared_ptr<const HeldAlert>> alerts);

  AlertList All() const;

  // Those about the run between the first and the last of `calls`, and those about it at any of
  // `calls` when it is there.
  AlertList ForRun(const Feed& feed, const RunFacts& run, std::span<const LiveCall> calls) const;

  // Those about a stop or its station whatever the vehicle, at that time.
  AlertList ForPlace(const Feed& feed, StopIndex stop, Time time) const;

  // These two are for any time. Those that name the stop, its station or a part of it:
  AlertList NamingStop(const Schedule& schedule, StopIndex stop) const;
  AlertList AboutRoute(const Feed& feed, RouteIndex route) const;

 private:
  struct Entry {
    const HeldAlert* alert = nullptr;
    const AlertTarget* target = nullptr;
  };
  using Entries = absl::flat_hash_map<std::string, std::vector<Entry>>;

  static std::span<const Entry> At(const Entries& entries, const std::string& id);

  // Visits the entries of the stop and of its station.
  template <typename Visit>
  void VisitPlace(const Feed& feed, StopIndex stop, const Visit& visit) const;

  std::vector<std::shared_ptr<const HeldAlert>> alerts_;
  Entries by_place_;
  Entries by_route_;  // Those with no route are under the empty id, unless they have a place.
};

}  // namespace hubline
