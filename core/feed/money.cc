#include "core/feed/money.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "absl/strings/str_format.h"

namespace hubline {

int UsualDecimals(std::string_view currency) {
  constexpr std::array kWhole = {"BIF", "CLP", "DJF", "GNF", "ISK", "JPY", "KMF", "KRW",
                                 "PYG", "RWF", "UGX", "VND", "VUV", "XAF", "XOF", "XPF"};
  constexpr std::array kThousandths = {"BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND"};
  const auto is_it = [&](std::string_view code) { return code == currency; };
  if (std::ranges::any_of(kWhole, is_it)) return 0;
  return std::ranges::any_of(kThousandths, is_it) ? 3 : 2;
}

std::string FormatAmount(const Money& money) {
  const int64_t size = std::abs(money.micros);
  std::string text = absl::StrFormat("%s%d.%0*d", money.micros < 0 ? "-" : "",
                                     size / kMicrosPerUnit, kMicroDecimals, size % kMicrosPerUnit);
  const size_t usual_length = text.size() - kMicroDecimals + UsualDecimals(money.currency);
  while (text.size() > usual_length && text.back() == '0') text.pop_back();
  if (text.back() == '.') text.pop_back();
  return text;
}

}  // namespace hubline
