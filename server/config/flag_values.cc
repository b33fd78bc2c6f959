#include "server/config/flag_values.h"

#include "core/base/read_file.h"
#include "server/base/byte_size.h"

namespace hubline {
namespace {

std::optional<Seconds> ParseSeconds(const std::string& text, Seconds least, Seconds most) {
  absl::Duration duration;
  if (!absl::ParseDuration(text, &duration) || duration < absl::Seconds(least) ||
      duration > absl::Seconds(most) || duration % absl::Seconds(1) != absl::ZeroDuration()) {
    return std::nullopt;
  }
  return static_cast<Seconds>(absl::ToInt64Seconds(duration));
}

std::string DescribeSeconds(Seconds least, Seconds most) {
  return absl::StrCat("a duration from ", FormatSeconds(least), " to ", FormatSeconds(most),
                      " in whole seconds, with a unit as in 90s or 1h");
}

}  // namespace

FlagValue DurationValue(Seconds& target, Seconds least, Seconds most) {
  return {"DURATION", DescribeSeconds(least, most), FormatSeconds(target),
          [=, &target](const std::string& text) {
            const std::optional<Seconds> seconds = ParseSeconds(text, least, most);
            target = seconds.value_or(target);
            return seconds.has_value();
          }};
}

FlagValue DurationOrAutoValue(std::optional<Seconds>& target, Seconds least, Seconds most) {
  return {"auto|DURATION", "auto or " + DescribeSeconds(least, most), "auto",
          [=, &target](const std::string& text) {
            target = ParseSeconds(text, least, most);
            return target.has_value() || text == "auto";
          }};
}

FlagValue SizeOrAutoValue(int64_t& target, int64_t automatic, const std::string& meaning) {
  constexpr int64_t kLeast = 1'000'000;
  target = automatic;
  return {"auto|SIZE", "auto or a size of 1MB or more, with a unit as in 4GB or 512MiB",
          absl::StrCat("auto, ", meaning, ": ", FormatByteSize(automatic)),
          [=, &target](const std::string& text) {
            target = text == "auto" ? automatic : ParseByteSize(text).value_or(0);
            return target >= kLeast;
          }};
}

FlagValue FileValue(std::string& target) {
  return {"FILE", "the name of a file", "", [&target](const std::string& text) {
            target = text;
            return !text.empty();
          }};
}

FlagValue NumberValue(const std::string& placeholder, double& target, double least, double most) {
  return {placeholder, absl::StrCat("a number from ", least, " to ", most), absl::StrCat(target),
          [=, &target](const std::string& text) {
            return absl::SimpleAtod(text, &target) && least <= target && target <= most;
          }};
}

FlagValue AddressValue(Address& target) {
  return {"HOST:PORT", "HOST:PORT with a port from 0 to 65535", target.ToString(),
          [&target](const std::string& text) {
            const std::optional<Address> address = ParseAddress(text);
            target = address.value_or(target);
            return address.has_value();
          }};
}

FlagValue AddressOrEmptyValue(std::optional<Address>& target) {
  return {"HOST:PORT", "empty, or HOST:PORT with a port from 0 to 65535",
          target ? target->ToString() : "", [&target](const std::string& text) {
            target = ParseAddress(text);
            return target.has_value() || text.empty();
          }};
}

FlagValue TimeValue(std::optional<absl::Time>& target) {
  return {"TIME", "an RFC 3339 time in the years 1980 to 2199, such as 2025-06-02T08:00:00+02:00",
          "", [&target](const std::string& text) {
            return absl::ParseTime(absl::RFC3339_full, text, &target.emplace(), nullptr) &&
                   Interval{kFirstPlausibleTime, kLastPlausibleTime}.Contains(
                       absl::ToUnixSeconds(*target));
          }};
}

FlagValue SizeValue(int64_t& target, int64_t least, int64_t most) {
  return {"SIZE",
          absl::StrCat("a size from ", FormatByteSize(least), " to ", FormatByteSize(most),
                       ", with a unit as in 8MB or 8MiB"),
          FormatByteSize(target), [=, &target](const std::string& text) {
            target = ParseByteSize(text).value_or(0);
            return least <= target && target <= most;
          }};
}

absl::StatusOr<Text> ReadFileOfFlag(const char* flag, const std::string& path) {
  constexpr size_t kLargestFile = 4 << 20;
  absl::StatusOr<std::string> bytes = ReadFile(path, kLargestFile);
  if (bytes.ok()) return DecodeText(*std::move(bytes));
  return absl::InvalidArgumentError(
      absl::StrCat(flag, " names a file that cannot be read: ", bytes.status().message()));
}

}  // namespace hubline
