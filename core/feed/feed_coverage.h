// The dates that one publisher's feed has service on, and whether a new edition may replace it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/feed/feed.h"

namespace hubline {

class FeedCoverage {
 public:
  // One for each of the feed's parts, or one for a feed without any.
  static std::vector<FeedCoverage> Of(const Feed& feed);

  // What the part's ids start with.
  const std::string& id_prefix() const { return id_prefix_; }
  absl::TimeZone zone() const { return zone_; }

  int64_t CountRuns(Date date) const;

  // Whether it has runs then, and feed_info.txt does not put the date outside the feed's period.
  bool Serves(Date date) const;
  bool ServesDayOf(absl::Time now) const { return Serves(absl::ToCivilDay(now, zone_)); }

  // The last date with service, or the feed_end_date if that comes first.
  Date last_date() const { return last_date_; }

  // Whether this edition has the service of a date on which the `old` one has some. One that is
  // made for another period does not, even if a few of its trips run then.
  bool TakesOver(const FeedCoverage& old, Date date) const;

  // The first date from `today` on whose service would be lost by a swap from `old` to this.
  std::optional<Date> FirstDateLost(const FeedCoverage& old, Date today) const;

 private:
  struct ServiceRuns {
    Service service;
    int64_t runs = 0;  // On each of its dates.
  };

  FeedCoverage(const Feed& feed, const FeedPart& part);

  bool IsMadeFor(Date date) const;

  FeedPart part_;
  std::string id_prefix_;
  absl::TimeZone zone_;
  std::vector<ServiceRuns> services_;  // Those that trips use.
  Date last_date_;
};

}  // namespace hubline
