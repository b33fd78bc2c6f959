// Serves the map page, and carries the service's calls over HTTP. Each connection has a thread.
#pragma once

#include <atomic>
#include <chrono>
#include <optional>

#include "server/base/acceptor.h"
#include "server/base/listener.h"
#include "server/config/limit_flags.h"
#include "server/http/connect_call.h"
#include "server/http/origin_policy.h"
#include "server/page/page.h"

namespace hubline {

struct HttpOptions {
  HttpFlags flags;
  LimitFlags limits;
  TlsFiles tls;
  int most_waiting = 0;  // Of the connections with no call under way.
  int file_limit = 0;    // No connection is taken once this many files are open.
  std::chrono::seconds drain_time{};
};

class HttpServer {
 public:
  // `gateway` must outlive this.
  HttpServer(const Gateway& gateway, Listener listener, const HttpOptions& options);

  // As ~GrpcServer.
  ~HttpServer();

  const Address& address() const { return address_; }

  // For new connections.
  void RenewTls(const TlsFiles& files) { tls_ = MakeTlsContext(files); }

 private:
  void Take(int socket);
  void Tend(Lobby::Seat& seat);
  void Answer(const HttpCaller& caller);
  absl::Status AdmitCall(const HttpConnection& http,
                         const google::protobuf::MethodDescriptor& method) const;
  void ServeFile(HttpConnection& http, const PageFile& file) const;

  const Gateway& gateway_;
  const Address address_;
  const HttpOptions options_;
  const OriginPolicy origins_;
  const Page page_;
  std::atomic<TlsContext> tls_;

  // For the bodies that are arriving. They are apart, so that questions keep no update out.
  Quota question_buffers_;
  Quota update_buffers_;

  Lobby lobby_;
  std::optional<Acceptor> acceptor_;
};

}  // namespace hubline
