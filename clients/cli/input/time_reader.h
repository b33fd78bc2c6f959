#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/cpp/client.h"

namespace hubline::cli {

// Reads times as people type them: RFC 3339, `now`, or H:MM[:SS] in the feed's zone with or without
// a date, `yesterday`, `today` or `tomorrow` before it. It asks the server for its clock and zone
// only if a time needs them, and then keeps them, so every `now` is the same instant.
class TimeReader {
 public:
  explicit TimeReader(Client client) : client_(std::move(client)) {}

  // A time of day alone lies on the local date of `anchor`, by default the server's now; its hours
  // may pass 24. A local time that a clock change skips or repeats is refused. `field` names the
  // flag or column in errors.
  absl::StatusOr<absl::Time> Read(const std::string& field, std::string_view text,
                                  std::optional<absl::Time> anchor = std::nullopt);

  // The end of the window that starts at `start`: the text of --until, or else an hour later.
  absl::StatusOr<absl::Time> ReadUntil(const std::optional<std::string>& text, absl::Time start) {
    return text ? Read("--until", *text, start) : start + absl::Hours(1);
  }

  // Like Read, and says on standard error if the feed has no service on that date. For
  // commands whose output would not show why it is empty.
  absl::StatusOr<absl::Time> ReadAndCheckDate(const std::string& field, std::string_view text);

 private:
  // Whole seconds, since the server would round a fraction up or down.
  absl::Time Now() const { return absl::FromUnixSeconds(status_.now().seconds()); }

  absl::Status FetchClock();
  absl::StatusOr<absl::TimeZone> FetchZone();

  Client client_;
  v1::GetStatusResponse status_;  // Has a schedule once FetchClock has succeeded.
};

}  // namespace hubline::cli
