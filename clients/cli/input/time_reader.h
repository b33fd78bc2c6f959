#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/cpp/client.h"
#include "core/feed/time.h"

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

  // Reads as above, and says on standard error if the feed has no service on that date. For
  // commands whose output would not show why it is empty.
  absl::StatusOr<absl::Time> ReadAndCheckDate(const std::string& field, std::string_view text);

 private:
  struct ServerClock {
    absl::Time now;
    std::string zone;
    std::string first_date;  // With service, as YYYYMMDD.
    std::string last_date;
  };

  absl::Status FetchClock();
  absl::StatusOr<absl::TimeZone> FetchZone();

  Client client_;
  std::optional<ServerClock> clock_;
};

}  // namespace hubline::cli
