#include "io/fetch/gunzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "io/fetch/source.h"

namespace hubline {

bool IsGzip(std::string_view bytes) { return bytes.starts_with("\x1f\x8b"); }

absl::StatusOr<std::string> Gunzip(std::string_view bytes, uint64_t max_bytes,
                                   const std::stop_token& stop) {
  constexpr int kGzipWrapper = 16;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWrapper + MAX_WBITS) != Z_OK) {
    return absl::ResourceExhaustedError("there is no memory to undo gzip");
  }
  const absl::Cleanup end = [&] { inflateEnd(&stream); };

  std::string inflated;
  std::array<char, 1 << 16> chunk;
  while (!stop.stop_requested()) {
    const size_t offered = std::min(bytes.size(), chunk.size());
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    const int result = inflate(&stream, Z_NO_FLUSH);
    bytes.remove_prefix(offered - stream.avail_in);

    const size_t made = chunk.size() - stream.avail_out;
    if (inflated.size() + made > max_bytes) return TooLargeError(max_bytes);
    inflated.append(chunk.data(), made);

    if (result == Z_STREAM_END) {
      // Like gzip itself, this ignores zeros that pad the end.
      if (bytes.find_first_not_of('\0') == std::string_view::npos) return inflated;
      inflateReset(&stream);
    } else if (result == Z_BUF_ERROR) {
      return absl::DataLossError("the gzip data is cut short");
    } else if (result != Z_OK) {
      return absl::DataLossError(absl::StrCat("the gzip data is damaged: ",
                                              stream.msg != nullptr ? stream.msg : zError(result)));
    }
  }
  return StoppedError();
}

}  // namespace hubline
