// The realtime sources that the command line names.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/feed/time.h"
#include "io/feeds/feed_location.h"
#include "server/config/flag_parser.h"

namespace hubline {

// The source of --demo_delays.
inline constexpr char kDemoSource[] = "demo";

struct PolledSourceFlags {
  FeedLocation location;  // With the source's name.
  std::string feed;       // The schedule's feed that its ids belong to.
};

struct RealtimeFlags {
  std::vector<PolledSourceFlags> polled;
  std::vector<std::string> push_sources;
  bool simulate = false;
  Seconds interval = 15;
  Seconds timeout = 10;
  Seconds expiry = 10 * kMinute;  // 0 means never.
  int64_t max_bytes = 64'000'000;

  // The names of all these sources. They come from flags, and so are safe as metric labels.
  std::vector<std::string> Names() const;

  // Whether the server itself polls or simulates this source, in which case no client may push it.
  bool IsOwn(const std::string& source) const;
};

// The values of --realtime, --realtime_header and --realtime_feed, as they were given.
struct SourceArguments {
  std::vector<std::string> sources;
  std::vector<std::string> headers;
  std::vector<std::string> feeds;
};

// Fills in `flags.polled`, and checks it against the rest. An error names the flag, and repeats no
// URL and no header.
absl::Status ReadSourceFlags(const SourceArguments& arguments, std::span<const FeedLocation> feeds,
                             RealtimeFlags& flags);

void AddRealtimeFlags(CLI::App& app, RealtimeFlags& realtime, SourceArguments& sources);

}  // namespace hubline
