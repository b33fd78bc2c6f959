// PlaceCalls of predict_calls.h.
#include <algorithm>
#include <cstdlib>
#include <ranges>
#include <utility>

#include "core/realtime/predict_calls.h"
#include "core/realtime/stated.h"

namespace hubline {
namespace {

// One stop time update, and where it could go.
struct Placement {
  const StopTimeUpdate* update = nullptr;
  std::optional<StopIndex> stop;  // The one that its stop_id names.
  std::optional<int> numbered;    // The call of its stop_sequence, if its stop agrees.
  std::vector<int> visits;        // The calls at its stop, where the number does not settle it.
  int limit = 0;                  // The updates after it need the calls from here on.
  std::optional<int> position;
};

class CallPlacer {
 public:
  CallPlacer(const FeedScope& scope, LiveCalls scheduled, const TripUpdate& update,
             Findings& findings)
      : scope_(scope), update_(update), findings_(findings), run_{std::move(scheduled)} {
    run_.updates.resize(run_.calls.size());
  }

  // Updates that leave no doubt go first. They then tell apart the visits of a trip that calls at a
  // stop twice, and no guess can take their calls.
  UpdatedCalls PlaceAll() && {
    ListPlacements();
    for (Placement& each : placements_) {
      if (each.numbered) Take(*each.numbered, each);
    }
    for (Placement& each : placements_) {
      if (each.numbered || each.visits.size() > 1) continue;
      each.visits.empty() ? Ignore(each, "the trip has no such call") : Take(each.visits[0], each);
    }
    PlaceRepeatedVisits();
    for (const Placement& each : placements_) {
      if (each.position && IsBeside(*each.position, each.stop)) {
        run_.calls[*each.position].stop = *each.stop;
      }
    }
    return std::move(run_);
  }

 private:
  int size() const { return static_cast<int>(run_.calls.size()); }
  const Stop& StopOf(StopIndex stop) const { return scope_.schedule().feed().stops[stop]; }

  // `stop` is the call's platform, or that platform's station.
  bool IsAt(int position, std::optional<StopIndex> stop) const {
    const StopIndex platform = run_.calls[position].stop;
    if (!stop || stop == platform) return stop.has_value();
    return StopOf(*stop).kind == StopKind::kStation && StopOf(platform).parent == stop;
  }

  // `stop` is a platform of the call's station.
  bool IsBeside(int position, std::optional<StopIndex> stop) const {
    return stop && StopOf(*stop).kind == StopKind::kPlatform && StopOf(*stop).parent &&
           StopOf(*stop).parent == StopOf(run_.calls[position].stop).parent;
  }

  // The calls at a stop, or if there are none, at the other platforms of its station.
  std::vector<int> Visits(std::optional<StopIndex> stop) const {
    std::vector<int> visits;
    for (int position = 0; position < size(); ++position) {
      if (IsAt(position, stop)) visits.push_back(position);
    }
    if (!visits.empty()) return visits;
    for (int position = 0; position < size(); ++position) {
      if (IsBeside(position, stop)) visits.push_back(position);
    }
    return visits;
  }

  // A detour numbers the calls afresh, so its numbers name none of the trip's own.
  std::optional<int> NumberedCall(const StopTimeUpdate& update,
                                  std::optional<StopIndex> stop) const {
    if (!update.stop_sequence || update_.trip.modified) return std::nullopt;
    const auto call =
        std::ranges::lower_bound(run_.calls, *update.stop_sequence, {}, &LiveCall::sequence);
    if (call == run_.calls.end() || call->sequence != *update.stop_sequence) return std::nullopt;
    const int position = static_cast<int>(call - run_.calls.begin());
    const bool agrees = update.stop_id.empty() || update.stop_id == update.assigned_stop_id ||
                        IsAt(position, stop) || IsBeside(position, stop);
    return agrees ? std::optional(position) : std::nullopt;
  }

  void ListPlacements() {
    bool renumbered = false;
    for (const StopTimeUpdate* update : InOrder(update_.calls)) {
      Placement each{update, scope_.FindStop(update->stop_id)};
      each.numbered = NumberedCall(*update, each.stop);
      if (!each.numbered) each.visits = Visits(each.stop);
      renumbered |= update->stop_sequence && !each.visits.empty();
      placements_.push_back(std::move(each));
    }
    if (!renumbered) return;
    // Where the feed numbers calls its own way, a number may fit the wrong visit by chance.
    for (Placement& each : placements_) {
      if (!each.numbered) continue;
      each.visits = Visits(each.stop);
      if (each.visits.size() > 1) each.numbered.reset();
    }
  }

  static bool IsOpen(const Placement& each) { return !each.numbered && each.visits.size() > 1; }

  // Updates come in the order of their calls. Times decide only what that leaves open.
  void PlaceRepeatedVisits() {
    int limit = size();
    for (Placement& each : std::views::reverse(placements_)) {
      each.limit = limit;
      limit = each.position.value_or(limit);
      if (!IsOpen(each)) continue;
      const auto beyond = std::ranges::lower_bound(each.visits, limit);
      if (beyond != each.visits.begin()) limit = *(beyond - 1);
    }
    int previous = -1;
    Time delay = 0;
    for (Placement& each : placements_) {
      if (IsOpen(each)) PlaceRepeatedVisit(each, previous, delay);
      if (!each.position) continue;
      previous = *each.position;
      if (const std::optional<Time> time = AbsoluteTime(*each.update)) {
        delay = *time - run_.calls[previous].scheduled_arrival;
      }
    }
  }

  // `previous` and `delay` are the position and the delay of the update before this one.
  void PlaceRepeatedVisit(Placement& each, int previous, Time delay) {
    const std::optional<Time> time = AbsoluteTime(*each.update);
    std::erase_if(each.visits, [&](int position) { return run_.updates[position] != nullptr; });
    std::vector<int> visits = each.visits;
    std::erase_if(visits, [&](int at) { return at <= previous || at >= each.limit; });
    if (visits.empty() && time) visits = each.visits;
    if (visits.empty()) return Ignore(each, "it fits none of the trip's calls at that stop");
    Take(time ? NearestVisit(visits, *time - delay) : NextVisit(visits, *each.update), each);
  }

  int NearestVisit(const std::vector<int>& visits, Time scheduled) const {
    return std::ranges::min(visits, {}, [&](int position) {
      return std::abs(run_.calls[position].scheduled_arrival - scheduled);
    });
  }

  // A feed speaks of the calls that are still to come.
  int NextVisit(const std::vector<int>& visits, const StopTimeUpdate& update) const {
    const Time delay = update.departure.delay.value_or(update.arrival.delay.value_or(0));
    const auto next = std::ranges::find_if(visits, [&](int position) {
      return run_.calls[position].scheduled_departure + delay >=
             static_cast<Time>(update_.timestamp);
    });
    return next == visits.end() ? visits.back() : *next;
  }

  void Take(int position, Placement& each) {
    if (run_.updates[position] != nullptr) {
      return Ignore(each, "another stop time update is about the same call");
    }
    run_.updates[position] = each.update;
    each.position = position;
    const uint32_t sequence = run_.calls[position].sequence;
    if (each.update->stop_sequence.value_or(sequence) == sequence || update_.trip.modified) return;
    findings_.Repair(UpdateReason::kSequenceDisagrees,
                     absl::StrCat(NameOf(*each.update), ": taken for stop_sequence ", sequence),
                     Blame(*each.update));
  }

  void Ignore(const Placement& each, const char* why) {
    findings_.Repair(UpdateReason::kCallIgnored, absl::StrCat(NameOf(*each.update), ": ", why),
                     Blame(*each.update));
  }

  const FeedScope& scope_;
  const TripUpdate& update_;
  Findings& findings_;
  UpdatedCalls run_;
  std::vector<Placement> placements_;
};

}  // namespace

UpdatedCalls PlaceCalls(const FeedScope& scope, LiveCalls scheduled, const TripUpdate& update,
                        Findings& findings) {
  return CallPlacer(scope, std::move(scheduled), update, findings).PlaceAll();
}

}  // namespace hubline
