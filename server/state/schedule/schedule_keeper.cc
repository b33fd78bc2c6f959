#include "server/state/schedule/schedule_keeper.h"

#include <algorithm>
#include <chrono>
#include <new>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/monitoring/logging.h"
#include "server/state/schedule/schedule_log.h"
#include "spdlog/spdlog.h"

namespace hubline {
namespace {

// How often the thread checks whether a periodic reload or a held-back feed is due.
constexpr std::chrono::milliseconds kWatchPeriod(250);

int64_t CountProblems(const ScheduleOrigin& origin) {
  int64_t problems = 0;
  for (const v1::FeedReport& feed : origin.feeds) problems += feed.problems();
  return problems;
}

// A result that is not `news` repeats the last one, and is logged only at debug level.
void LogReload(const ReloadResult& result, bool news) {
  if (!result.ok()) {
    spdlog::log(news ? spdlog::level::err : spdlog::level::debug,
                "cannot reload, so the old schedule stays: {}", ReasonOf(result.status()));
  } else if (result->changed) {
    const bool dropped = result->reports_dropped + result->trip_updates_dropped > 0;
    spdlog::log(dropped ? spdlog::level::warn : spdlog::level::info,
                "reloaded: the new schedule serves, with {} of {} delay reports and {} of {} trip "
                "updates carried over",
                result->reports_kept, result->reports_kept + result->reports_dropped,
                result->trip_updates_kept,
                result->trip_updates_kept + result->trip_updates_dropped);
  } else {
    spdlog::log(news ? spdlog::level::info : spdlog::level::debug,
                "reloaded: the schedule has not changed");
  }
}

}  // namespace

absl::StatusOr<std::unique_ptr<Dispatcher>> ScheduleKeeper::LoadFirst() {
  ASSIGN_OR_RETURN(const LoadedSchedule loaded, LoadAtStart());
  if (flags_.feeds.empty()) {
    spdlog::info("no --gtfs was given, so this server has the built-in demo city");
  }
  LogSchedule(loaded, clock_.Now());

  PlannerOptions options = flags_.planner;
  options.clock = [clock = clock_] { return clock.Now(); };
  const auto log = MakeProgressLog(loaded.schedule->zone(), options.label_memory);
  options.on_progress = [&metrics = metrics_, log](const LabelProgress& progress) {
    metrics.CountLabelWork(progress);
    log(progress);
  };
  options.on_pause = LogPause;
  ASSIGN_OR_RETURN(auto dispatcher, Dispatcher::Start(loaded.schedule, std::move(options)));
  LogLimits(*dispatcher->planner());
  if (gate_ != nullptr) gate_->Stage(loaded.schedule);
  const std::scoped_lock lock(mutex_);
  origin_ = OriginOf(loaded);
  metrics_.SetFeedProblems(CountProblems(*origin_));
  return dispatcher;
}

// The last good copies stand in for feeds that cannot be had, or that would lose today's service.
absl::StatusOr<LoadedSchedule> ScheduleKeeper::LoadAtStart() {
  const absl::StatusOr<bool> found = loader_.Refresh();
  absl::StatusOr<LoadedSchedule> fresh = found.ok() ? loader_.Load(nullptr, 0) : found.status();
  const auto serves_today = [this](const FeedCoverage& feed) {
    return feed.ServesDayOf(clock_.Now());
  };
  if ((fresh.ok() && std::ranges::all_of(OriginOf(*fresh)->coverage, serves_today)) ||
      !loader_.FallBackOnCopies()) {
    if (fresh.ok()) loader_.SaveCopies();
    return fresh;
  }
  retry_soon_ = true;
  absl::StatusOr<LoadedSchedule> kept = loader_.Load(nullptr, 0);
  if (!kept.ok()) return fresh;
  const absl::Status reason =
      fresh.ok() ? CheckKeepsToday(*OriginOf(*kept), *OriginOf(*fresh)) : fresh.status();
  if (reason.ok()) return fresh;
  spdlog::warn("starting from the last good copy: {}", ReasonOf(reason));
  metrics_.CountReload(reason);
  const std::scoped_lock lock(mutex_);
  state_.last_time = clock_.Now();
  state_.last_status = reason;
  return kept;
}

void ScheduleKeeper::StartReloading(Updater& updater) {
  const std::scoped_lock lock(mutex_);
  updater_ = &updater;
  state_.interval = flags_.reload_interval;
  thread_ = std::jthread([this](const std::stop_token& stop) { Run(stop); });
}

std::shared_future<ReloadResult> ScheduleKeeper::Enqueue(Cause cause) {
  const std::scoped_lock lock(mutex_);
  if (!request_) request_ = std::make_unique<Request>();
  request_->cause.requested |= cause.requested;
  request_->cause.afresh |= cause.afresh;
  requested_.notify_one();
  return request_->result;
}

KeeperStatus ScheduleKeeper::Status() const {
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<const Planner> planner = updater_->dispatcher().planner();
  const bool swapped =
      next_origin_ && next_origin_->fingerprint == planner->schedule().fingerprint();
  return {std::move(planner), swapped ? next_origin_ : origin_, state_};
}

bool ScheduleKeeper::StopReloading() {
  thread_.request_stop();
  const std::scoped_lock lock(mutex_);
  return !state_.in_progress;
}

void ScheduleKeeper::Run(const std::stop_token& stop) {
  const auto has_request = [this] { return request_ != nullptr; };
  const auto time_of_next_poll = [this] {
    const Seconds interval = flags_.reload_interval;
    return std::chrono::steady_clock::now() +
           std::chrono::seconds(retry_soon_ ? std::min(interval, kMinute) : interval);
  };
  auto next_poll = time_of_next_poll();
  while (true) {
    const bool due = IsDue();
    std::unique_lock lock(mutex_);
    if (!due) requested_.wait_for(lock, stop, kWatchPeriod, has_request);
    if (stop.stop_requested()) return;
    const std::unique_ptr<Request> request = std::move(request_);
    Cause cause = request ? request->cause : Cause();
    cause.periodic = flags_.reload_interval > 0 && std::chrono::steady_clock::now() >= next_poll;
    cause.due = due;
    if (!request && !cause.periodic && !cause.due) continue;
    state_.in_progress = true;
    lock.unlock();

    const ReloadResult result = Reload(cause, stop);
    if (!stop.stop_requested()) Conclude(result, cause.requested);
    if (request) request->promise.set_value(result);
    if (cause.requested || cause.periodic) next_poll = time_of_next_poll();
  }
}

bool ScheduleKeeper::IsDue() const {
  if (held_back_) return CheckKeepsToday(*Status().origin, *held_back_).ok();
  // A newly started replica cannot rebuild carried-over runs, so reload once they have ended.
  return gate_ != nullptr && carries_until_ && clock_.UnixNow() > *carries_until_;
}

ReloadResult ScheduleKeeper::Reload(Cause cause, const std::stop_token& stop) try {
  if (cause.requested) spdlog::info("reloading the schedule");
  if (cause.requested || cause.afresh) loader_.ForgetLast();
  // A feed that is due was downloaded earlier, so it takes effect even if its host is down.
  const absl::StatusOr<bool> changed = loader_.Refresh(stop);
  retry_soon_ = !changed.ok();
  if (!changed.ok() && !cause.due) return changed.status();
  if (cause.requested || cause.due || *changed) {
    ReloadResult result = LoadAndSwap();
    last_load_ = result.status();
    if (gate_ == nullptr) return result;
  }
  RETURN_IF_ERROR(last_load_);
  if (gate_ == nullptr || !(cause.requested || cause.periodic || cause.due)) return ScheduleSwap();
  return gate_->Propose(cause.requested, stop);
} catch (const std::bad_alloc&) {
  last_load_ = absl::ResourceExhaustedError("there is not enough memory for a second schedule");
  return last_load_;
}

ReloadResult ScheduleKeeper::LoadAndSwap() {
  held_back_.reset();
  carries_until_.reset();
  ASSIGN_OR_RETURN(const LoadedSchedule loaded,
                   loader_.Load(&updater_->dispatcher().planner()->schedule(), clock_.UnixNow()));
  carries_until_ = loaded.carries_until;
  const std::shared_ptr<const ScheduleOrigin> origin = Stage(loaded);
  if (absl::Status timely = CheckKeepsToday(*Status().origin, *origin); !timely.ok()) {
    held_back_ = origin;
    return timely;
  }
  loader_.SaveCopies();
  if (gate_ != nullptr) return ScheduleSwap();
  ReloadResult swap = updater_->ReplaceSchedule(loaded.schedule);
  if (swap.ok() && swap->changed) {
    LogSchedule(loaded, clock_.Now());
    LogLimits(*updater_->dispatcher().planner());
  }
  return swap;
}

std::shared_ptr<const ScheduleOrigin> ScheduleKeeper::Stage(const LoadedSchedule& loaded) {
  std::shared_ptr<const ScheduleOrigin> origin = OriginOf(loaded);
  std::unique_lock lock(mutex_);
  AdoptNextOrigin();
  const uint64_t last = (next_origin_ ? next_origin_ : origin_)->fingerprint;
  next_origin_ = origin;
  lock.unlock();
  if (gate_ == nullptr) return origin;
  if (origin->fingerprint != last) LogSchedule(loaded, clock_.Now());
  gate_->Stage(loaded.schedule);
  return origin;
}

// Feeds that make the same schedule as before may still have other problems.
void ScheduleKeeper::AdoptNextOrigin() {
  const uint64_t served = updater_->dispatcher().planner()->schedule().fingerprint();
  if (next_origin_ && next_origin_->fingerprint == served) origin_ = std::move(next_origin_);
}

absl::Status ScheduleKeeper::CheckKeepsToday(const ScheduleOrigin& served,
                                             const ScheduleOrigin& next) const {
  for (size_t i = 0; i < next.coverage.size(); ++i) {
    const FeedCoverage& old = served.coverage[i];
    const Date today = absl::ToCivilDay(clock_.Now(), old.zone());
    const std::optional<Date> lost = next.coverage[i].FirstDateLost(old, today);
    if (!lost) continue;
    return absl::FailedPreconditionError(
        absl::StrCat("feed \"", next.feeds[i].source(), "\": the new one does not cover ",
                     FormatDate(*lost), ", when the old one has ", old.CountRuns(*lost),
                     " runs, so it waits until it starts or the old one ends"));
  }
  return absl::OkStatus();
}

void ScheduleKeeper::Conclude(const ReloadResult& result, bool requested) {
  std::unique_lock lock(mutex_);
  AdoptNextOrigin();
  const bool news = requested || result.status() != state_.last_status;
  state_.in_progress = false;
  state_.last_time = clock_.Now();
  state_.last_status = result.status();
  metrics_.SetFeedProblems(CountProblems(*origin_));
  metrics_.CountReload(result);
  lock.unlock();
  LogReload(result, news);
}

std::shared_ptr<const ScheduleOrigin> ScheduleKeeper::OriginOf(const LoadedSchedule& loaded) const {
  return std::make_shared<const ScheduleOrigin>(
      ScheduleOrigin{loaded.schedule->fingerprint(), loaded.feeds,
                     FeedCoverage::Of(loaded.schedule->feed()), clock_.Now()});
}

}  // namespace hubline
