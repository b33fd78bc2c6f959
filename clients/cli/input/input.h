#pragma once

#include <string>

#include "core/base/read_file.h"

namespace hubline::cli {

// How messages name a path of the command line.
inline std::string InputName(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

// All of a file, or of standard input for "-". The error does not name it.
inline absl::StatusOr<std::string> ReadInput(const std::string& path) {
  return path == "-" ? ReadToEnd(stdin) : ReadFile(path);
}

}  // namespace hubline::cli
