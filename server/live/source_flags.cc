#include "server/live/source_flags.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/realtime/source_status.h"
#include "core/text/lines.h"
#include "core/timetable/quote.h"
#include "server/fetch/fetcher.h"
#include "server/flag_sources.h"

namespace hubline {
namespace {

template <typename... Pieces>
absl::Status BadSourceFlag(const Pieces&... pieces) {
  return absl::InvalidArgumentError(absl::StrCat(pieces...));
}

// Takes NAME= off the front of `text`, and gives that source. A lone source needs no name. Null if
// there is no such source.
PolledSourceFlags* TakeSourceName(std::string& text, std::vector<PolledSourceFlags>& sources) {
  const size_t end = text.find_first_of("=:@");
  if (end == std::string::npos || text[end] != '=') {
    return sources.size() == 1 ? &sources.front() : nullptr;
  }
  const std::string name = text.substr(0, end);
  text.erase(0, end + 1);
  for (PolledSourceFlags& source : sources) {
    if (source.location.name == name) return &source;
  }
  return nullptr;
}

// One header, or @FILE with one on each line.
absl::StatusOr<std::vector<std::string>> ReadHeaders(const std::string& text) {
  if (!text.starts_with('@')) return std::vector<std::string>{text};
  const absl::StatusOr<Text> file = ReadFileOfFlag("the header file", text.substr(1));
  if (!file.ok()) return file.status();
  std::vector<std::string> headers;
  for (std::string& line : SplitLines(file->utf8)) {
    absl::StripAsciiWhitespace(&line);
    if (!line.empty()) headers.push_back(line);
  }
  if (!headers.empty()) return headers;
  return BadSourceFlag("the file ", Quote(text.substr(1)), " is empty");
}

absl::Status AddHeaders(std::string text, std::vector<PolledSourceFlags>& sources) {
  PolledSourceFlags* const source = TakeSourceName(text, sources);
  if (source == nullptr || !IsUrl(source->location.path_or_url)) {
    return BadSourceFlag("--realtime_header must be for a URL of --realtime, as in ",
                         "'NAME=Header: value'");
  }
  const absl::StatusOr<std::vector<std::string>> headers = ReadHeaders(text);
  absl::Status status = headers.status();
  if (status.ok()) {
    for (const std::string& header : *headers) {
      status.Update(CheckHeader(header));
      source->headers.push_back(header);
    }
  }
  if (status.ok()) return status;
  return BadSourceFlag("--realtime_header of ", Quote(source->location.name), ": ",
                       status.message());
}

absl::Status CheckSourceNames(const RealtimeFlags& flags) {
  std::set<std::string> seen;
  for (const std::string& name : flags.Names()) {
    if (absl::Status fit = CheckSourceName(name); !fit.ok()) return fit;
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
  absl::Status status = CheckSourceNames(flags);
  for (const std::string& text : arguments.headers) status.Update(AddHeaders(text, flags.polled));
  for (std::string text : arguments.feeds) {
    if (PolledSourceFlags* const source = TakeSourceName(text, flags.polled)) {
      source->feed = std::move(text);
    } else {
      status.Update(BadSourceFlag("--realtime_feed must be NAME=FEED, for a source of --realtime"));
    }
  }
  for (const PolledSourceFlags& source : flags.polled) status.Update(CheckFeedOf(source, feeds));

  // Or a healthy source would expire between two polls.
  const bool polls = flags.simulate || !flags.polled.empty();
  if (polls && flags.expiry > 0 && flags.expiry < 2 * flags.interval) {
    status.Update(BadSourceFlag("--realtime_expiry must be 0s or at least twice ",
                                "--realtime_interval, but is ", FormatSeconds(flags.expiry)));
  }
  return status;
}

void AddRealtimeFlags(FlagParser& parser, RealtimeFlags& realtime, SourceArguments& sources) {
  parser.AddRepeated("--realtime", "[NAME=]PATH_OR_URL", sources.sources,
                     "A GTFS-Realtime file or http(s) URL to poll. Repeat it for several.");
  parser.AddRepeated("--realtime_header", "[NAME=]HEADER", sources.headers,
                     "'Header: value' for that source's requests, or @FILE with one on each line.\n"
                     "It is never logged. Repeatable.");
  parser.AddRepeated("--realtime_feed", "[NAME=]FEED", sources.feeds,
                     "With several feeds, the one that a source is for. Repeatable.\n"
                     "Default: the feed of the source's own name");
  parser.AddRepeated("--realtime_push_source", "NAME", realtime.push_sources,
                     "Gives a source that pushes its own series in the metrics. Repeatable.");
  parser.Add("--realtime_interval", DurationValue(realtime.interval, 1, kDay),
             "From the start of one poll to that of the next.");
  parser.Add("--realtime_timeout", DurationValue(realtime.timeout, 1, kHour),
             "For one poll of a URL.");
  parser.Add("--realtime_max_size", SizeValue(realtime.max_bytes, 1000, 250'000'000),
             "The most that a poll takes, after any gzip is undone.");
  parser.Add("--realtime_expiry", DurationValue(realtime.expiry, 0, 7 * kDay),
             "What a source said reverts once it has been silent for this long. 0 means never.");
}

}  // namespace hubline
