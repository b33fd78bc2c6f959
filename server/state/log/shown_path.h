#pragma once

#include <filesystem>
#include <string>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace hubline {

// A path for a one-line message: quoted and escaped, but never cut short.
inline std::string ShownPath(const std::filesystem::path& path) {
  return absl::StrCat("\"", absl::Utf8SafeCEscape(path.string()), "\"");
}

}  // namespace hubline
