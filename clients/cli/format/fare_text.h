// A journey's fare as text for a person.
#pragma once

#include <string>

#include "hubline/v1/journey.pb.h"

namespace hubline::cli {

// The total and what makes it up, as printable lines. Empty for a walk, or with no fare tables.
std::string FareLines(const v1::Journey& journey);

}  // namespace hubline::cli
