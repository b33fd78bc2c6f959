#include "server/http/http_server.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <exception>
#include <memory>
#include <string_view>
#include <system_error>
#include <thread>
#include <utility>

#include "spdlog/spdlog.h"

namespace hubline {
namespace {

size_t HashOfPeer(int socket) {
  sockaddr_storage peer = {};
  socklen_t size = sizeof peer;
  std::array<char, NI_MAXHOST> host = {};
  getpeername(socket, reinterpret_cast<sockaddr*>(&peer), &size);
  getnameinfo(reinterpret_cast<sockaddr*>(&peer), size, host.data(), host.size(), nullptr, 0,
              NI_NUMERICHOST);
  return std::hash<std::string_view>()(host.data());
}

// A peer that vanishes with no word would otherwise keep its watch until the journey is over.
void ProbeWhenSilent(int socket, Seconds keepalive) {
  constexpr int kProbes = 3;
  const auto set = [socket](int level, int option, int value) {
    setsockopt(socket, level, option, &value, sizeof value);
  };
  set(SOL_SOCKET, SO_KEEPALIVE, 1);
  set(IPPROTO_TCP, TCP_KEEPIDLE, keepalive);
  set(IPPROTO_TCP, TCP_KEEPINTVL, std::max(keepalive / kProbes, 1));
  set(IPPROTO_TCP, TCP_KEEPCNT, kProbes);
}

Quota BuffersFor(const LimitFlags& limits) {
  return {limits.memory / 4 + limits.message_bytes, "too many large requests are arriving"};
}

// A browser names no origin for an image or a script, but says that it is for another site.
std::string_view OriginOfCall(const HttpConnection& http) {
  const std::string_view site = http.Header("Sec-Fetch-Site");
  const std::string_view origin = http.Header("Origin");
  return origin.empty() && (site == "cross-site" || site == "same-site") ? "null" : origin;
}

// What a browser asks before it lets a page from elsewhere make a call.
void AnswerPreflight(HttpConnection& http) {
  constexpr int kNoContent = 204;
  http.AddHeader("Access-Control-Allow-Methods", "GET, POST");
  http.AddHeader("Access-Control-Allow-Headers", http.Header("Access-Control-Request-Headers"));
  http.AddHeader("Access-Control-Max-Age", "600");
  http.Reply(kNoContent, "", "");
}

}  // namespace

HttpServer::HttpServer(const Gateway& gateway, Listener listener, const HttpOptions& options)
    : gateway_(gateway),
      address_(std::move(listener.address)),
      options_(options),
      origins_(options.flags, /*has_tls=*/!options.tls.certificate.empty()),
      page_(options.flags),
      tls_(MakeTlsContext(options.tls)),
      question_buffers_(BuffersFor(options.limits)),
      update_buffers_(BuffersFor(options.limits)),
      lobby_(options.most_waiting) {
  acceptor_.emplace(std::move(listener.sockets), options.file_limit,
                    [this](int socket) { Take(socket); });
}

HttpServer::~HttpServer() {
  acceptor_.reset();
  lobby_.Close(options_.drain_time);
}

// Without a thread for it, the seat goes and closes the connection.
void HttpServer::Take(int socket) try {
  std::thread([this, seat = std::make_unique<Lobby::Seat>(lobby_, socket)] {
    Tend(*seat);
  }).detach();
} catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch)
}

void HttpServer::Tend(Lobby::Seat& seat) try {
  const LimitFlags& limits = options_.limits;
  ProbeWhenSilent(seat.socket(), limits.keepalive);
  Wire wire(seat.socket(), tls_);
  HttpConnection http(wire, std::chrono::seconds(limits.stall_time));
  const HttpCaller caller{http, seat, HashOfPeer(seat.socket())};
  for (Seconds idle_time = limits.stall_time; http.is_reusable(); idle_time = limits.keepalive) {
    const absl::Status head = http.ReadHead(std::chrono::seconds(idle_time));
    if (absl::IsCancelled(head)) return;
    seat.Wait();
    if (head.ok()) {
      Answer(caller);
    } else {
      ReplyWithError(http, head);
    }
  }
  wire.SayGoodbye();
} catch (const std::exception& error) {
  spdlog::error("an HTTP connection is given up: {}", error.what());
}

void HttpServer::Answer(const HttpCaller& caller) {
  constexpr int kNotFound = 404;
  HttpConnection& http = caller.http;
  const std::optional<Gateway::Shape> method = gateway_.Find(http.path());
  const auto refuse = [&](const absl::Status& reason, int http_status = 0) {
    ReplyWithError(http, reason, http_status);
    if (method) gateway_.NoteRefusal("http", *method->descriptor, reason);
  };
  const std::string_view origin = method ? OriginOfCall(http) : http.Header("Origin");
  http.AddHeader("Vary", "Origin");
  if (const absl::Status allowed = origins_.Check(http.Header("Host"), origin); !allowed.ok())
    return refuse(allowed);
  if (!origin.empty()) http.AddHeader("Access-Control-Allow-Origin", origin);
  if (http.method() == "OPTIONS") return AnswerPreflight(http);

  const PageFile* const file = page_.Find(http.path());
  if (file != nullptr && (http.method() == "GET" || http.method() == "HEAD"))
    return ServeFile(http, *file);
  if (!method)
    return refuse(absl::UnimplementedError("there is no such method or page"), kNotFound);
  if (const absl::Status admitted = AdmitCall(http, *method->descriptor); !admitted.ok())
    return refuse(admitted);
  ServeConnectCall(gateway_, *method, caller,
                   HasSideEffects(*method->descriptor) ? update_buffers_ : question_buffers_);
}

absl::Status HttpServer::AdmitCall(const HttpConnection& http,
                                   const google::protobuf::MethodDescriptor& method) const {
  if (method.client_streaming())
    return absl::UnimplementedError(method.name() +
                                    " takes a stream of requests, which needs gRPC");
  return HasSideEffects(method) ? origins_.CheckUpdate(http.Header("Host"), http.Header("Origin"))
                                : absl::OkStatus();
}

void HttpServer::ServeFile(HttpConnection& http, const PageFile& file) const {
  constexpr int kFound = 200;
  constexpr int kNotModified = 304;
  http.AddHeader("Cache-Control", "no-cache");
  http.AddHeader("ETag", file.tag);
  http.AddHeader("Content-Security-Policy", page_.security_policy());
  if (http.Header("If-None-Match") == file.tag) {
    http.Reply(kNotModified, "", "");
  } else {
    http.Reply(kFound, file.content_type, file.content);
  }
}

}  // namespace hubline
