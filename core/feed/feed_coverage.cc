#include "core/feed/feed_coverage.h"

#include <algorithm>
#include <iterator>
#include <map>

#include "core/feed/calendar.h"

namespace hubline {
namespace {

// A feed may pause for a weekend or the holidays, and its service resumes within this many days.
constexpr int kLongestPause = 21;

int64_t RunsPerDay(const Trip& trip) {
  int64_t runs = trip.frequencies.empty() ? 1 : 0;
  for (const Frequency& frequency : trip.frequencies) {
    runs += (int64_t{frequency.end} - frequency.start + frequency.headway - 1) / frequency.headway;
  }
  return runs;
}

// Whether the service says anything about the date: it lies in its period, or between two of its
// listed dates that are a week apart at most.
bool Spans(const Service& service, Date date) {
  const bool is_weekly = std::ranges::count(service.weekdays, true) > 0;
  if (is_weekly && service.first <= date && date <= service.last) return true;
  if (service.added.contains(date) || service.removed.contains(date)) return true;
  const auto next = service.added.lower_bound(date);
  return next != service.added.begin() && next != service.added.end() &&
         *next - *std::prev(next) <= 7;
}

}  // namespace

std::vector<FeedCoverage> FeedCoverage::Of(const Feed& feed) {
  if (feed.parts.empty()) return {FeedCoverage(feed, FeedPart())};
  std::vector<FeedCoverage> parts;
  parts.reserve(feed.parts.size());
  for (const FeedPart& part : feed.parts) parts.push_back(FeedCoverage(feed, part));
  return parts;
}

FeedCoverage::FeedCoverage(const Feed& feed, const FeedPart& part)
    : part_(part),
      id_prefix_(part.name.empty() ? "" : part.name + kFeedNameSeparator),
      zone_(feed.zone) {
  const auto agency = std::ranges::find_if(
      feed.agencies, [&](const Agency& each) { return each.id.starts_with(id_prefix_); });
  if (agency != feed.agencies.end()) zone_ = agency->zone.value_or(feed.zone);

  std::map<ServiceIndex, int64_t> runs;
  for (const Trip& trip : feed.trips) {
    if (trip.id.starts_with(id_prefix_)) runs[trip.service] += RunsPerDay(trip);
  }
  for (const auto& [index, count] : runs) {
    const Service& service = feed.services[index];
    services_.push_back({service, count});
    last_date_ =
        std::max(last_date_, OutermostDate(service, Direction::kBackward).value_or(Date()));
  }
  last_date_ = std::min(last_date_, part.last_date.value_or(last_date_));
}

int64_t FeedCoverage::CountRuns(Date date) const {
  int64_t count = 0;
  for (const auto& [service, runs] : services_) count += RunsOn(service, date) ? runs : 0;
  return count;
}

bool FeedCoverage::Serves(Date date) const {
  return part_.first_date.value_or(date) <= date && date <= last_date_ && CountRuns(date) > 0;
}

bool FeedCoverage::IsMadeFor(Date date) const {
  int64_t balance = 0;
  for (const auto& [service, runs] : services_) balance += Spans(service, date) ? runs : -runs;
  return balance > 0;
}

// An edition that is made for the date may cut its service deeply, as for a strike.
bool FeedCoverage::TakesOver(const FeedCoverage& old, Date date) const {
  // Two editions that both run outside their stated periods have equal standing.
  const bool has_service = Serves(date) || (!old.Serves(date) && CountRuns(date) > 0);
  return has_service && (10 * CountRuns(date) >= 9 * old.CountRuns(date) || IsMadeFor(date));
}

std::optional<Date> FeedCoverage::FirstDateLost(const FeedCoverage& old, Date today) const {
  for (Date date = today; date <= today + kLongestPause; ++date) {
    if (old.CountRuns(date) > 0) return TakesOver(old, date) ? std::nullopt : std::optional(date);
    if (Serves(date)) break;
  }
  return std::nullopt;
}

}  // namespace hubline
