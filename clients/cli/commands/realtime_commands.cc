// `hubline realtime push` and `hubline realtime replay`.

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/realtime_text.h"
#include "clients/cli/input/input.h"
#include "clients/cli/input/message_input.h"
#include "clients/cli/input/time_reader.h"
#include "core/base/status_macros.h"
#include "core/feed/time.h"
#include "core/realtime/limits.h"
#include "io/realtime/feed_message.h"

namespace hubline::cli {
namespace {

absl::StatusOr<v1::PushRealtimeResponse> PushBytes(const Client& client, const RealtimeFlags& flags,
                                                   std::string bytes) {
  v1::PushRealtimeRequest request;
  request.set_source(flags.source);
  request.set_feed(flags.feed);
  request.set_feed_message(std::move(bytes));
  request.set_wait_for_labels(flags.wait);
  return client.PushRealtime(request);
}

struct RecordedFile {
  Time time = 0;
  std::string path;
};

struct Recording {
  std::vector<RecordedFile> files;  // By time.
  int64_t unusable = 0;
};

absl::StatusOr<std::vector<std::string>> ListMessageFiles(const std::string& folder) {
  std::vector<std::string> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const std::string path = entry->path().string();
    if (path.ends_with(".pb") || path.ends_with(".pb.gz")) paths.push_back(path);
  }
  if (error) return absl::InvalidArgumentError(error.message());
  if (paths.empty()) return absl::InvalidArgumentError("it has no file named *.pb or *.pb.gz");
  std::ranges::sort(paths);
  return paths;
}

absl::StatusOr<Time> ReadTimestamp(const std::string& path) {
  ASSIGN_OR_RETURN(const FeedMessage message, ReadMessage(path));
  const uint64_t timestamp = message.header.timestamp;
  if (std::cmp_less(timestamp, kFirstPlausibleTime) ||
      std::cmp_greater(timestamp, kLastPlausibleTime)) {
    return absl::InvalidArgumentError(
        absl::StrCat("its timestamp, ", timestamp, ", is not in the years 1980 to 2199"));
  }
  return static_cast<Time>(timestamp);
}

// Complains of each file that it cannot use, and leaves it out.
absl::StatusOr<Recording> ReadRecording(const std::string& folder) {
  const absl::StatusOr<std::vector<std::string>> paths = ListMessageFiles(folder);
  if (!paths.ok()) return At(folder, paths.status());
  ProgressLine progress;
  Recording recording;
  for (const std::string& path : *paths) {
    progress.Show("Reading " + ProgressBar(std::ssize(recording.files) + recording.unusable,
                                           std::ssize(*paths)));
    if (const absl::StatusOr<Time> time = ReadTimestamp(path); time.ok()) {
      recording.files.push_back({*time, path});
    } else {
      progress.Clear();
      Complain(MessageOf(At(path, time.status())));
      ++recording.unusable;
    }
  }
  if (recording.files.empty()) return At(folder, absl::InvalidArgumentError("no file is usable"));
  std::ranges::stable_sort(recording.files, {}, &RecordedFile::time);
  return recording;
}

// A server whose clock is far from the recording would drop its runs as finished, or match them to
// another day.
absl::Status CheckClockIsNear(const Client& client, const Recording& recording) {
  ASSIGN_OR_RETURN(const absl::Time now, TimeReader(client).Read("the time", "now"));
  const Time first = recording.files.front().time;
  const Interval near{first - kFinishedRunRetention,
                      recording.files.back().time + kFinishedRunRetention};
  if (near.Contains(absl::ToUnixSeconds(now))) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "the server's clock, ", FormatTime(absl::ToUnixSeconds(now), absl::UTCTimeZone()),
      ", is far from the recording; start the server with --now=",
      FormatTime(first, absl::UTCTimeZone())));
}

// A fast replay outruns the server's clock, which refuses messages from the future. Without a
// timestamp, a message counts as of its receipt.
absl::StatusOr<v1::PushRealtimeResponse> PushUnstamped(const Client& client,
                                                       const RealtimeFlags& flags,
                                                       const std::string& path) {
  ASSIGN_OR_RETURN(FeedMessage message, ReadMessage(path));
  message.header.timestamp = 0;
  return PushBytes(client, flags, EncodeFeedMessage(message));
}

struct ReplayTally {
  void Add(const v1::PushRealtimeResponse& reply) {
    const v1::RealtimeReport& report = reply.report();
    ++messages;
    ignored += reply.ignored() ? 1 : 0;
    total.set_matched_updates(total.matched_updates() + report.matched_updates());
    total.set_refused_updates(total.refused_updates() + report.refused_updates());
    total.set_repaired_updates(total.repaired_updates() + report.repaired_updates());
    for (const auto& entry : report.problem_counts()) {
      (*total.mutable_problem_counts())[entry.first] += entry.second;
    }
    version = reply.version();
  }

  void Print() const {
    PrintOutcome(absl::StrCat("Replayed ", Count(messages, "message"), " and accepted ",
                              DescribeMatches(total)),
                 version);
    if (ignored > 0) std::cout << "Ignored " << ignored << " that newer ones had overtaken.\n";
    if (total.problem_counts().empty()) return;
    std::cout << "Problems: " << DescribeProblemCounts(total) << ".\n";
  }

  int64_t messages = 0;
  int64_t ignored = 0;
  v1::RealtimeReport total;
  v1::TimetableVersion version;
};

// Shows the time left while it waits.
void AwaitTurn(absl::Time turn, absl::Time last_turn, const std::string& bar,
               ProgressLine& progress) {
  while (true) {
    const absl::Time now = absl::Now();
    const int64_t left = absl::ToInt64Seconds(std::max(last_turn - now, absl::ZeroDuration()));
    progress.Show(absl::StrCat("Replaying ", bar, ", ", FormatSeconds(left), " left"));
    if (now >= turn) return;
    absl::SleepFor(std::min(turn - now, absl::Milliseconds(250)));
  }
}

}  // namespace

absl::Status RunPush(const Client& client, const RealtimeFlags& flags) {
  absl::StatusOr<std::string> bytes = ReadMessageBytes(flags.path);
  if (!bytes.ok()) return At(InputName(flags.path), bytes.status());
  ASSIGN_OR_RETURN(const v1::PushRealtimeResponse reply,
                   PushBytes(client, flags, *std::move(bytes)));
  if (flags.json) return PrintJson(reply);
  std::cout << ProblemLines(reply.report(), "");
  PrintOutcome(reply.ignored()
                   ? "Ignored the message, which is older than what its source said since"
                   : "Accepted " + DescribeMatches(reply.report()),
               reply.version());
  PrintNoticeCounts(reply.report());
  return absl::OkStatus();
}

absl::Status RunReplay(const Client& client, const RealtimeFlags& flags) {
  ASSIGN_OR_RETURN(const Recording recording, ReadRecording(flags.path));
  RETURN_IF_ERROR(CheckClockIsNear(client, recording));

  const std::vector<RecordedFile>& files = recording.files;
  const absl::Time start = absl::Now();
  const auto turn_of = [&](const RecordedFile& file) {
    return start + absl::Seconds(file.time - files.front().time) / flags.speed;
  };
  ProgressLine progress;
  ReplayTally tally;
  for (const RecordedFile& file : files) {
    AwaitTurn(turn_of(file), turn_of(files.back()), ProgressBar(tally.messages, std::ssize(files)),
              progress);
    const absl::StatusOr<v1::PushRealtimeResponse> reply = PushUnstamped(client, flags, file.path);
    if (!reply.ok()) return At(file.path, reply.status());
    tally.Add(*reply);
  }
  progress.Clear();
  tally.Print();
  if (recording.unusable == 0) return absl::OkStatus();
  return absl::AbortedError(absl::StrCat("left out ", Count(recording.unusable, "unusable file")));
}

}  // namespace hubline::cli
