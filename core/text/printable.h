// Makes text from a feed, a file or a peer safe to put in a log or on a terminal.
#pragma once

#include <string>
#include <string_view>

namespace hubline {

bool IsUtf8(std::string_view text);

// One line that cannot steer a terminal. Control characters, direction overrides and bytes that are
// not UTF-8 are spelled out, as in \x1b.
std::string Printable(std::string_view text);

// At most `most_bytes` of the text, cut between characters, and "..." if there was more.
std::string Shorten(std::string_view text, size_t most_bytes);

// A value for a one-line message to name: quoted, escaped and cut short.
std::string Quote(std::string_view text);

}  // namespace hubline
