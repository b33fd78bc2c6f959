#include "core/notices/alert_index.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace hubline {
namespace {

bool IsOfFeed(const HeldAlert& alert, const Feed& feed, RouteIndex route) {
  return feed.routes[route].id.starts_with(alert.id_prefix);
}

auto RankOf(const HeldAlert* alert) {
  constexpr int32_t kInfo = 2;
  constexpr int32_t kSevere = 4;
  const int32_t stated = alert->said.severity;
  // One of unknown severity comes between information and warnings.
  const int severity = stated >= kInfo && stated <= kSevere ? 2 * stated : 2 * kInfo + 1;
  return std::tuple(alert->said.effect != kNoServiceEffect, -severity,
                    std::string_view(alert->source), std::string_view(alert->id));
}

}  // namespace

void SortAlerts(AlertList& alerts) {
  std::ranges::sort(alerts, {}, RankOf);
  alerts.erase(std::ranges::unique(alerts).begin(), alerts.end());
}

AlertIndex::AlertIndex(std::vector<std::shared_ptr<const HeldAlert>> alerts)
    : alerts_(std::move(alerts)) {
  for (const std::shared_ptr<const HeldAlert>& alert : alerts_) {
    for (const AlertTarget& target : alert->targets) {
      // An unknown trip may yet be added.
      if (!target.reason.empty() && target.reason != NameOf(UpdateReason::kUnknownTrip)) continue;
      const Entry entry{alert.get(), &target};
      if (!target.place_id.empty()) by_place_[target.place_id].push_back(entry);
      if (target.stop_id.empty() || !target.runs.route_id.empty()) {
        by_route_[target.runs.route_id].push_back(entry);
      }
    }
  }
}

std::span<const AlertIndex::Entry> AlertIndex::At(const Entries& entries, const std::string& id) {
  const auto found = entries.find(id);
  return found == entries.end() ? std::span<const Entry>() : found->second;
}

template <typename Visit>
void AlertIndex::VisitPlace(const Feed& feed, StopIndex stop, const Visit& visit) const {
  for (std::optional<StopIndex> place = stop; place; place = feed.stops[*place].parent) {
    std::ranges::for_each(At(by_place_, feed.stops[*place].id), visit);
  }
}

AlertList AlertIndex::All() const {
  AlertList list;
  list.reserve(alerts_.size());
  for (const std::shared_ptr<const HeldAlert>& alert : alerts_) list.push_back(alert.get());
  SortAlerts(list);
  return list;
}

AlertList AlertIndex::ForRun(const Feed& feed, const RunFacts& run,
                             std::span<const LiveCall> calls) const {
  AlertList list;
  const auto offer = [&](const Entry& entry, Interval times) {
    if (entry.alert->IsShown(times) && entry.target->runs.Fits(feed, run) &&
        IsOfFeed(*entry.alert, feed, run.route)) {
      list.push_back(entry.alert);
    }
  };
  for (const std::string& route_id : {feed.routes[run.route].id, std::string()}) {
    for (const Entry& entry : At(by_route_, route_id)) {
      if (!entry.target->stop_id.empty()) continue;
      offer(entry, {calls.front().arrival, calls.back().departure});
    }
  }
  for (const LiveCall& call : calls) {
    VisitPlace(feed, call.stop,
               [&](const Entry& entry) { offer(entry, {call.arrival, call.departure}); });
  }
  SortAlerts(list);
  return list;
}

AlertList AlertIndex::ForPlace(const Feed& feed, StopIndex stop, Time time) const {
  AlertList list;
  VisitPlace(feed, stop, [&](const Entry& entry) {
    const bool for_all = entry.target->runs == RunFilter{.agency_id = entry.target->runs.agency_id};
    if (for_all && entry.alert->IsShown({time, time})) list.push_back(entry.alert);
  });
  SortAlerts(list);
  return list;
}

AlertList AlertIndex::NamingStop(const Schedule& schedule, StopIndex stop) const {
  const Feed& feed = schedule.feed();
  AlertList list;
  const auto add = [&](const Entry& entry) { list.push_back(entry.alert); };
  VisitPlace(feed, stop, add);
  if (feed.stops[stop].kind == StopKind::kStation) {
    for (const StopIndex platform : schedule.Platforms(stop)) {
      std::ranges::for_each(At(by_place_, feed.stops[platform].id), add);
    }
  }
  SortAlerts(list);
  return list;
}

AlertList AlertIndex::AboutRoute(const Feed& feed, RouteIndex route) const {
  AlertList list;
  for (const Entry& entry : At(by_route_, feed.routes[route].id)) list.push_back(entry.alert);
  for (const Entry& entry : At(by_route_, "")) {
    const RunFilter& runs = entry.target->runs;
    if (runs.trip_id.empty() && runs.FitsRoute(feed, route) &&
        IsOfFeed(*entry.alert, feed, route)) {
      list.push_back(entry.alert);
    }
  }
  SortAlerts(list);
  return list;
}

}  // namespace hubline
