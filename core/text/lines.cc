#include "core/text/lines.h"

namespace hubline {
namespace {

std::string_view TakeLine(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  text.remove_prefix(BreakLength(text));
  return line;
}

}  // namespace

int64_t CountLineBreaks(std::string_view text) {
  int64_t count = 0;
  while (!text.empty()) {
    const size_t size = text.size();
    count += TakeLine(text).size() < size;
  }
  return count;
}

std::vector<std::string> SplitLines(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) lines.emplace_back(TakeLine(text));
  return lines;
}

}  // namespace hubline
