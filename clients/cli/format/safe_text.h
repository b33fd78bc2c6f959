// Feeds, files and servers supply text that must stay text wherever it is printed.
#pragma once

#include <string>
#include <string_view>

namespace hubline::cli {

// Printable, cut short if it is long, and in double quotes: a value for a message to name.
std::string Quoted(std::string_view text);

// Printable and quoted as CSV needs. What a spreadsheet would run gets a leading apostrophe.
std::string CsvField(std::string_view text);

// Printable, and quoted as JSON needs.
std::string JsonString(std::string_view text);

}  // namespace hubline::cli
