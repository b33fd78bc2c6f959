// Builds the request for any kind of journey question, with its options, and sends it.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/itinerary.h"
#include "clients/cli/input/place_reader.h"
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

// A request with all but its times.
template <typename Request>
Request RequestOf(const Question& question) {
  Request request;
  *request.mutable_origin() = question.from;
  *request.mutable_destination() = question.to;
  *request.mutable_options() = question.options;
  return request;
}

absl::StatusOr<Answer> Ask(const Client& client, const Question& question);

// The server checks the ranges. `places` reads the stops that the flags name.
absl::StatusOr<v1::QueryOptions> ReadOptions(const OptionFlags& flags, PlaceReader& places);

}  // namespace hubline::cli
