#include "core/realtime/valid_text.h"

#include "core/realtime/limits.h"
#include "core/text/printable.h"

namespace hubline {

std::string ValidText(std::string_view text) {
  text = text.substr(0, kLongestRealtimeText);
  return IsUtf8(text) ? std::string(text) : Printable(text);
}

}  // namespace hubline
