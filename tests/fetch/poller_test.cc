#include "io/fetch/poller.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <chrono>
#include <deque>
#include <future>
#include <thread>

#include "tests/support/http_server.h"
#include "tests/support/scratch_folder.h"

namespace hubline {
namespace {

// What a poller's callbacks were told, in order.
class Events {
 public:
  PollCallbacks Callbacks() {
    return {.on_body =
                [this](const std::string& body) {
                  if (body == "nonsense") return absl::InvalidArgumentError("not a feed");
                  Add(body);
                  return absl::OkStatus();
                },
            .on_unchanged = [this] { Add("unchanged"); },
            .on_failure = [this](const absl::Status& error) { Add(std::string(error.message())); }};
  }

  std::string Next() {
    std::unique_lock lock(mutex_);
    if (!added_.wait_for(lock, std::chrono::seconds(30), [&] { return !events_.empty(); })) {
      return "nothing happened";
    }
    std::string event = events_.front();
    events_.pop_front();
    return event;
  }

  bool empty() {
    const std::lock_guard lock(mutex_);
    return events_.empty();
  }

 private:
  void Add(const std::string& event) {
    const std::lock_guard lock(mutex_);
    events_.push_back(event);
    added_.notify_one();
  }

  std::mutex mutex_;
  std::condition_variable added_;
  std::deque<std::string> events_;
};

class Polling : public ::testing::Test {
 protected:
  // A poller that polls only when told to.
  void Start(const FetchOptions& fetch = {}) {
    const absl::Duration never = absl::InfiniteDuration();
    poller_.emplace(server_.Url(),
                    PollOptions{.interval = never, .first_wait = never, .fetch = fetch},
                    events_.Callbacks());
  }

  std::string PollOnce() {
    poller_->PollNow();
    return events_.Next();
  }

  HttpServer server_;
  Events events_;
  std::optional<Poller> poller_;
};

TEST_F(Polling, CountsEachKindOfFailureAndRecovers) {
  Start({.max_bytes = 100'000});
  EXPECT_FALSE(poller_->status().last_attempt);
  const std::string too_large = "the document is larger than the limit of 100000 bytes";
  const std::string html = "the document is an HTML page, not a feed";
  // NOLINTNEXTLINE(bugprone-string-constructor): it is meant to be large.
  const std::string bomb = Gzip(std::string(10'000'000, '\0'));
  ASSERT_LT(bomb.size(), 100'000);
  const std::vector<std::pair<HttpReply, std::string>> failures = {
      {{.status = 503}, "the server answered HTTP 503"},
      {{.body = "feed", .fault = HttpFault::kTruncate}, "the reply was cut short"},
      {{.fault = HttpFault::kHangUp}, "the server closed the connection without a reply"},
      {{.body = "\r\n<!DOCTYPE html><title>Log in</title>"}, html},
      {{.body = "\xEF\xBB\xBF<HTML>"}, html},
      {{.body = ""}, "the document is empty"},
      {{.status = 204}, "the document is empty"},
      {{.body = Gzip("")}, "the document is empty"},
      {{.body = std::string(200'000, 'x')}, too_large},
      {{.headers = {"Content-Encoding: gzip"}, .body = bomb}, too_large},
      {{.body = Gzip(bomb)}, too_large},
      {{.body = "nonsense"}, "not a feed"},
  };
  uint64_t count = 0;
  for (const auto& [reply, error] : failures) {
    server_.Serve(reply);
    EXPECT_EQ(PollOnce(), error);
    const PollStatus status = poller_->status();
    EXPECT_EQ(status.last_error.message(), error);
    EXPECT_EQ(status.consecutive_failures, ++count);
    EXPECT_TRUE(status.last_attempt);
    EXPECT_FALSE(status.last_success);
  }

  server_.ServeWithEtag("feed");
  EXPECT_EQ(PollOnce(), "feed");
  EXPECT_EQ(PollOnce(), "unchanged");
  const PollStatus status = poller_->status();
  EXPECT_TRUE(status.last_error.ok());
  EXPECT_TRUE(status.last_success);
  EXPECT_EQ(status.consecutive_failures, 0);
  EXPECT_EQ(status.failures, failures.size());
  EXPECT_EQ(status.accepted, 1);
  EXPECT_EQ(status.unchanged, 1);
}

TEST_F(Polling, TakesAFeedThatIsLabelledAsHtml) {
  server_.Serve({.headers = {"Content-Type: text/html"}, .body = "\n<\n\x03"});
  Start();
  EXPECT_EQ(PollOnce(), "\n<\n\x03");
}

TEST_F(Polling, NeverCallsARefusedBodyUnchanged) {
  Start();
  for (const char* body : {"nonsense", "", "<html>"}) {
    server_.ServeWithEtag(body);
    const std::string refusal = PollOnce();
    EXPECT_EQ(PollOnce(), refusal);
  }
  EXPECT_EQ(poller_->status().consecutive_failures, 6);
}

TEST_F(Polling, BacksOffFurtherUntilASuccess) {
  poller_.emplace(server_.Url(),
                  PollOptions{.interval = absl::Hours(1),
                              .max_backoff = absl::Hours(4),
                              .first_wait = absl::InfiniteDuration()},
                  events_.Callbacks());
  server_.Serve({.status = 429});
  for (const int hours : {1, 2, 4, 4}) {
    EXPECT_EQ(PollOnce(), "the server answered HTTP 429: too many requests");
    EXPECT_LE(poller_->status().backoff, absl::Hours(hours));
    EXPECT_GE(poller_->status().backoff, absl::Hours(hours) * 0.75);
  }
  server_.ServeWithEtag("feed");
  EXPECT_EQ(PollOnce(), "feed");
  EXPECT_EQ(PollOnce(), "unchanged");
  EXPECT_EQ(poller_->status().backoff, absl::ZeroDuration());
}

TEST_F(Polling, TriesAgainByItselfAfterAStall) {
  server_.Serve({.fault = HttpFault::kStall});
  const Poller poller(
      server_.Url(),
      {.interval = absl::Milliseconds(1), .fetch = {.timeout = absl::Milliseconds(20)}},
      events_.Callbacks());
  EXPECT_EQ(events_.Next(), "timed out after 20ms");
  EXPECT_EQ(events_.Next(), "timed out after 20ms");
}

TEST_F(Polling, AStalledSourceHoldsUpNoOtherAndStops) {
  server_.Serve({.body = "feed", .fault = HttpFault::kStallInBody});
  Start({.timeout = absl::InfiniteDuration()});
  poller_->PollNow();
  ASSERT_TRUE(server_.WaitForRequests(1));

  const ScratchFolder folder;
  Events events;
  const Poller other(folder.Write("feed", "feed"), {.interval = absl::Milliseconds(1)},
                     events.Callbacks());
  EXPECT_EQ(events.Next(), "feed");
  EXPECT_EQ(events.Next(), "unchanged");
  EXPECT_EQ(events.Next(), "unchanged");

  poller_.reset();
  EXPECT_TRUE(events_.empty());
}

TEST_F(Polling, ASlowConsumerGetsTheNewestBodyAndNoBacklog) {
  std::promise<void> release;
  PollCallbacks callbacks = events_.Callbacks();
  callbacks.on_body = [record = callbacks.on_body,
                       released = release.get_future().share()](const std::string& body) {
    absl::Status status = record(body);
    released.wait();
    return status;
  };
  server_.ServeWithEtag("first");
  poller_.emplace(server_.Url(), PollOptions{.interval = absl::Milliseconds(1)}, callbacks);
  EXPECT_EQ(events_.Next(), "first");
  for (const char* body : {"second", "third", "newest"}) {
    server_.ServeWithEtag(body);
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  EXPECT_EQ(server_.requests().size(), 1);
  release.set_value();
  EXPECT_EQ(events_.Next(), "newest");
  EXPECT_EQ(events_.Next(), "unchanged");
}

TEST(Backoff, DoublesUpToTheLimit) {
  const PollOptions options{.interval = absl::Seconds(10), .max_backoff = absl::Seconds(60)};
  EXPECT_EQ(Backoff(options, 1, 0), absl::Seconds(10));
  EXPECT_EQ(Backoff(options, 2, 0), absl::Seconds(20));
  EXPECT_EQ(Backoff(options, 3, 0), absl::Seconds(40));
  EXPECT_EQ(Backoff(options, 4, 0), absl::Seconds(60));
  EXPECT_EQ(Backoff(options, UINT64_MAX, 0), absl::Seconds(60));
  EXPECT_EQ(Backoff(options, 2, 0.5), absl::Seconds(17.5));
  EXPECT_EQ(Backoff(options, 9, 1), absl::Seconds(45));
  EXPECT_EQ(Backoff({.interval = absl::Hours(1)}, 9, 0), absl::Hours(1));
}

}  // namespace
}  // namespace hubline
