// The quickest walk between two points or platforms, outside stations: along the streets if the map
// covers both, and otherwise in a straight line. It keeps its searches, so many walks from one
// start, or to one end, cost little more than the longest. For one thread.
#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "core/walk/doors.h"
#include "core/walk/place.h"

namespace hubline {

// How long a way along the streets may be, for ends that are sought within a radius.
constexpr double LongestWayMeters(double radius_meters) { return 1.5 * radius_meters + 300; }

struct FoundWalk {
  Seconds time = 0;
  double meters = 0;  // From door to door.
  bool on_streets = false;
  Spot from;  // The doors that it uses.
  Spot to;
};

class WalkFinder {
 public:
  // Searches start at each walk's start if `direction` is forward, and otherwise at its end.
  // `doors` must outlive this.
  WalkFinder(const Doors& doors, double detour, const Walking& walking, Direction direction)
      : doors_(doors), detour_(detour), walking_(walking), direction_(direction) {}

  // `near` is the end at which searches start. Nothing if the streets have no way of at most
  // `most_meters`, or an end has no coordinates.
  std::optional<FoundWalk> Find(const WalkEnd& near, const WalkEnd& far, double most_meters);

  // The time of Find to a platform, for the many that a question has.
  std::optional<Seconds> TimeTo(const WalkEnd& near, StopIndex platform, double most_meters);

  // The same to a point that Doors::SpotAt has joined to the streets, for many walks to it.
  std::optional<Seconds> TimeTo(const WalkEnd& near, const Spot& far, double most_meters);

  // TimeTo for a platform that Doors::IsPlain, from its distance to a millimetre. Nothing where
  // that millimetre could change the rounding.
  std::optional<Seconds> TimeOverPlain(double meters) const {
    const double seconds = meters * detour_ / walking_.meters_per_second;
    const auto whole = static_cast<Seconds>(seconds);
    return std::abs(seconds - whole - 0.5) < 0.48 ? std::optional(whole + 1) : std::nullopt;
  }

  // For a benchmark's baseline: every way is searched for.
  void IgnoreTable() { uses_table_ = false; }

 private:
  // A door at the near end, with what is known of the ways from it.
  struct Start {
    Spot spot;
    std::array<NearDoors, 2> near_doors;  // Of its edge's two junctions.
    std::array<Decimeters, 2> to_junction = {};
    std::unique_ptr<StreetSearch> search;
  };

  struct Length {
    double meters = 0;
    bool on_streets = false;
  };

  // Calls `offer` with the time, the length and the doors of each way. `Far` is a WalkEnd or a
  // Spot.
  template <typename Far, typename Offer>
  void ForEachWay(const WalkEnd& near, const Far& far, double most_meters, const Offer& offer);

  Start& StartAt(const Coordinates& point);
  std::optional<Length> Measure(Start& start, const Spot& end, std::optional<StopIndex> door,
                                double most_meters);
  Decimeters AlongStreets(Start& start, const StreetJoin& end, std::optional<StopIndex> door,
                          Decimeters most);

  const Doors& doors_;
  const double detour_;
  const Walking walking_;
  const Direction direction_;
  bool uses_table_ = doors_.has_table() && !walking_.step_free;
  absl::InlinedVector<Start, 1> starts_;
};

}  // namespace hubline
