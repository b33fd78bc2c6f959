// Turns the bytes of a file that a user wrote into UTF-8. ICU detects the encoding and converts it.
#pragma once

#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"

namespace hubline {

inline constexpr std::string_view kReplacementCharacter = "\uFFFD";

struct Text {
  bool IsUtf8() const { return encoding == "UTF-8"; }
  bool IsUnicode() const { return encoding.starts_with("UTF-"); }

  std::string utf8;      // Always valid, and without a byte order mark.
  std::string encoding;  // What the bytes were read as, such as UTF-8, UTF-16LE or windows-1254.
  bool has_stray_bytes = false;  // In UTF-8. They became kReplacementCharacter.
};

Text DecodeText(std::string bytes);

// The same for one of several files that must be read alike, since they share ids. `sample` gives
// the CodePageSample of them all, and is called only if these bytes are not Unicode.
Text DecodeText(std::string bytes, absl::FunctionRef<std::string()> sample);

// The part of a file that shows its code page: some of its fields that are not ASCII. ICU looks
// only at the start of a text, where column names and numbers would outweigh them. Empty if the
// file is Unicode.
std::string CodePageSample(std::string_view bytes);

}  // namespace hubline
