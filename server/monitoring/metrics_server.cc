#include "server/monitoring/metrics_server.h"

#include <microhttpd.h>

#include <sstream>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "prometheus/text_serializer.h"

namespace hubline {
namespace {

constexpr unsigned kIdleConnectionSeconds = 5;

std::string MetricsPage(const MetricsServer::Collectors& collectors) {
  std::ostringstream page;
  for (const auto& collect : collectors) prometheus::TextSerializer().Serialize(page, collect());
  return std::move(page).str();
}

MHD_Result AnswerScrape(void* collectors, MHD_Connection* connection, const char* path,
                        const char* /*method*/, const char* /*version*/, const char* /*body*/,
                        size_t* /*body_size*/, void** /*state*/) {
  const bool found = std::string_view(path) == "/metrics";
  std::string page = found ? MetricsPage(*static_cast<MetricsServer::Collectors*>(collectors))
                           : "There is only /metrics.\n";
  MHD_Response* const response =
      MHD_create_response_from_buffer(page.size(), page.data(), MHD_RESPMEM_MUST_COPY);
  MHD_add_response_header(response, "Content-Type", "text/plain; version=0.0.4; charset=utf-8");
  const MHD_Result queued =
      MHD_queue_response(connection, found ? MHD_HTTP_OK : MHD_HTTP_NOT_FOUND, response);
  MHD_destroy_response(response);
  return queued;
}

}  // namespace

MetricsServer::MetricsServer(const Listener& listener, int most_connections, Collectors collectors)
    : address_(listener.address), collectors_(std::move(collectors)) {
  for (const int socket : listener.sockets) {
    MHD_Daemon* const daemon = MHD_start_daemon(
        MHD_USE_EPOLL_INTERNAL_THREAD | MHD_USE_ITC, 0, nullptr, nullptr, AnswerScrape,
        &collectors_, MHD_OPTION_LISTEN_SOCKET, socket, MHD_OPTION_CONNECTION_TIMEOUT,
        kIdleConnectionSeconds, MHD_OPTION_CONNECTION_LIMIT,
        static_cast<unsigned>(most_connections), MHD_OPTION_END);
    if (daemon == nullptr) throw std::runtime_error("cannot start the thread for metrics");
    daemons_.emplace_back(daemon, MHD_stop_daemon);
  }
}

}  // namespace hubline
