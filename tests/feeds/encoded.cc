#include "tests/feeds/encoded.h"

#include <iconv.h>

#include <stdexcept>

namespace hubline {

std::string Encoded(std::string text, const std::string& encoding) {
  iconv_t converter = iconv_open(encoding.c_str(), "UTF-8");
  std::string bytes(4 * text.size() + 4, '\0');
  char* in = text.data();
  char* out = bytes.data();
  size_t in_left = text.size();
  size_t out_left = bytes.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) throw std::runtime_error("cannot write the text in " + encoding);
  bytes.resize(bytes.size() - out_left);
  return bytes;
}

}  // namespace hubline
