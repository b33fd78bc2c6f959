#pragma once

#include <string>

namespace hubline {

// UTF-8 text as it is saved in another encoding, by the C library's converter and so not by ICU.
std::string Encoded(std::string text, const std::string& encoding);

}  // namespace hubline
