#include "core/notices/held_alert.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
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

// One in milliseconds, or one that ends before it starts.
bool IsMalformed(const TimeRange& range) {
  const auto in_milliseconds = [](uint64_t time) {
    return IsPlausible(static_cast<Time>(time / 1000));
  };
  return in_milliseconds(range.start) || in_milliseconds(range.end) ||
         (range.end != 0 && range.end < range.start);
}

std::vector<Interval> PeriodsOf(const std::vector<TimeRange>& ranges) {
  const auto clamp = [](uint64_t time) {
    return static_cast<Time>(std::clamp<uint64_t>(time, kAlways.first, kAlways.last + 1));
  };
  std::vector<Interval> periods;
  for (const TimeRange& range : ranges) {
    if (IsMalformed(range)) continue;
    periods.push_back({clamp(range.start), range.end == 0 ? kAlways.last : clamp(range.end) - 1});
  }
  return periods;
}

const std::vector<TimeRange>& RangesToTell(const Alert& alert) {
  if (!alert.impact_periods.empty()) return alert.impact_periods;
  return alert.active_periods.empty() ? alert.communication_periods : alert.active_periods;
}

AlertTimes TimesOf(const Alert& alert, Time sent_at) {
  const std::vector<Interval> periods = PeriodsOf(RangesToTell(alert));
  if (periods.empty()) return {sent_at, kAlways.first};
  return {sent_at, std::min(std::ranges::min(periods, {}, &Interval::first).first, kAlways.last)};
}

// False if it gives periods, and none is sound.
bool SetPeriods(HeldAlert& held) {
  const Alert& said = held.said;
  const std::vector<TimeRange>& ranges = RangesToTell(said);
  held.periods = PeriodsOf(ranges);
  if (ranges.empty()) held.affected.Add(kAlways);
  // A time to tell of it says nothing of when the service is affected.
  if (&ranges != &said.communication_periods) {
    for (const Interval& period : held.periods) held.affected.Add(period);
  }
  held.shown = held.affected;
  for (const auto* more : {&said.active_periods, &said.communication_periods}) {
    for (const Interval& period : PeriodsOf(*more)) held.shown.Add(period);
  }
  if (ranges.empty() || !held.periods.empty()) return true;
  held.shown.Add(kAlways);  // So that it is listed, with its reason.
  return false;
}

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
    bytes += sizeof each + each.agency_id.size() + each.route_id.size() + each.stop_id.size() +
             trip.trip_id.size() + trip.route_id.size() + trip.start_date.size() +
             trip.start_time.size();
  }
  const size_t periods = held.said.active_periods.size() + held.said.impact_periods.size() +
                         held.said.communication_periods.size();
  bytes += held.targets.size() * sizeof(AlertTarget) + held.closures.size() * sizeof(Closure) +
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
  const bool has_sound_periods = SetPeriods(held);

  const bool closes = said.effect == kNoServiceEffect && !held.affected.empty();
  const AlertTimes times = TimesOf(said, sent_at);
  for (EntitySelector& selector : said.selectors) {
    for (AlertTarget& target : MatchSelector(scope, sources, times, selector)) {
      if (!has_sound_periods) target.reason = NameOf(UpdateReason::kMalformed);
      if (closes) AddClosures(scope.schedule(), target, held.closures);
      held.targets.push_back(std::move(target));
    }
  }
  if (std::ranges::count(held.targets, "", &AlertTarget::reason) == 0) {
    held.reason = held.targets.empty() ? "no_selector" : held.targets.front().reason;
  }
  held.bytes += CountSelectorBytes(held);
  return held;
}

void MarkAlert(const FeedScope& scope, Time sent_at, Alert& alert) {
  const AlertTimes times = TimesOf(alert, sent_at);
  for (EntitySelector& selector : alert.selectors) MarkSelector(scope, times, selector);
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
