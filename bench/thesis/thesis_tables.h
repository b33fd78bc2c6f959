#pragma once

#include <span>
#include <string>

#include "bench/thesis/thesis_experiment.h"

namespace hubline {

// The like of the thesis's Tables 6.1 to 6.8, and three of our own, in Markdown.
std::string ThesisTables(std::span<const ThesisFigures> results);

}  // namespace hubline
