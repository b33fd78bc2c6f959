#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "clients/cpp/client.h"

namespace hubline::cli {

// Reads LATITUDE,LONGITUDE, without checking their ranges.
std::optional<v1::Coordinates> ParsePoint(const std::string& text);

// One printable line, with the ids or the point that mean this place and no other.
std::string DescribePlace(const v1::FoundPlace& place);

// A part of a name, or a guess at it, will do only where a person sees what it was taken for.
enum class Names : uint8_t { kWhole, kWholeOrPart };

// Reads places as people type them. It asks the server once about each stop. `field` names the flag
// or column in errors. Where it guesses, or takes a place of the map, it says so on standard error.
class PlaceReader {
 public:
  PlaceReader(Client client, Names names) : client_(std::move(client)), names_(names) {}

  // The id of the stop with this id, or else with this name or code. If several fit as well as each
  // other, the error lists them.
  absl::StatusOr<std::string> ReadStop(const std::string& field, const std::string& text);

  // Also stops of one name that lie together, a place of the map, a point, or a list such as
  // "A=3m,B=90s". A stop with that very id wins over them all.
  absl::StatusOr<v1::Place> Read(const std::string& field, const std::string& text);

 private:
  absl::StatusOr<std::string> FindId(const std::string& text);
  absl::StatusOr<std::string> FindName(const std::string& field, const std::string& text) const;
  absl::StatusOr<v1::Place> ReadNamed(const std::string& field, const std::string& text);
  absl::StatusOr<std::vector<v1::FoundPlace>> FindPlaces(const std::string& text) const;
  absl::StatusOr<v1::Place> Choose(const std::string& field, const std::string& text,
                                   const std::vector<v1::FoundPlace>& candidates) const;

  Client client_;
  Names names_;
  std::map<std::string, std::string> ids_;  // Both by what was typed.
  std::map<std::string, v1::Place> places_;
};

}  // namespace hubline::cli
