#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "core/feed/feed.h"
#include "core/network/name_match.h"

namespace hubline {

// Among names that fit equally, in this order.
enum class PlaceKind : uint8_t { kStop, kAddress, kLandmark, kStreet };

struct FoundPlace {
  PlaceKind kind = PlaceKind::kStop;
  NameFit fit;
  std::optional<double> meters;  // From the point asked about.

  // Of a stop, as in StopGroup.
  std::span<const StopIndex> stops;
  int64_t service = 0;

  // Of the other kinds. An address has no name, and a street has nothing else.
  Coordinates point;
  std::string_view name;
  std::string_view category;
  std::string_view house_number;
  std::string_view street;
  std::string_view locality;
};

}  // namespace hubline
