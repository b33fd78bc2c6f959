#include "server/base/acceptor.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <utility>

#include "spdlog/spdlog.h"

namespace hubline {

Acceptor::Acceptor(std::vector<int> sockets, int file_limit, std::function<void(int)> take)
    : sockets_(std::move(sockets)),
      file_limit_(file_limit),
      take_(std::move(take)),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {}

Acceptor::~Acceptor() {
  thread_.request_stop();
  for (const int socket : sockets_) shutdown(socket, SHUT_RDWR);  // This wakes the thread.
  thread_.join();
  for (const int socket : sockets_) close(socket);
}

void Acceptor::Run(const std::stop_token& stop) {
  std::vector<pollfd> watched;
  watched.reserve(sockets_.size());
  for (const int socket : sockets_) watched.push_back({.fd = socket, .events = POLLIN});
  while (!stop.stop_requested()) {
    poll(watched.data(), watched.size(), /*timeout=*/1000);
    for (const pollfd& each : watched) {
      if ((each.revents & POLLIN) != 0) AcceptFrom(each.fd);
    }
  }
}

void Acceptor::AcceptFrom(int socket) {
  const int connection = accept4(socket, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
  if (connection < 0) {
    // Without a pause it would spin until a file is free.
    if (errno == EMFILE || errno == ENFILE)
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    return;
  }
  // A new file gets the lowest free number, so that tells how many are open.
  if (connection >= file_limit_) {
    close(connection);
    if (!std::exchange(full_, true))
      spdlog::warn("turning connections away: {} files are open", connection);
    return;
  }
  full_ = full_ && connection > file_limit_ / 2;
  const int on = 1;
  setsockopt(connection, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  take_(connection);
}

}  // namespace hubline
