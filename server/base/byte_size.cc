#include "server/base/byte_size.h"

#include <array>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"

namespace hubline {
namespace {

struct Unit {
  const char* name;
  double bytes;
};

// The decimal ones first, largest first: FormatByteSize takes the first that fits.
constexpr std::array<Unit, 9> kUnits = {{{"TB", 1e12},
                                         {"GB", 1e9},
                                         {"MB", 1e6},
                                         {"kB", 1e3},
                                         {"B", 1},
                                         {"KiB", 0x1p10},
                                         {"MiB", 0x1p20},
                                         {"GiB", 0x1p30},
                                         {"TiB", 0x1p40}}};

}  // namespace

std::optional<int64_t> ParseByteSize(std::string_view text) {
  const size_t end = text.find_first_not_of("0123456789.");
  double number = 0;
  if (end == std::string_view::npos ||
      !absl::SimpleAtod(std::string(text.substr(0, end)), &number)) {
    return std::nullopt;
  }
  const std::string name(text.substr(end));
  for (const Unit& unit : kUnits) {
    if (!absl::EqualsIgnoreCase(absl::StripAsciiWhitespace(name), unit.name)) continue;
    if (number * unit.bytes < 0x1p63) return std::llround(number * unit.bytes);
  }
  return std::nullopt;
}

std::string FormatByteSize(int64_t bytes) {
  for (const Unit& unit : kUnits) {
    const double number = static_cast<double>(bytes) / unit.bytes;
    if (number >= 1) return absl::StrFormat("%.4g%s", number, unit.name);
  }
  return "0B";
}

}  // namespace hubline
