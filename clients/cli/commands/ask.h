// The kinds of journey question behind one call.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/itinerary.h"
#include "clients/cpp/client.h"

namespace hubline::cli {

enum class Kind : uint8_t {
  kEarliest,
  kPareto,
  kProfile,
  kArriveBy,
  kParetoArriveBy,
  kFullProfile,
};

struct Question {
  Kind kind = Kind::kEarliest;
  v1::Place from;
  v1::Place to;
  absl::Time time;
  v1::QueryOptions options;

  // Only for a profile.
  absl::Time until;
  int32_t page_size = 0;
  std::string page_token;
};

// What `route`, `watch` or, with `profile` set, that command asks.
absl::StatusOr<Question> QuestionOf(const Client& client, const JourneyFlags& flags, bool profile);

absl::StatusOr<Answer> Ask(const Client& client, const Question& question);

}  // namespace hubline::cli
