// Evens out the ways in which one UTF-8 text can be spelled.
#pragma once

#include <string>
#include <string_view>

namespace hubline {

// For showing: with accents joined to their letters, which macOS parts, and with plain spaces.
std::string NormalizeName(std::string_view name);

// For comparing: without letter case, character widths or invisible characters, in any script.
std::string FoldForComparison(std::string_view text);

}  // namespace hubline
