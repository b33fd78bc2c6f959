#include "server/state/live/source_keeper.h"

#include <algorithm>
#include <chrono>
#include <map>
#include <utility>

#include "core/notices/simulate_notices.h"
#include "core/realtime/simulate.h"
#include "core/text/printable.h"
#include "io/realtime/feed_message.h"
#include "server/base/pause.h"
#include "server/monitoring/logging.h"
#include "spdlog/spdlog.h"

namespace hubline {
namespace {

constexpr std::chrono::milliseconds kTendingPeriod(500);

}  // namespace

void SourceKeeper::Start() {
  Tend();
  const std::scoped_lock lock(mutex_);
  for (const PolledSourceFlags& source : flags_.polled) {
    spdlog::info("source {}: polling {} every {}", source.location.name, source.location.Shown(),
                 FormatSeconds(flags_.interval));
    polled_.push_back(std::make_unique<PolledSource>(source, flags_, updater_));
  }
  if (flags_.simulate) {
    spdlog::info("source {}: simulating delays every {}", kDemoSource,
                 FormatSeconds(flags_.interval));
  }
  thread_ = std::jthread([this](const std::stop_token& stop) {
    while (Pause(kTendingPeriod, stop)) Tend();
  });
}

void SourceKeeper::Stop() {
  thread_ = std::jthread();
  std::vector<std::unique_ptr<PolledSource>> stopping;  // They end after the lock is free.
  const std::scoped_lock lock(mutex_);
  stopping.swap(polled_);
}

std::vector<SourceReport> SourceKeeper::Reports() const {
  std::map<std::string, SourceReport> by_name;
  {
    const std::scoped_lock lock(mutex_);
    for (const std::unique_ptr<PolledSource>& polled : polled_) {
      const FeedLocation& location = polled->source().location;
      by_name[location.name].poll = PollReport{location.Shown(), flags_.interval, polled->status()};
    }
  }
  const absl::Time now = clock_.Now();
  for (const SourceStatus& status : updater_.dispatcher().ShownSources()) {
    SourceReport& report = by_name[status.name];
    report.status = status;
    report.age = std::max(now - absl::FromUnixSeconds(status.timestamp), absl::ZeroDuration());
    report.last_outcome = updater_.state().LastOutcome(status.name);
  }
  const std::shared_ptr<const Notices> notices = updater_.dispatcher().notices();
  for (const auto& shelf : notices->shelves) by_name[shelf.first.source].shelves.push_back(shelf);
  std::vector<SourceReport> reports;
  reports.reserve(by_name.size());
  for (auto& [name, report] : by_name) {
    report.name = name;
    reports.push_back(std::move(report));
  }
  return reports;
}

void SourceKeeper::Tend() {
  if (flags_.simulate && clock_.Uptime() >= next_simulation_) Simulate();
  for (const SourceStatus& source : updater_.dispatcher().Sources()) {
    ExpireIfSilent(source);
    NoteVersion(source);
  }
  const std::shared_ptr<const Notices> notices = updater_.dispatcher().notices();
  for (const auto& [shelf, counts] : notices->shelves) LapseIfSilent(shelf);
}

void SourceKeeper::Simulate() {
  next_simulation_ = clock_.Uptime() + absl::Seconds(flags_.interval);
  const std::shared_ptr<const Planner> planner = updater_.dispatcher().planner();
  PushSimulated(SimulateSnapshot(planner->schedule(), clock_.UnixNow(), demo_seed_));
  PushSimulated(SimulateNotices(*planner->timetable(), clock_.UnixNow()));
}

void SourceKeeper::PushSimulated(const FeedMessage& message) {
  const absl::Status pushed =
      updater_.TakeOwnMessage(kDemoSource, kDemoSource, EncodeFeedMessage(message)).status();
  if (pushed.ok()) return;
  spdlog::warn("source {}: {}", kDemoSource, ReasonOf(pushed));
}

// If the log refuses the expiry, the next round tries again.
void SourceKeeper::ExpireIfSilent(const SourceStatus& source) {
  const Time silence = clock_.UnixNow() - source.received_at;
  if (flags_.expiry == 0 || source.expired || silence <= flags_.expiry) return;
  if (!updater_.Expire(source).ok()) return;
  spdlog::warn("source {}: expired after {} of silence, so its times no longer count", source.name,
               FormatSeconds(silence));
}

// A source that is no longer polled could otherwise keep a stop closed for ever.
void SourceKeeper::LapseIfSilent(const ShelfStatus& shelf) {
  if (shelf.kind != NoticeKind::kAlerts || !shelf.polled || shelf.lapsed) return;
  const Time silence = clock_.UnixNow() - shelf.received_at;
  if (flags_.expiry == 0 || silence <= std::max(flags_.expiry, kDay)) return;
  if (!updater_.Expire(shelf).ok()) return;
  spdlog::warn("source {}: silent for {}, so its alerts that have no end are dropped", shelf.source,
               FormatSeconds(silence));
}

void SourceKeeper::NoteVersion(const SourceStatus& source) {
  if (!source.version_mismatch || source.expired) {
    mismatched_.erase(source.name);
  } else if (mismatched_.insert(source.name).second) {
    spdlog::warn("source {}: its feed_version {} is not the schedule's, so trips may not match",
                 source.name, Printable(Quote(source.feed_version)));
  }
}

}  // namespace hubline
