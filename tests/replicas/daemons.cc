#include "tests/replicas/daemons.h"

#include <arpa/inet.h>
#include <nats/nats.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <stdexcept>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "tests/server/eventually.h"

namespace hubline {

std::string FindDaemon(const std::string& name) {
  const char* const path = std::getenv("PATH");
  const std::vector<std::string> folders = absl::StrSplit(
      absl::StrCat(HUBLINE_DAEMONS, ":", path == nullptr ? "" : path, ":/usr/sbin"), ':');
  for (const std::string& folder : folders) {
    std::string program = absl::StrCat(folder, "/", name);
    if (access(program.c_str(), X_OK) == 0) return program;
  }
  return "";
}

// A socket that is bound and does not listen lets a server with SO_REUSEADDR have its port.
ReservedPort::ReservedPort() : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  sockaddr_in bound = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t length = sizeof bound;
  const int on = 1;
  if (bind(socket_, reinterpret_cast<sockaddr*>(&bound), length) != 0 ||
      setsockopt(socket_, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
      getsockname(socket_, reinterpret_cast<sockaddr*>(&bound), &length) != 0) {
    throw std::runtime_error("cannot reserve a port");
  }
  address_ = absl::StrCat("127.0.0.1:", ntohs(bound.sin_port));
}

ReservedPort::~ReservedPort() { close(socket_); }

Broker::Broker(int nodes, const std::string& settings) {
  std::string routes;
  for (int i = 0; i < nodes; ++i) {
    nodes_.push_back(std::make_unique<Node>());
    absl::StrAppend(&routes, "\"nats://", nodes_[i]->peers.address(), "\"\n");
  }
  for (int i = 0; i < nodes; ++i) {
    const Node& node = *nodes_[i];
    std::string text = absl::StrCat("server_name: n", i, "\nlisten: \"", node.clients.address(),
                                    "\"\n", settings, "\n");
    if (nodes > 1) {
      absl::StrAppend(&text, "cluster { name: test, listen: \"", node.peers.address(),
                      "\", routes: [\n", routes, "] }\n");
    }
    node.folder.Write("nats.conf", text);
    Start(i);
  }
}

std::string Broker::Urls(const std::string& secret) const {
  return absl::StrJoin(nodes_, ",", [&](std::string* out, const std::unique_ptr<Node>& node) {
    absl::StrAppend(out, "nats://", secret, node->clients.address());
  });
}

void Broker::Start(int node) {
  const std::filesystem::path& folder = nodes_[node]->folder.path();
  const std::vector<std::string> argv = {FindDaemon("nats-server"), "--jetstream",
                                         "--store_dir=" + (folder / "store").string(),
                                         "--config=" + (folder / "nats.conf").string()};
  ChildProcess& process = nodes_[node]->process.emplace(argv, "");
  const auto is_ready = [&] { return process.Err().find("Server is ready") != std::string::npos; };
  Eventually([&] { return is_ready() || process.HasExited(); });
  if (!is_ready()) throw std::runtime_error("the broker did not start:\n" + process.Err());
}

void Broker::Wipe(int node) { std::filesystem::remove_all(nodes_[node]->folder.path() / "store"); }

std::optional<StreamFacts> Broker::Facts() const {
  natsConnection* connection = nullptr;
  jsCtx* jetstream = nullptr;
  jsStreamInfo* info = nullptr;
  const absl::Cleanup destroy = [&] {
    jsStreamInfo_Destroy(info);
    jsCtx_Destroy(jetstream);
    natsConnection_Destroy(connection);
  };
  jsOptions options;
  jsOptions_Init(&options);
  options.Wait = 1000;
  if (natsConnection_ConnectTo(&connection, Urls().c_str()) != NATS_OK ||
      natsConnection_JetStream(&jetstream, connection, &options) != NATS_OK ||
      js_GetStreamInfo(&info, jetstream, "hubline", nullptr, nullptr) != NATS_OK) {
    return std::nullopt;
  }
  StreamFacts facts{.first = info->State.FirstSeq,
                    .bytes = info->State.Bytes,
                    .copies = info->Config->Replicas,
                    .settled = true};
  if (nodes_.size() == 1) return facts;
  const jsClusterInfo& cluster = *info->Cluster;
  if (cluster.Leader == nullptr || *cluster.Leader == '\0') return std::nullopt;
  facts.leader = cluster.Leader[1] - '0';
  facts.settled = cluster.ReplicasLen + 1 == std::ssize(nodes_);
  for (int i = 0; i < cluster.ReplicasLen; ++i) facts.settled &= cluster.Replicas[i]->Current;
  return facts;
}

Balancer::Balancer(const std::vector<std::string>& servers,
                   const std::vector<std::string>& metrics) {
  std::string text = absl::StrCat(R"(global
  maxconn 100
  nbthread 1
defaults
  mode http
  option redispatch 1
  timeout connect 2s
  timeout client 1m
  timeout server 1m
listen hubline
  balance roundrobin
  default-server proto h2 check inter 200ms fall 1 rise 1
  bind )",
                                  port_.address(), " proto h2\n");
  if (!metrics.empty()) {
    text += "  option httpchk GET /metrics\n  http-check expect rstring \"\\nhubline_ready 1\"\n";
  }
  for (size_t i = 0; i < servers.size(); ++i) {
    absl::StrAppend(&text, "  server r", i, " ", servers[i]);
    if (!metrics.empty()) {
      absl::StrAppend(&text, " check-proto h1 port ", metrics[i].substr(metrics[i].find(':') + 1));
    }
    text += "\n";
  }
  const std::vector<std::string> argv = {FindDaemon("haproxy"), "-db", "-f",
                                         folder_.Write("haproxy.cfg", text)};
  process_.emplace(argv, "");
}

}  // namespace hubline
