#include "core/text/decode_text.h"

#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <set>
#include <span>
#include <utility>

#include "absl/strings/str_split.h"
#include "core/text/check_icu.h"

namespace hubline {
namespace {

constexpr std::string_view kByteOrderMark = "\uFEFF";

// An answer of ICU's detector, and the converter for it.
struct Charset {
  std::string_view detected;
  const char* converter;
};

constexpr auto kWideCharsets = std::to_array<Charset>({{"UTF-16LE", "UTF-16LE"},
                                                       {"UTF-16BE", "UTF-16BE"},
                                                       {"UTF-32LE", "UTF-32LE"},
                                                       {"UTF-32BE", "UTF-32BE"}});

// Those that keep ASCII as it is. The detector names an ISO set unless its sample has a character
// that only Windows has, so where the two barely differ, the commoner Windows set serves for both.
constexpr auto kCodePages = std::to_array<Charset>({
    {"ISO-8859-1", "windows-1252"},
    {"windows-1252", "windows-1252"},
    {"ISO-8859-2", "ISO-8859-2"},
    {"windows-1250", "windows-1250"},
    {"ISO-8859-5", "ISO-8859-5"},
    {"windows-1251", "windows-1251"},
    {"ISO-8859-6", "ISO-8859-6"},
    {"windows-1256", "windows-1256"},
    {"ISO-8859-7", "windows-1253"},
    {"windows-1253", "windows-1253"},
    {"ISO-8859-8-I", "windows-1255"},
    {"windows-1255", "windows-1255"},
    {"ISO-8859-9", "windows-1254"},
    {"windows-1254", "windows-1254"},
    {"KOI8-R", "KOI8-R"},
    {"Shift_JIS", "Shift_JIS"},
    {"EUC-JP", "EUC-JP"},
    {"EUC-KR", "windows-949"},
    {"GB18030", "GB18030"},
    {"Big5", "Big5"},
});

// The converter for ICU's best match among `charsets`, if its confidence is enough.
std::optional<std::string> Detect(std::string_view sample, std::span<const Charset> charsets,
                                  int least_confidence) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), sample.data(), static_cast<int32_t>(sample.size()), &status);
  CheckIcu(status);
  int32_t count = 0;  // Stays 0, with an error, if nothing matches.
  const UCharsetMatch** const matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (const UCharsetMatch* const match : std::span(matches, count)) {
    if (ucsdet_getConfidence(match, &status) < least_confidence) break;
    const std::string_view name = ucsdet_getName(match, &status);
    const auto charset = std::ranges::find(charsets, name, &Charset::detected);
    if (charset != charsets.end()) return charset->converter;
  }
  return std::nullopt;
}

bool IsAscii(std::string_view bytes) {
  return (std::accumulate(bytes.begin(), bytes.end(), char{0}, std::bit_or<char>()) & 0x80) == 0;
}

// Of a text's characters beyond ASCII.
struct Utf8Tally {
  int64_t sound = 0;
  int64_t stray = 0;
};

Utf8Tally TallyUtf8(std::string_view bytes) {
  Utf8Tally tally;
  if (IsAscii(bytes)) return tally;
  const char* const data = bytes.data();
  const int64_t size = std::ssize(bytes);
  for (int64_t position = 0; position < size;) {
    UChar32 code = 0;
    U8_NEXT(data, position, size, code);  // NOLINT(bugprone-inc-dec-in-conditions)
    tally.sound += code > 0x7F;
    tally.stray += code < 0;
  }
  return tally;
}

// Without its text. Nothing if the bytes are in a code page.
std::optional<Text> DetectUnicode(std::string_view bytes) {
  constexpr size_t kHeadBytes = 256;
  constexpr int kLikely = 50;
  if (auto wide = Detect(bytes.substr(0, kHeadBytes), kWideCharsets, kLikely)) {
    return Text{.encoding = *std::move(wide)};
  }
  // A code page seldom makes a sound sequence by chance, so a few stray bytes do not outvote them.
  const Utf8Tally tally = TallyUtf8(bytes);
  if (tally.stray > tally.sound && !bytes.starts_with(kByteOrderMark)) return std::nullopt;
  return Text{.encoding = "UTF-8", .has_stray_bytes = tally.stray > 0};
}

std::string DetectCodePage(std::string_view sample) {
  constexpr int kAboveNoEvidence = 11;  // ICU gives 10 to whatever the bytes do not rule out.
  return Detect(sample, kCodePages, kAboveNoEvidence).value_or("windows-1252");
}

// A piece at a time, since ICU counts in 32 bits and a table may have 4 GiB.
std::string ConvertToUtf8(std::string_view bytes, const std::string& encoding) {
  constexpr size_t kPieceBytes = size_t{1} << 20;
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer from(ucnv_open(encoding.c_str(), &status));
  const icu::LocalUConverterPointer to(ucnv_open("UTF-8", &status));
  CheckIcu(status);
  std::array<UChar, 1024> pivot;
  UChar* pivot_source = pivot.data();
  UChar* pivot_target = pivot.data();
  std::array<char, 1 << 14> buffer;
  std::string text;
  text.reserve(bytes.size());
  do {
    const std::string_view piece = bytes.substr(0, kPieceBytes);
    const char* source = piece.data();
    char* target = buffer.data();
    status = U_ZERO_ERROR;
    ucnv_convertEx(to.getAlias(), from.getAlias(), &target, buffer.data() + buffer.size(), &source,
                   piece.data() + piece.size(), pivot.data(), &pivot_source, &pivot_target,
                   pivot.data() + pivot.size(), /*reset=*/0,
                   /*flush=*/static_cast<UBool>(piece.size() == bytes.size()), &status);
    if (status != U_BUFFER_OVERFLOW_ERROR) CheckIcu(status);
    text.append(buffer.data(), target);
    bytes.remove_prefix(source - piece.data());
  } while (!bytes.empty() || status == U_BUFFER_OVERFLOW_ERROR);
  return text;
}

Text Decode(std::string& bytes, absl::FunctionRef<std::string()> sample) {
  std::optional<Text> text = DetectUnicode(bytes);
  if (!text) text = Text{.encoding = DetectCodePage(sample())};
  const bool is_sound = text->IsUtf8() && !text->has_stray_bytes;
  text->utf8 = is_sound ? std::move(bytes) : ConvertToUtf8(bytes, text->encoding);
  if (text->utf8.starts_with(kByteOrderMark)) text->utf8.erase(0, kByteOrderMark.size());
  return *std::move(text);
}

}  // namespace

Text DecodeText(std::string bytes) {
  return Decode(bytes, [&] { return CodePageSample(bytes); });
}

Text DecodeText(std::string bytes, absl::FunctionRef<std::string()> sample) {
  return Decode(bytes, sample);
}

std::string CodePageSample(std::string_view bytes) {
  constexpr size_t kSampleBytes = 4000;  // ICU reads 8,000, which leaves room for a second file.
  std::string sample;
  if (DetectUnicode(bytes)) return sample;
  std::set<absl::string_view> seen;
  const absl::string_view all(bytes.data(), bytes.size());
  for (const absl::string_view field : absl::StrSplit(all, absl::ByAnyChar(",;\"\t\r\n"))) {
    if (IsAscii({field.data(), field.size()}) || !seen.insert(field).second) continue;
    sample.append(field.data(), std::min(field.size(), kSampleBytes)).push_back(' ');
    if (sample.size() >= kSampleBytes) break;
  }
  return sample;
}

}  // namespace hubline
