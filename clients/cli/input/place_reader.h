#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "clients/cpp/client.h"

namespace hubline::cli {

// Reads LATITUDE,LONGITUDE, without checking their ranges.
std::optional<v1::Coordinates> ParsePoint(const std::string& text);

// A part of a name will do only where the output shows which stop it was taken for.
enum class Names : uint8_t { kWhole, kWholeOrPart };

// Reads places as people type them. It asks the server once about each stop. `field` names the flag
// or column in errors.
class PlaceReader {
 public:
  PlaceReader(Client client, Names names) : client_(std::move(client)), names_(names) {}

  // The id of the stop with this id, or else with this name. If several fit as well as each other,
  // the error lists them.
  absl::StatusOr<std::string> ReadStop(const std::string& field, const std::string& text);

  // Also a point, or a list such as "A=3m,B=90s". A stop with that very id wins over both.
  absl::StatusOr<v1::Place> Read(const std::string& field, const std::string& text);

 private:
  absl::StatusOr<std::string> FindId(const std::string& text);
  absl::StatusOr<std::string> FindName(const std::string& field, const std::string& text) const;

  Client client_;
  Names names_;
  std::map<std::string, std::string> ids_;  // By what was typed.
};

}  // namespace hubline::cli
