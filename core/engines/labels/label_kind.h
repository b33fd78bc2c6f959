#pragma once

#include <cstdint>

namespace hubline {

enum class LabelKind : uint8_t {
  kExtended,  // Entries count rides: the thesis's E-SL.
  kBasic,     // Entries hold times alone: the thesis's SL.
};

}  // namespace hubline
