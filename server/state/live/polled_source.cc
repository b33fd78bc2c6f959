#include "server/state/live/polled_source.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "absl/time/clock.h"
#include "io/realtime/feed_message.h"
#include "server/monitoring/logging.h"
#include "spdlog/spdlog.h"

namespace hubline {
namespace {

constexpr int kRenewalsPerExpiry = 10;

// However short the expiry, a document of this age may just have had nothing new to say.
constexpr Seconds kFreshDocumentAge = 10 * kMinute;

PollOptions PollOptionsOf(const PolledSourceFlags& source, const RealtimeFlags& flags) {
  return {.interval = absl::Seconds(flags.interval),
          .fetch = {.headers = source.location.headers,
                    .timeout = absl::Seconds(flags.timeout),
                    .max_bytes = static_cast<uint64_t>(flags.max_bytes)}};
}

// Drops the quoted start of the reply, since an error page may echo the API key.
absl::Status WithoutQuotedBody(const PolledSourceFlags& source, const absl::Status& refusal) {
  const std::string& location = source.location.path_or_url;
  if (source.location.headers.empty() && WithoutSecrets(location) == location) return refusal;
  const absl::string_view message = refusal.message();
  return {refusal.code(), message.substr(0, message.find(kBeforeQuotedStart))};
}

}  // namespace

PolledSource::PolledSource(const PolledSourceFlags& source, const RealtimeFlags& flags,
                           Updater& updater)
    : source_(source),
      flags_(flags),
      updater_(updater),
      poller_(source.location.path_or_url, PollOptionsOf(source, flags), Callbacks()) {}

PollCallbacks PolledSource::Callbacks() {
  const auto on_body = [this](std::string body) {
    absl::Status taken = Take(std::move(body));
    if (taken.ok()) NotePoll(taken);
    return taken;
  };
  const auto on_unchanged = [this] { NotePoll(Renew()); };
  const auto on_failure = [this](const absl::Status& error) { NotePoll(error); };
  return {on_body, on_unchanged, on_failure};
}

absl::Status PolledSource::Take(std::string body) {
  const bool same_end = open_ended_ == poller_.is_open_ended();
  open_ended_ = poller_.is_open_ended();
  if (body == body_ && same_end) return Renew();
  absl::Status sent = Send(body);
  if (sent.ok()) body_ = std::move(body);
  return sent;
}

// Applies the last document again before it would expire, and after a reload, since the new
// schedule may have runs that the old one lacked.
absl::Status PolledSource::Renew() {
  const absl::Duration pause = absl::Seconds(flags_.expiry) / kRenewalsPerExpiry;
  const bool aged = flags_.expiry > 0 && absl::AbsDuration(absl::Now() - sent_at_) >= pause;
  const bool swapped = updater_.dispatcher().planner()->schedule().fingerprint() != sent_to_;
  return aged || swapped ? Send(body_) : absl::OkStatus();
}

absl::Status PolledSource::Send(const std::string& body) {
  const ApplyResult applied = updater_.TakeOwnMessage(
      source_.location.name, source_.feed, body, std::bind_front(&PolledSource::ChannelOf, this));
  if (!applied.ok()) return WithoutQuotedBody(source_, applied.status());
  sent_at_ = absl::Now();
  sent_to_ = applied->version.fingerprint;
  return absl::OkStatus();
}

// A source whose clock is hours behind is alive as long as its timestamps move on.
Channel PolledSource::ChannelOf(const FeedHeader& header, Time now) {
  const Time timestamp = TimestampOf(header, now);
  for (const SourceStatus& known : updater_.dispatcher().Sources()) {
    if (known.name == source_.location.name && timestamp > known.timestamp) advanced_at_ = now;
  }
  const bool stale = flags_.expiry > 0 && now - advanced_at_ > flags_.expiry &&
                     timestamp < now - std::max(flags_.expiry, kFreshDocumentAge);
  if (!std::exchange(stale_, stale) && stale) {
    spdlog::warn("source {}: its timestamp is {} old and does not move, so it counts as silent",
                 source_.location.name, FormatSeconds(now - timestamp));
  }
  if (stale) return Channel::kStalePoll;
  return open_ended_ ? Channel::kOpenEndedPoll : Channel::kPoll;
}

// A source that stays down is one warning, even if the wording of its errors varies.
void PolledSource::NotePoll(const absl::Status& result) {
  const bool news = std::exchange(last_result_, result).code() != result.code();
  if (!result.ok()) {
    spdlog::log(news ? spdlog::level::warn : spdlog::level::debug, "source {}: cannot use {}: {}",
                source_.location.name, source_.location.Shown(), ReasonOf(result));
  } else if (news) {
    spdlog::info("source {}: it works again", source_.location.name);
  }
}

}  // namespace hubline
