// The files of static/ and Leaflet's, which the build turns into a source.
#pragma once

#include <span>
#include <string_view>

namespace hubline {

struct BuiltInFile {
  std::string_view name;
  std::string_view content;
};

std::span<const BuiltInFile> BuiltInFiles();

}  // namespace hubline
