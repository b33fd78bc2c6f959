#include "core/text/normalize.h"

#include <unicode/normalizer2.h>
#include <unicode/uniset.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "core/text/check_icu.h"

namespace hubline {
namespace {

std::string Normalized(std::string_view text, const icu::Normalizer2& form) {
  const auto source =
      icu::UnicodeString::fromUTF8({text.data(), static_cast<int32_t>(text.size())});
  UErrorCode status = U_ZERO_ERROR;
  std::string normal;
  form.normalize(source, status).toUTF8String(normal);
  CheckIcu(status);
  return normal;
}

}  // namespace

std::string NormalizeName(std::string_view name) {
  if (std::ranges::all_of(name, absl::ascii_isascii)) return std::string(name);
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* const composer = icu::Normalizer2::getNFCInstance(status);
  CheckIcu(status);
  // NFC would also replace the variants of ideographs in which Japanese places are spelled.
  const icu::UnicodeSet alphabets(0, 0xF8FF);
  return absl::StrReplaceAll(Normalized(name, icu::FilteredNormalizer2(*composer, alphabets)),
                             {{"\u00A0", " "}});
}

std::string FoldForComparison(std::string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* const folder = icu::Normalizer2::getNFKCCasefoldInstance(status);
  CheckIcu(status);
  return Normalized(text, *folder);
}

}  // namespace hubline
