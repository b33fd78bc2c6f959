#pragma once

#include <cstdint>

namespace hubline {

enum class VertexOrder : uint8_t { kSampled, kDegree };

// For extended labels. Basic ones always use INC-BU.
enum class IncrementalUpdate : uint8_t { kDagIncPll, kIncPll };

// The defaults are ours; the others are the thesis's.
struct DptlOptions {
  VertexOrder order = VertexOrder::kSampled;
  IncrementalUpdate incremental = IncrementalUpdate::kDagIncPll;
};

}  // namespace hubline
