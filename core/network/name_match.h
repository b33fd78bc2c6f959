// How well a name fits what was asked for. docs/places.md has the rules.
#pragma once

#include <compare>
#include <cstdint>

namespace hubline {

// Best first. Case, accents, spaces and punctuation never count.
enum class NameMatch : uint8_t {
  kWhole,        // Also where no name was asked for.
  kCode,         // It is a stop's code.
  kStart,        // The name starts with it.
  kWordStarts,   // Each word asked for starts one of the name's, in any order.
  kAbbreviated,  // The same, but for abbreviations and ordinals.
  kParts,        // Each word asked for is somewhere in the name.
  kApproximate,  // It takes a typo, or leaves out what follows a comma.
};

// How much of a name the words asked for stand for.
enum class NameCover : uint8_t { kAll, kFirstWord, kSome };

// Less is better.
struct NameFit {
  NameMatch match = NameMatch::kWhole;
  int typos = 0;
  NameCover cover = NameCover::kAll;

  friend auto operator<=>(const NameFit&, const NameFit&) = default;
};

}  // namespace hubline
