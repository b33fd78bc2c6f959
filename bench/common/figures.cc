#include "bench/common/figures.h"

#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace hubline {

std::string FormatFigure(double value) {
  if (!std::isfinite(value)) return "null";
  const bool whole = value >= 1000 || value == std::round(value);
  return whole ? absl::StrFormat("%.0f", value) : absl::StrFormat("%.3g", value);
}

void Figures::Add(std::string key, double value, std::string meaning) {
  figures_.push_back({std::move(key), value, std::move(meaning)});
}

std::string Figures::AsTable() const {
  std::string table;
  for (const Figure& figure : figures_) {
    absl::StrAppendFormat(&table, "%-24s %10s  %s\n", figure.key, FormatFigure(figure.value),
                          figure.meaning);
  }
  return table;
}

std::string Figures::AsJson() const {
  const auto member = [](std::string* out, const Figure& figure) {
    absl::StrAppendFormat(out, "  \"%s\": %s", figure.key, FormatFigure(figure.value));
  };
  return absl::StrCat("{\n", absl::StrJoin(figures_, ",\n", member), "\n}\n");
}

}  // namespace hubline
