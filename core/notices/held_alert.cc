#include "core/notices/held_alert.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/realtime/find_run.h"
#include "core/realtime/stated.h"
#include "core/text/decode_text.h"

namespace hubline {
namespace {

constexpr Interval kAlways{kFirstPlausibleTime, kLastPlausibleTime};
constexpr size_t kLongestHeading = 1024;  // Of every text but the description.
constexpr size_t kLongestDescription = 16'384;

int64_t CleanTexts(Translations& texts, size_t most_bytes) {
  std::erase_if(texts, [](const Translation& each) { return each.text.empty(); });
  size_t bytes = 0;
  for (Translation& each : texts) {
    each.text = Shorten(DecodeText(std::move(each.text)).utf8, most_bytes);
    each.language = ValidText(each.language);
    bytes += sizeof each + each.text.size() + each.language.size();
  }
  return static_cast<int64_t>(bytes);
}

// An app makes a link of it, so any other scheme could run code there.
bool IsNoWebLink(const Translation& url) {
  return url.text.size() > kLongestHeading || (!absl::StartsWithIgnoreCase(url.text, "http://") &&
                                               !absl::StartsWithIgnoreCase(url.text, "https://"));
}

std::vector<Interval> PeriodsOf(const std::vector<TimeRange>& ranges) {
  const auto clamp = [](uint64_t time) {
    return static_cast<Time>(std::clamp<uint64_t>(time, kAlways.first, kAlways.last + 1));
  };
  std::vector<Interval> periods;
  periods.reserve(ranges.size());
  for (const TimeRange& range : ranges) {
    periods.push_back({clamp(range.start), range.end == 0 ? kAlways.last : clamp(range.end) - 1});
  }
  return periods;
}

void SetPeriods(HeldAlert& held) {
  const Alert& said = held.said;
  held.periods = PeriodsOf(said.impact_periods.empty() ? said.active_periods : said.impact_periods);
  for (const Interval& period : held.periods) held.affected.Add(period);
  // A time to tell of it says nothing of when the service is affected.
  if (held.periods.empty()) held.periods = PeriodsOf(said.communication_periods);
  if (held.periods.empty()) held.affected.Add(kAlways);
  held.shown = held.affected;
  for (const auto* ranges : {&said.active_periods, &said.communication_periods}) {
    for (const Interval& period : PeriodsOf(*ranges)) held.shown.Add(period);
  }
}

// Matches one selector. Each step leaves the first reason that it meets.
class TargetMatcher {
 public:
  TargetMatcher(const FeedScope& scope, const LiveSources& sources, Time sent_at)
      : scope_(scope), feed_(scope.schedule().feed()), sources_(sources), sent_at_(sent_at) {}

  AlertTarget Match(const EntitySelector& selector) && {
    const TripDescriptor& trip = selector.trip;
    MatchAgency(selector.agency_id);
    MatchRoute(selector.route_id.empty() ? trip.route_id : selector.route_id);
    MatchStop(selector.stop_id);
    target_.runs.route_type = selector.route_type;
    if (const auto direction = selector.direction_id ? selector.direction_id : trip.direction_id) {
      target_.runs.direction = static_cast<int>(*direction);
    }
    if (!trip.trip_id.empty() || !trip.start_time.empty()) MatchTrip(trip);
    const bool names_nothing = selector.agency_id.empty() && !selector.route_type &&
                               target_.stop_id.empty() && target_.runs.route_id.empty() &&
                               target_.runs.trip_id.empty();
    if (names_nothing) Fail("no_selector");
    if (target_.reason.empty() && !FitsAnyRoute()) Fail("no_such_route");
    return std::move(target_);
  }

 private:
  void Fail(std::string_view reason) {
    if (target_.reason.empty()) target_.reason = reason;
  }

  std::string FullId(const std::string& id) const { return scope_.FullId(ValidText(id)); }

  void MatchAgency(const std::string& id) {
    if (id.empty()) return;
    const auto has = [&](const std::string& full_id) {
      return std::ranges::count(feed_.agencies, full_id, &Agency::id) > 0;
    };
    // A schedule with one agency need not give its id.
    if (!has(FullId(id)) && has(FullId(""))) return;
    target_.runs.agency_id = FullId(id);
    if (!has(target_.runs.agency_id)) Fail("unknown_agency");
  }

  void MatchRoute(const std::string& id) {
    if (id.empty()) return;
    target_.runs.route_id = FullId(id);
    if (!scope_.FindRoute(id)) Fail(NameOf(UpdateReason::kUnknownRoute));
  }

  void MatchStop(const std::string& id) {
    if (id.empty()) return;
    target_.stop_id = FullId(id);
    const std::optional<StopIndex> index = scope_.FindStop(id);
    if (!index) return Fail("unknown_stop");
    const Stop& stop = feed_.stops[*index];
    const bool is_part = stop.kind == StopKind::kOther && stop.parent;
    target_.place_id = is_part ? feed_.stops[*stop.parent].id : stop.id;
  }

  void MatchTrip(TripDescriptor trip) {
    RunFilter& runs = target_.runs;
    if (!trip.trip_id.empty()) runs.trip_id = FullId(trip.trip_id);
    runs.date = ParseDate(trip.start_date);
    const std::optional<Seconds> start = ParseTimeOfDay(trip.start_time);
    if ((!runs.date && !trip.start_date.empty()) || (!start && !trip.start_time.empty())) {
      return Fail(NameOf(UpdateReason::kMalformed));
    }
    if (start) runs.first_start = runs.last_start = *start;
    const std::optional<TripIndex> known = scope_.FindTrip(trip.trip_id);
    if (known) TakeRouteOf(feed_.trips[*known]);
    if (!known && !sources_.AddedRunsOf(runs.trip_id).empty()) return;

    const bool names_one_run = runs.date && (start || (known && IsPlain(*known)));
    if (trip.trip_id.empty() || (known && names_one_run)) {
      trip.route_id = scope_.BareId(runs.route_id);
      if (runs.direction) trip.direction_id = *runs.direction;
      MatchRun(std::move(trip));
    } else if (!known) {
      Fail(NameOf(UpdateReason::kUnknownTrip));
    }
  }

  bool IsPlain(TripIndex trip) const { return feed_.trips[trip].frequencies.empty(); }

  void TakeRouteOf(const Trip& trip) {
    std::string& route_id = target_.runs.route_id;
    const std::string& own = feed_.routes[trip.route].id;
    if (route_id.empty()) route_id = own;
    if (route_id != own) Fail(NameOf(UpdateReason::kContradictoryRun));
  }

  void MatchRun(TripDescriptor trip) {
    Findings findings;
    const std::optional<NamedRun> named =
        FindRun(scope_, {.trip = std::move(trip)}, sent_at_, findings);
    if (!named) return Fail(NameOf(findings.details().begin()->first));
    RunFilter& runs = target_.runs;
    runs.trip_id = scope_.schedule().TripOf(named->run.start).id;
    if (runs.date) runs.date = named->run.date;
    // A vehicle off a headway's grid has the nearest run's start time until a trip update tracks
    // it.
    const Seconds start = scope_.schedule().StartTime(named->run.start);
    runs.first_start = start + std::min(named->start_offset, 0);
    runs.last_start = start + std::max(named->start_offset, 0);
  }

  bool FitsAnyRoute() const {
    const RunFilter& runs = target_.runs;
    if (const std::optional<RouteIndex> route = scope_.schedule().FindRoute(runs.route_id)) {
      return runs.FitsRoute(feed_, *route);
    }
    const std::string prefix = FullId("");
    return !runs.route_type || std::ranges::any_of(feed_.routes.indices(), [&](RouteIndex route) {
      return runs.FitsRoute(feed_, route) && feed_.routes[route].id.starts_with(prefix);
    });
  }

  const FeedScope& scope_;
  const Feed& feed_;
  const LiveSources& sources_;
  const Time sent_at_;
  AlertTarget target_;
};

// An unknown trip counts, since a source may yet add it. So closures depend on the alert and the
// schedule alone, and are the same after a restart.
void AddClosures(const Schedule& schedule, const AlertTarget& target,
                 std::vector<Closure>& closures) {
  if (!target.reason.empty() && target.reason != NameOf(UpdateReason::kUnknownTrip)) return;
  if (target.stop_id.empty()) {
    if (!target.runs.trip_id.empty()) closures.push_back({.runs = target.runs});
    return;
  }
  const std::optional<StopIndex> stop = schedule.FindStop(target.stop_id);
  if (!stop || schedule.feed().stops[*stop].kind == StopKind::kOther) return;
  for (const StopIndex platform : schedule.Platforms(*stop)) {
    closures.push_back({platform, target.runs});
  }
}

int64_t CountSelectorBytes(const HeldAlert& held) {
  size_t bytes = 0;
  for (const EntitySelector& each : held.said.selectors) {
    const TripDescriptor& trip = each.trip;
    bytes += sizeof each + sizeof(AlertTarget) + each.agency_id.size() + each.route_id.size() +
             each.stop_id.size() + trip.trip_id.size() + trip.route_id.size() +
             trip.start_date.size() + trip.start_time.size();
  }
  const size_t periods = held.said.active_periods.size() + held.said.impact_periods.size() +
                         held.said.communication_periods.size();
  bytes += held.closures.size() * sizeof(Closure) +
           (held.closures.size() + 4) * periods * sizeof(Interval);
  return static_cast<int64_t>(bytes);
}

absl::string_view PrimaryLanguage(absl::string_view tag) {
  return tag.substr(0, tag.find_first_of("-_"));
}

}  // namespace

bool HeldAlert::IsShown(Interval times) const {
  const auto next = std::ranges::lower_bound(shown.intervals(), times.first, {}, &Interval::last);
  return next != shown.intervals().end() && next->Overlaps(times);
}

HeldAlert MatchAlert(const FeedScope& scope, const LiveSources& sources, Alert alert,
                     Time sent_at) {
  HeldAlert held{
      .id_prefix = scope.FullId(""), .said = std::move(alert), .bytes = sizeof(HeldAlert)};
  Alert& said = held.said;
  std::erase_if(said.url, IsNoWebLink);
  for (Translations* texts : {&said.url, &said.header, &said.cause_detail, &said.effect_detail}) {
    held.bytes += CleanTexts(*texts, kLongestHeading);
  }
  held.bytes += CleanTexts(said.description, kLongestDescription);
  SetPeriods(held);

  const bool closes = said.effect == kNoServiceEffect && !held.affected.empty();
  for (const EntitySelector& selector : said.selectors) {
    held.targets.push_back(TargetMatcher(scope, sources, sent_at).Match(selector));
    if (closes) AddClosures(scope.schedule(), held.targets.back(), held.closures);
  }
  if (std::ranges::count(held.targets, "", &AlertTarget::reason) == 0) {
    held.reason = held.targets.empty() ? "no_selector" : held.targets.front().reason;
  }
  held.bytes += CountSelectorBytes(held);
  return held;
}

const Translation* PickTranslation(const Translations& texts, std::string_view wanted) {
  for (absl::string_view tag : absl::StrSplit(absl::string_view(wanted.data(), wanted.size()), ',',
                                              absl::SkipWhitespace())) {
    tag = absl::StripAsciiWhitespace(tag.substr(0, tag.find(';')));  // A browser adds weights.
    const Translation* related = nullptr;
    for (const Translation& text : texts) {
      if (absl::EqualsIgnoreCase(text.language, tag)) return &text;
      if (related == nullptr &&
          absl::EqualsIgnoreCase(PrimaryLanguage(text.language), PrimaryLanguage(tag))) {
        related = &text;
      }
    }
    if (related != nullptr) return related;
  }
  const auto untagged = std::ranges::find(texts, "", &Translation::language);
  if (untagged != texts.end()) return &*untagged;
  return texts.empty() ? nullptr : &texts.front();
}

}  // namespace hubline
