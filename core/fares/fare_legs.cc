#include "core/fares/fare_legs.h"

#include <algorithm>
#include <set>

#include "core/feed/calendar.h"

namespace hubline {
namespace {

bool AreOneLeg(const FaresV2& fares, const PartRide& before, const PartRide& after) {
  const std::optional<NetworkIndex> network = fares.networks[before.route];
  if (network != fares.networks[after.route]) return false;
  if (after.stays_seated) return true;
  const auto has_rule = [&](std::optional<StopIndex> from, std::optional<StopIndex> to) {
    return std::ranges::binary_search(fares.join_rules, JoinRule{network, from, to}) ||
           std::ranges::binary_search(fares.join_rules, JoinRule{std::nullopt, from, to});
  };
  const FareEvent& off = before.alighting;
  const FareEvent& on = after.boarding;
  return (off.station == on.station && has_rule(std::nullopt, std::nullopt)) ||
         has_rule(off.stop, on.stop) || has_rule(off.stop, on.station) ||
         has_rule(off.station, on.stop) || has_rule(off.station, on.station);
}

// The fields of a rule that fit a leg with these values.
template <typename I>
std::vector<std::optional<I>> FittingFields(const std::vector<I>& values,
                                            const std::set<I>& exceptions) {
  std::vector<std::optional<I>> fields(values.begin(), values.end());
  const auto is_excepted = [&](I value) { return exceptions.contains(value); };
  if (values.empty() || !std::ranges::all_of(values, is_excepted)) fields.emplace_back();
  return fields;
}

std::vector<LegScope> FittingScopes(const FaresV2& fares, const PartRide& first,
                                    const PartRide& last) {
  std::vector<NetworkIndex> own;
  if (const auto network = fares.networks[first.route]) own.push_back(*network);
  const BlankExceptions& exceptions = fares.exceptions;
  const auto origins = FittingFields(fares.areas[first.boarding.stop], exceptions.from_areas);
  const auto destinations = FittingFields(fares.areas[last.alighting.stop], exceptions.to_areas);
  std::vector<LegScope> scopes;
  for (const auto network : FittingFields(own, exceptions.networks)) {
    for (const auto from : origins) {
      for (const auto to : destinations) scopes.push_back({network, from, to});
    }
  }
  return scopes;
}

// In rising order, so that two conditions together fit as well as the lesser.
enum class TimeFit : uint8_t { kNo, kPerhaps, kYes };

TimeFit FitOf(const FaresV2& fares, std::optional<TimeframeGroupIndex> group,
              absl::CivilSecond local, const PartTerms& terms) {
  if (!group) return TimeFit::kYes;
  const Date date(local);
  const int64_t time = local - absl::CivilSecond(date);
  const auto runs = [&](ServiceIndex own) {
    const ServiceIndex service(size_t{terms.part.first_service.value()} + own.value());
    return RunsOn(terms.feed.services[service], date);
  };
  TimeFit fit = TimeFit::kNo;
  for (const Timeframe& frame : fares.timeframes[*group]) {
    if (time < frame.start || time >= frame.end) continue;
    if (frame.service && !runs(*frame.service)) continue;
    if (!frame.broken) return TimeFit::kYes;
    fit = TimeFit::kPerhaps;
  }
  return fit;
}

bool IsInDoubt(const FaresV2& fares, std::span<const PartRide> rides) {
  const auto has_doubt = [&](const PartRide& ride) {
    return fares.doubtful_routes.contains(ride.route);
  };
  return std::ranges::any_of(rides, has_doubt) ||
         fares.doubtful_stops.contains(rides.front().boarding.stop) ||
         fares.doubtful_stops.contains(rides.back().alighting.stop);
}

// A rule that only perhaps fits gives no price, but it still hides those of lower priority.
std::vector<const LegRule*> MatchLegRules(const FaresV2& fares, std::span<const PartRide> rides,
                                          const PartTerms& terms) {
  std::vector<const LegRule*> rules;
  if (IsInDoubt(fares, rides)) return rules;
  int priority = 0;
  for (const LegScope& scope : FittingScopes(fares, rides.front(), rides.back())) {
    for (const LegRule& rule :
         std::ranges::equal_range(fares.leg_rules, scope, {}, &LegRule::scope)) {
      if (rule.priority < priority) continue;
      const TimeFit fit =
          std::min(FitOf(fares, rule.from_timeframe, rides.front().boarding.local, terms),
                   FitOf(fares, rule.to_timeframe, rides.back().alighting.local, terms));
      if (fit == TimeFit::kNo) continue;
      if (rule.priority > priority) rules.clear();
      priority = rule.priority;
      if (fit == TimeFit::kYes) rules.push_back(&rule);
    }
  }
  return rules;
}

}  // namespace

std::vector<FareLeg> FindFareLegs(const FaresV2& fares, std::span<const PartRide> rides,
                                  const PartTerms& terms) {
  std::vector<FareLeg> legs;
  for (size_t first = 0; first < rides.size(); first = legs.back().last_ride + 1) {
    size_t last = first;
    while (last + 1 < rides.size() && AreOneLeg(fares, rides[last], rides[last + 1])) ++last;
    legs.push_back({first,
                    last,
                    {rides[first].boarding.expected, rides[last].alighting.expected},
                    MatchLegRules(fares, rides.subspan(first, last - first + 1), terms)});
  }
  return legs;
}

}  // namespace hubline
