// Lines as any system ends them: \n, \r\n, \r, or \r\r\n in text converted for Windows twice.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace hubline {

// The length of the line break that `text` starts with. 0 if it is empty.
inline size_t BreakLength(std::string_view text) {
  if (text.starts_with("\r\n")) return 2;
  return text.starts_with("\r\r\n") ? 3 : std::min<size_t>(text.size(), 1);
}

int64_t CountLineBreaks(std::string_view text);

// Without their breaks. Blank ones are kept, so that positions give line numbers.
std::vector<std::string> SplitLines(std::string_view text);

}  // namespace hubline
