#include "server/http/connect_call.h"

#include <array>
#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "server/http/json_codec.h"
#include "server/http/url_query.h"

namespace hubline {
namespace {

// Each message of a stream follows a byte of flags, and its length in four with the highest first.
constexpr size_t kEnvelopeBytes = 5;
constexpr char kEndOfStream = 2;

constexpr int kHttpOk = 200;
constexpr int kMethodNotAllowed = 405;
constexpr int kUnsupportedMediaType = 415;

// By status code.
constexpr std::array kHttpStatuses = {200, 499, 500, 400, 504, 404, 409, 403, 429,
                                      400, 409, 400, 501, 500, 503, 500, 401};

std::string ErrorJson(const absl::Status& error) {
  const std::string code = absl::IsCancelled(error)
                               ? "canceled"
                               : absl::AsciiStrToLower(absl::StatusCodeToString(error.code()));
  const std::string message(error.message());
  std::string json = absl::StrCat(R"({"code":")", code, R"(","message":)");
  AppendJsonString(IsUtf8(message) ? message : Printable(message), json);
  return json + "}";
}

// `envelope` starts with room for its head.
void SealEnvelope(char flags, std::string& envelope) {
  const size_t length = envelope.size() - kEnvelopeBytes;
  envelope[0] = flags;
  for (size_t i = 1; i < kEnvelopeBytes; ++i)
    envelope[i] = static_cast<char>(length >> 8 * (kEnvelopeBytes - 1 - i));
}

absl::StatusOr<std::string> OpenEnvelope(std::string body) {
  size_t length = 0;
  for (size_t i = 1; i < kEnvelopeBytes && i < body.size(); ++i)
    length = length << 8 | static_cast<unsigned char>(body[i]);
  if (body.size() != kEnvelopeBytes + length || body.front() != 0) {
    return absl::InvalidArgumentError(
        "the body must be one uncompressed message in Connect's envelope");
  }
  return std::move(body.erase(0, kEnvelopeBytes));
}

absl::Status CheckUncompressed(std::string_view encoding) {
  if (encoding.empty() || encoding == "identity") return absl::OkStatus();
  return absl::UnimplementedError("a request may not be compressed");
}

class ConnectExchange : public Exchange {
 public:
  ConnectExchange(const Gateway::Shape& method, const HttpCaller& caller, Quota& buffers)
      : method_(*method.descriptor),
        most_bytes_(method.most_request_bytes),
        caller_(caller),
        http_(caller.http),
        buffer_(buffers) {}

  // Refuses what is no call of this method at all, with a plain HTTP status.
  absl::Status Negotiate() {
    const bool may_get = !HasSideEffects(method_) && !method_.server_streaming();
    if (http_.method() != "POST" && !(http_.method() == "GET" && may_get)) {
      http_.AddHeader("Allow", may_get ? "GET, POST" : "POST");
      return Decline(kMethodNotAllowed, method_.name() + " takes a POST");
    }
    const std::string family = method_.server_streaming() ? "application/connect+" : "application/";
    if (http_.method() == "GET") {
      query_ = ParseUrlQuery(http_.query());
      content_type_ = family + query_.try_emplace("encoding", "json").first->second;
    } else {
      const std::string_view stated = http_.Header("Content-Type");
      content_type_ =
          absl::AsciiStrToLower(std::string(stated.substr(0, stated.find_first_of("; "))));
    }
    is_json_ = content_type_ == family + "json";
    if (is_json_ || content_type_ == family + "proto") return absl::OkStatus();
    return Decline(kUnsupportedMediaType, absl::StrCat(method_.name(), " takes the content-type ",
                                                       family, "json or ", family, "proto"));
  }

  absl::Status Receive() {
    RETURN_IF_ERROR(ReadTimeout());
    if (const std::string_view version = http_.Header("Connect-Protocol-Version");
        !version.empty() && version != "1") {
      return absl::InvalidArgumentError("connect-protocol-version must be 1");
    }
    if (http_.method() == "GET") return ReadQuery();
    const bool is_stream = method_.server_streaming();
    RETURN_IF_ERROR(CheckUncompressed(http_.Header("Content-Encoding")));
    RETURN_IF_ERROR(CheckUncompressed(http_.Header("Connect-Content-Encoding")));
    ASSIGN_OR_RETURN(request_,
                     http_.ReadBody(most_bytes_ + (is_stream ? kEnvelopeBytes : 0), buffer_));
    if (is_stream) {
      ASSIGN_OR_RETURN(request_, OpenEnvelope(std::move(request_)));
    }
    return absl::OkStatus();
  }

  const char* transport() const override { return "http"; }
  std::string_view path() const override { return http_.path(); }
  std::string_view authorization() const override { return http_.Header("Authorization"); }

  // A browser opens a connection for each call under way, so the address stands for the caller.
  size_t connection() const override { return caller_.address; }

  absl::Status CheckCaller() override {
    if (deadline_ && *deadline_ <= std::chrono::steady_clock::now()) {
      return absl::DeadlineExceededError("the deadline passed while the call waited");
    }
    return http_.HasPeerLeft() ? absl::CancelledError("the call was cancelled") : absl::OkStatus();
  }

  std::optional<int64_t> AwaitRequest(bool /*may_idle*/) override { return request_.size(); }

  absl::StatusOr<std::string> TakeRequest() override {
    buffer_.Release();
    if (!is_json_) return std::move(request_);
    return JsonToBinary(*method_.input_type(), std::exchange(request_, {}));
  }

  bool Send(const google::protobuf::Message& reply) override {
    std::string envelope = Encode(reply, kEnvelopeBytes);
    SealEnvelope(0, envelope);
    return CheckCaller().ok() && http_.SendPiece(content_type_, envelope, /*is_last=*/false);
  }

  void Finish(const absl::Status& status, const google::protobuf::Message* reply) override {
    caller_.seat.Wait();
    if (method_.server_streaming()) {
      std::string envelope(kEnvelopeBytes, '\0');
      envelope += status.ok() ? "{}" : absl::StrCat(R"({"error":)", ErrorJson(status), "}");
      SealEnvelope(kEndOfStream, envelope);
      http_.SendPiece(content_type_, envelope, /*is_last=*/true);
    } else if (reply != nullptr) {
      http_.Reply(kHttpOk, content_type_, Encode(*reply, 0));
    } else {
      ReplyWithError(http_, status);
    }
  }

 private:
  absl::Status Decline(int http_status, const std::string& reason) {
    absl::Status error = absl::InvalidArgumentError(reason);
    ReplyWithError(http_, error, http_status);
    return error;
  }

  absl::Status ReadTimeout() {
    constexpr size_t kMostDigits = 10;
    const std::string text(http_.Header("Connect-Timeout-Ms"));
    if (text.empty()) return absl::OkStatus();
    uint64_t milliseconds = 0;
    if (text.size() > kMostDigits || !absl::SimpleAtoi(text, &milliseconds)) {
      return absl::InvalidArgumentError("connect-timeout-ms must be a number of up to 10 digits");
    }
    deadline_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(milliseconds);
    return absl::OkStatus();
  }

  absl::Status ReadQuery() {
    if (!http_.query().empty() && !query_.contains("message")) {
      return absl::InvalidArgumentError("a GET takes its request as ?message=JSON");
    }
    RETURN_IF_ERROR(CheckUncompressed(query_["compression"]));
    if (query_["base64"] != "1") {
      request_ = query_["message"];
    } else if (!absl::WebSafeBase64Unescape(query_["message"], &request_)) {
      return absl::InvalidArgumentError("the message is not base64 for URLs");
    }
    return absl::OkStatus();
  }

  std::string Encode(const google::protobuf::Message& message, size_t room_before) const {
    std::string bytes(room_before, '\0');
    if (is_json_) {
      AppendJson(message, bytes);
    } else {
      message.AppendToString(&bytes);
    }
    return bytes;
  }

  const google::protobuf::MethodDescriptor& method_;
  const int64_t most_bytes_;
  const HttpCaller& caller_;
  HttpConnection& http_;
  Claim buffer_;
  std::map<std::string, std::string> query_;
  std::string content_type_;
  bool is_json_ = false;
  std::optional<Deadline> deadline_;
  std::string request_;
};

}  // namespace

// The whole request is read before the gateway sees it, so a slow sender holds no call's place.
void ServeConnectCall(const Gateway& gateway, const Gateway::Shape& method,
                      const HttpCaller& caller, Quota& buffers) {
  ConnectExchange exchange(method, caller, buffers);
  caller.http.AddHeader("Cache-Control", "no-store");
  absl::Status status = exchange.Negotiate();
  if (status.ok()) {
    status = gateway.CheckRole(method, exchange.authorization());
    if (status.ok()) status = exchange.Receive();
    if (!status.ok()) exchange.Finish(status, nullptr);
  }
  if (!status.ok()) return gateway.NoteRefusal(exchange.transport(), *method.descriptor, status);
  caller.seat.BecomeBusy();
  gateway.Serve(exchange);
}

void ReplyWithError(HttpConnection& http, const absl::Status& error, int http_status) {
  if (absl::IsUnauthenticated(error)) http.AddHeader("WWW-Authenticate", "Bearer");
  http.Reply(http_status != 0 ? http_status : kHttpStatuses.at(static_cast<size_t>(error.code())),
             "application/json", ErrorJson(error));
}

}  // namespace hubline
