// The HTTP port and its map page, as the flags ask for them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/base/listener.h"
#include "server/config/flag_parser.h"

namespace hubline {

struct HttpFlags {
  std::optional<Address> listen;
  std::vector<std::string> origins;  // As browsers write them, or "*".
  std::string map_tiles;
  std::string map_credit;
};

void AddHttpFlags(CLI::App& app, HttpFlags& flags);

// "https://example.org" for "HTTPS://example.org:443/map". Empty unless it is http or https.
std::string OriginOf(const std::string& url);

}  // namespace hubline
