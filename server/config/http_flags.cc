#include "server/config/http_flags.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"

namespace hubline {
namespace {

FlagValue OriginValue(std::vector<std::string>& origins) {
  return {"ORIGIN", "* or an origin such as https://example.org, with no path", "",
          [&origins](const std::string& text) {
            const bool has_path = std::ranges::count(absl::StripSuffix(text, "/"), '/') > 2;
            origins.push_back(text == "*" ? text : OriginOf(text));
            return !origins.back().empty() && !has_path;
          }};
}

FlagValue TilesValue(std::string& url) {
  return {"URL", "an http(s) URL with {z}, {x} and {y}", "", [&url](const std::string& text) {
            url = text;
            const auto has = [&](const char* part) { return absl::StrContains(text, part); };
            return !OriginOf(text).empty() && has("{z}") && has("{x}") &&
                   (has("{y}") || has("{-y}"));
          }};
}

}  // namespace

void AddHttpFlags(CLI::App& app, HttpFlags& flags) {
  AddFlag(
      app, "--http_listen", AddressOrEmptyValue(flags.listen),
      "For the map page, and for calls in JSON. Port 0 picks a free one, and empty turns it off.");
  AddRepeated(app, "--http_origin", OriginValue(flags.origins),
              "Pages of this origin may make calls. With *, all may ask questions. Repeatable.");
  AddFlag(app, "--map_tiles", TilesValue(flags.map_tiles),
          "A base map for the page, such as https://tiles.example.org/{z}/{x}/{y}.png.\n"
          "Every visitor sees this URL.");
  AddText(app, "--map_credit", "TEXT", flags.map_credit,
          "Whom the page names for those tiles. Default: their host");
}

std::string OriginOf(const std::string& url) {
  const std::string lower = absl::AsciiStrToLower(url);
  const bool is_secure = lower.starts_with("https://");
  if (!is_secure && !lower.starts_with("http://")) return "";
  const size_t host_start = lower.find("//") + 2;
  const std::string origin = lower.substr(0, lower.find('/', host_start));
  const bool is_plain = origin.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.:[]{}",
                                                 host_start) == std::string::npos;
  if (origin.size() == host_start || !is_plain) return "";
  return std::string(absl::StripSuffix(origin, is_secure ? ":443" : ":80"));
}

}  // namespace hubline
