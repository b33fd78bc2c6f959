// Exact amounts of money.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace hubline {

inline constexpr int kMicroDecimals = 6;
inline constexpr int64_t kMicrosPerUnit = 1'000'000;

// A price is smaller than this, either way, so that thousands of them add up without overflow.
inline constexpr int64_t kPriceLimitMicros = 1'000'000'000 * kMicrosPerUnit;

struct Money {
  std::string currency;  // Three capitals, as in ISO 4217.
  int64_t micros = 0;    // Negative for a discount.
};

// Those of ISO 4217: 2 for EUR, and 0 for JPY.
int UsualDecimals(std::string_view currency);

// With the currency's usual decimals, or as many more as it needs: "2.80".
std::string FormatAmount(const Money& money);

}  // namespace hubline
