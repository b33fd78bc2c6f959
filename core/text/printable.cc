#include "core/text/printable.h"

#include <unicode/utf8.h>

#include "absl/strings/escaping.h"
#include "absl/strings/str_format.h"

namespace hubline {
namespace {

struct Character {
  UChar32 code = 0;  // Negative for bytes that are not UTF-8.
  size_t bytes = 0;
};

// The text must not be empty.
Character FirstCharacter(std::string_view text) {
  Character first;
  // NOLINTNEXTLINE(bugprone-inc-dec-in-conditions): within the macro.
  U8_NEXT(reinterpret_cast<const uint8_t*>(text.data()), first.bytes, text.size(), first.code);
  return first;
}

bool IsControl(UChar32 code) { return code < 0x20 || (code >= 0x7F && code <= 0x9F); }

// Line and paragraph separators, and the marks that reorder the text after them.
bool IsLayoutControl(UChar32 code) {
  return (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

bool IsUtf8(std::string_view text) {
  for (Character first; !text.empty(); text.remove_prefix(first.bytes)) {
    first = FirstCharacter(text);
    if (first.code < 0) return false;
  }
  return true;
}

std::string Printable(std::string_view text) {
  std::string printable;
  while (!text.empty()) {
    const auto [code, bytes] = FirstCharacter(text);
    if (code < 0) {
      for (const unsigned char byte : text.substr(0, bytes))
        absl::StrAppendFormat(&printable, "\\x%02x", byte);
    } else if (IsControl(code)) {
      absl::StrAppendFormat(&printable, "\\x%02x", code);
    } else if (IsLayoutControl(code)) {
      absl::StrAppendFormat(&printable, "\\u%04x", code);
    } else {
      printable += text.substr(0, bytes);
    }
    text.remove_prefix(bytes);
  }
  return printable;
}

std::string Shorten(std::string_view text, size_t most_bytes) {
  if (text.size() <= most_bytes) return std::string(text);
  while (most_bytes > 0 && U8_IS_TRAIL(text[most_bytes])) --most_bytes;
  return std::string(text.substr(0, most_bytes)) + "...";
}

std::string Quote(std::string_view text) {
  constexpr size_t kLongest = 80;
  return '"' + absl::Utf8SafeCEscape(Shorten(text, kLongest)) + '"';
}

}  // namespace hubline
