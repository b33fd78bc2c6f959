#include "server/config/source_flags.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/realtime/source_status.h"
#include "core/text/printable.h"
#include "server/config/header_flags.h"

namespace hubline {
namespace {

template <typename... Pieces>
absl::Status BadSourceFlag(const Pieces&... pieces) {
  return absl::InvalidArgumentError(absl::StrCat(pieces...));
}

absl::Status CheckSourceNames(const RealtimeFlags& flags) {
  std::set<std::string> seen;
  for (const std::string& name : flags.Names()) {
    RETURN_IF_ERROR(CheckSourceName(name));
    if (seen.insert(name).second) continue;
    return BadSourceFlag("two realtime sources have the name ", Quote(name),
                         "; give each its own, as in --realtime=NAME=PATH_OR_URL");
  }
  const int64_t most = SourceLimits().sources;
  if (std::ssize(seen) <= most) return absl::OkStatus();
  return BadSourceFlag("there are ", seen.size(), " realtime sources, and the limit is ", most);
}

absl::Status CheckFeedOf(const PolledSourceFlags& source, std::span<const FeedLocation> feeds) {
  if (feeds.size() < 2 ||
      std::ranges::find(feeds, source.feed, &FeedLocation::name) != feeds.end()) {
    return absl::OkStatus();
  }
  return BadSourceFlag("the realtime source ", Quote(source.location.name), " is for the feed ",
                       Quote(source.feed), ", which no --gtfs names; choose one with ",
                       "--realtime_feed=", source.location.name, "=FEED");
}

}  // namespace

std::vector<std::string> RealtimeFlags::Names() const {
  std::vector<std::string> names = push_sources;
  for (const PolledSourceFlags& source : polled) names.push_back(source.location.name);
  if (simulate) names.emplace_back(kDemoSource);
  return names;
}

bool RealtimeFlags::IsOwn(const std::string& source) const {
  const auto has_name = [&](const PolledSourceFlags& own) { return own.location.name == source; };
  return (simulate && source == kDemoSource) || std::ranges::any_of(polled, has_name);
}

absl::Status ReadSourceFlags(const SourceArguments& arguments, std::span<const FeedLocation> feeds,
                             RealtimeFlags& flags) {
  for (const std::string& text : arguments.sources) {
    const absl::StatusOr<FeedLocation> location = ParseFeedLocation(text);
    if (!location.ok()) {
      return BadSourceFlag("--realtime must be the path of a file or an http(s) URL, perhaps ",
                           "after NAME= with a name of letters, digits, - and _");
    }
    flags.polled.push_back({.location = *location, .feed = location->name});
  }
  RETURN_IF_ERROR(CheckSourceNames(flags));
  std::vector<FeedLocation*> locations;
  locations.reserve(flags.polled.size());
  for (PolledSourceFlags& source : flags.polled) locations.push_back(&source.location);
  RETURN_IF_ERROR(ReadHeaderFlags("--realtime", arguments.headers, locations));
  for (std::string text : arguments.feeds) {
    const auto named = std::ranges::find(locations, TakeLocationName(text, locations));
    if (named == locations.end()) {
      return BadSourceFlag("--realtime_feed must be NAME=FEED, for a source of --realtime");
    }
    flags.polled[named - locations.begin()].feed = std::move(text);
  }
  for (const PolledSourceFlags& source : flags.polled) RETURN_IF_ERROR(CheckFeedOf(source, feeds));

  // A shorter expiry would let a healthy source expire between two polls.
  const bool polls = flags.simulate || !flags.polled.empty();
  if (polls && flags.expiry > 0 && flags.expiry < 2 * flags.interval) {
    return BadSourceFlag("--realtime_expiry must be 0s or at least twice ",
                         "--realtime_interval, but is ", FormatSeconds(flags.expiry));
  }
  return absl::OkStatus();
}

void AddRealtimeFlags(CLI::App& app, RealtimeFlags& realtime, SourceArguments& sources) {
  AddRepeated(app, "--realtime", "[NAME=]PATH_OR_URL", sources.sources,
              "A GTFS-Realtime file or http(s) URL to poll. Repeat it for several.");
  AddRepeated(app, "--realtime_header", "[NAME=]HEADER", sources.headers,
              "'Header: value' for that source's requests, or @FILE with one on each line.\n"
              "It is never logged. Repeatable.");
  AddRepeated(app, "--realtime_feed", "[NAME=]FEED", sources.feeds,
              "With several feeds, the one that a source is for. Repeatable.\n"
              "Default: the feed of the source's own name");
  AddRepeated(app, "--realtime_push_source", "NAME", realtime.push_sources,
              "Gives a source that pushes its own series in the metrics. Repeatable.");
  AddFlag(app, "--realtime_interval", DurationValue(realtime.interval, 1, kDay),
          "From the start of one poll to that of the next.");
  AddFlag(app, "--realtime_timeout", DurationValue(realtime.timeout, 1, kHour),
          "For one poll of a URL.");
  AddFlag(app, "--realtime_max_size", SizeValue(realtime.max_bytes, 1000, 250'000'000),
          "The most that a poll takes, after any gzip is undone.");
  AddFlag(app, "--realtime_expiry", DurationValue(realtime.expiry, 0, 7 * kDay),
          "A source's times revert once it has been silent for this long. 0 means never.");
}

}  // namespace hubline
