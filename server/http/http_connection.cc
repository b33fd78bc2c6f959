#include "server/http/http_connection.h"

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <limits>
#include <optional>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace hubline {
namespace {

namespace http = boost::beast::http;
using BeastError = boost::beast::error_code;

constexpr uint32_t kMostHeadBytes = 32 << 10;
constexpr int64_t kMostUncountedBodyBytes = 16 << 10;
constexpr unsigned kHttp11 = 11;

// These two are the streams that Beast reads from and writes to, and so have its names.
struct WireReader {
  template <typename Buffers>
  size_t read_some(const Buffers& buffers, BeastError& error) {
    const boost::asio::mutable_buffer first = *boost::asio::buffer_sequence_begin(buffers);
    const size_t count = wire.Read({static_cast<char*>(first.data()), first.size()}, deadline);
    error = count > 0 ? BeastError() : BeastError(boost::asio::error::timed_out);
    return count;
  }

  template <typename Buffers>
  size_t read_some(const Buffers& buffers);

  Wire& wire;
  Deadline deadline;
};

struct TextWriter {
  template <typename Buffers>
  size_t write_some(const Buffers& buffers, BeastError& /*error*/) {
    return write_some(buffers);
  }

  template <typename Buffers>
  size_t write_some(const Buffers& buffers) {
    const size_t start = text.size();
    text.resize(start + boost::asio::buffer_size(buffers));
    return boost::asio::buffer_copy(boost::asio::buffer(text) + start, buffers);
  }

  std::string text;
};

using ReplyHead = http::response<http::empty_body>;

std::string TextOf(ReplyHead& head, const HttpHeaders& headers) {
  for (const auto& [name, value] : headers) head.insert(name, value);
  head.set("X-Content-Type-Options", "nosniff");
  TextWriter writer;
  http::response_serializer<http::empty_body> serializer(head);
  BeastError ignored;
  http::write_header(writer, serializer, ignored);
  return std::move(writer.text);
}

absl::Status CheckBodySize(uint64_t size, int64_t most) {
  if (std::cmp_less_equal(size, most)) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat("the request has over ", most, " bytes"));
}

}  // namespace

struct HttpConnection::Parser {
  // Of a request that could not be read, too.
  unsigned version() const {
    return request->is_header_done() ? request->get().version() : kHttp11;
  }
  bool IsFollowedByAnother() const { return request->is_done() && request->get().keep_alive(); }

  WireReader reader;
  boost::beast::flat_buffer buffer{2 * kMostHeadBytes};
  std::optional<http::request_parser<http::string_body>> request;
};

HttpConnection::HttpConnection(Wire& wire, std::chrono::seconds stall_time)
    : wire_(wire), stall_time_(stall_time), parser_(new Parser{{wire}}) {}

HttpConnection::~HttpConnection() = default;

absl::Status HttpConnection::ReadHead(std::chrono::seconds idle_time) {
  headers_.clear();
  has_sent_head_ = false;
  auto& request = parser_->request.emplace();
  request.header_limit(kMostHeadBytes);
  request.body_limit(std::numeric_limits<uint64_t>::max());  // ReadBody knows the real one.
  if (parser_->buffer.size() == 0 &&
      !wire_.AwaitInput(std::chrono::steady_clock::now() + idle_time)) {
    return absl::CancelledError();
  }
  parser_->reader.deadline = std::chrono::steady_clock::now() + stall_time_;
  BeastError error;
  http::read_header(parser_->reader, parser_->buffer, request, error);
  if (error == boost::asio::error::timed_out) return absl::CancelledError();
  // Beast would take the body of any other for the next request.
  const std::string_view encoding = Header("Transfer-Encoding");
  if (!encoding.empty() && !boost::beast::iequals(encoding, "chunked"))
    error = http::error::bad_transfer_encoding;
  if (!error) return absl::OkStatus();
  is_reusable_ = false;
  return absl::InvalidArgumentError("this port takes HTTP/1.1, and the request has: " +
                                    error.message());
}

std::string_view HttpConnection::method() const { return parser_->request->get().method_string(); }

std::string_view HttpConnection::path() const {
  const std::string_view target = parser_->request->get().target();
  return target.substr(0, target.find('?'));
}

std::string_view HttpConnection::query() const {
  const std::string_view target = parser_->request->get().target();
  return target.substr(std::min(path().size() + 1, target.size()));
}

std::string_view HttpConnection::Header(std::string_view name) const {
  return parser_->request->get()[name];
}

absl::StatusOr<std::string> HttpConnection::ReadBody(int64_t most_bytes, Claim& memory) {
  auto& request = *parser_->request;
  RETURN_IF_ERROR(CheckBodySize(request.content_length().value_or(0), most_bytes));
  if (!request.is_done() && boost::beast::iequals(Header("Expect"), "100-continue")) {
    Write("HTTP/1.1 100 Continue\r\n\r\n");
  }
  std::string& body = request.get().body();
  while (!request.is_done()) {
    BeastError error;
    http::read_some(parser_->reader, parser_->buffer, request, error);
    if (error == boost::asio::error::timed_out) {
      return absl::DeadlineExceededError("the caller stalled for the server's --stall_time");
    }
    if (error) return absl::InvalidArgumentError("the body cannot be read: " + error.message());
    RETURN_IF_ERROR(CheckBodySize(body.size(), most_bytes));
    if (std::ssize(body) <= kMostUncountedBodyBytes) continue;
    RETURN_IF_ERROR(memory.Resize(std::ssize(body)));
    parser_->buffer.reserve(kMostHeadBytes);  // Or it would read 512 bytes at a time.
  }
  return std::move(body);
}

bool HttpConnection::Reply(int status, std::string_view content_type, std::string_view body) {
  ReplyHead head;
  head.version(parser_->version());
  head.result(status);
  is_reusable_ = is_reusable_ && parser_->IsFollowedByAnother();
  head.keep_alive(is_reusable_);
  if (!content_type.empty()) {
    head.set(http::field::content_type, content_type);
    head.content_length(body.size());
  }
  std::string text = TextOf(head, headers_);
  if (method() != "HEAD") text += body;
  return Write(text);
}

// HTTP/1.0, which proxies still speak, has no chunks. There the end of the connection ends the
// body.
bool HttpConnection::SendPiece(std::string_view content_type, std::string_view piece,
                               bool is_last) {
  const bool has_chunks = parser_->version() >= kHttp11;
  TextWriter writer;
  if (!std::exchange(has_sent_head_, true)) {
    ReplyHead head(http::status::ok, parser_->version());
    is_reusable_ = is_reusable_ && has_chunks && parser_->IsFollowedByAnother();
    head.keep_alive(is_reusable_);
    head.chunked(has_chunks);
    head.set(http::field::content_type, content_type);
    head.set("X-Accel-Buffering", "no");  // Or nginx would hold back a watch's news.
    writer.text = TextOf(head, headers_);
  }
  if (!has_chunks) return Write(writer.text.append(piece));
  writer.write_some(http::make_chunk(boost::asio::buffer(piece)));
  if (is_last) writer.write_some(http::make_chunk_last());
  return Write(writer.text);
}

bool HttpConnection::Write(std::string_view bytes) {
  has_failed_ = has_failed_ || !wire_.Write(bytes, std::chrono::steady_clock::now() + stall_time_);
  return !has_failed_;
}

}  // namespace hubline
