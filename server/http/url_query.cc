#include "server/http/url_query.h"

#include <microhttpd.h>

#include <algorithm>
#include <utility>

#include "absl/strings/str_split.h"

namespace hubline {

std::map<std::string, std::string> ParseUrlQuery(std::string_view query) {
  std::map<std::string, std::string> values;
  for (const absl::string_view part :
       absl::StrSplit(absl::string_view(query.data(), query.size()), '&')) {
    std::pair<std::string, std::string> entry = absl::StrSplit(part, absl::MaxSplits('=', 1));
    std::string& value = entry.second;
    std::ranges::replace(value, '+', ' ');
    value.resize(MHD_http_unescape(value.data()));
    values.insert(std::move(entry));
  }
  return values;
}

}  // namespace hubline
