// hubline-server: opens its ports, loads the feeds, replays the delay log, and serves until SIGINT
// or SIGTERM. SIGHUP reloads the feeds.

#include <pthread.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <exception>
#include <functional>
#include <future>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "server/api/methods.h"
#include "server/api/services.h"
#include "server/api/state_metrics.h"
#include "server/base/byte_size.h"
#include "server/base/usable_memory.h"
#include "server/config/flags.h"
#include "server/grpc/grpc_server.h"
#include "server/http/http_server.h"
#include "server/monitoring/logging.h"
#include "server/monitoring/metrics_server.h"
#include "server/monitoring/process_metrics.h"
#include "server/state/live/lifecycle.h"
#include "server/state/live/open_log.h"
#include "server/state/live/readiness.h"
#include "server/state/replicas/replica.h"
#include "server/state/schedule/schedule_keeper.h"
#include "spdlog/spdlog.h"

namespace hubline {
namespace {

constexpr int kExitBadFlag = 2;
constexpr absl::Duration kRefreshPeriod = absl::Seconds(2);

// An idle connection takes about 50 kB, which no other limit counts.
constexpr int kMostFiles = 8192;

// Make this before any thread: threads inherit the mask, so the signals reach only Await.
class Signals {
 public:
  Signals() {
    sigemptyset(&signals_);
    for (const int signal : {SIGHUP, SIGINT, SIGTERM}) sigaddset(&signals_, signal);
    pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  }

  // Negative if no signal comes in that time.
  int Await(absl::Duration time) const {
    const timespec limit = absl::ToTimespec(time);
    return sigtimedwait(&signals_, nullptr, &limit);
  }

 private:
  sigset_t signals_;
};

absl::Status CannotListen(const char* flag, const Address& address, const absl::Status& reason) {
  return absl::UnavailableError(
      absl::StrCat("cannot listen on ", address.ToString(), " (", flag, "): ", reason.message()));
}

class Server {
 public:
  explicit Server(Flags flags) : flags_(std::move(flags)), clock_(flags_.now) {
    const Binder api{parts_, gateway_};
    AddQuestionMethods(api);
    AddListMethod(api);
    AddTravelTimeMethods(api);
    AddWatchMethods(api);
    AddNetworkMethods(api);
    AddUpdateMethods(api);
    AddStatusMethod(api);
    AddHealthMethods(api);
    AddReflectionMethods(api);
  }
  ~Server() { StopListening(); }

  // Connections for calls may use three quarters of the file descriptors, and scrapes an eighth.
  absl::Status OpenPorts() {
    const int files = std::min(RaiseFileLimit(), kMostFiles);
    if (flags_.metrics_listen) {
      const absl::StatusOr<Listener> port = Listen(*flags_.metrics_listen);
      if (!port.ok())
        return CannotListen("--metrics_listen", *flags_.metrics_listen, port.status());
      // The state comes first: a balancer that checks hubline_ready reads only the page's start.
      metrics_server_.emplace(
          *port, files / 8,
          MetricsServer::Collectors{std::bind_front(ReadStateMetrics, parts_),
                                    std::bind_front(&Metrics::Collect, &metrics_),
                                    std::bind_front(ReadProcessMetrics, absl::Now())});
    }
    absl::StatusOr<Listener> port = Listen(flags_.listen);
    if (!port.ok()) return CannotListen("--listen", flags_.listen, port.status());
    grpc_server_.emplace(gateway_, *std::move(port),
                         GrpcOptions{.limits = flags_.limits,
                                     .tls = flags_.security.tls,
                                     .places = capacity_.CountPlaces(),
                                     .file_limit = files / 4 * 3,
                                     .drain_time = std::chrono::seconds(flags_.drain_time)});
    return flags_.http.listen ? OpenHttpPort(*flags_.http.listen, files) : absl::OkStatus();
  }

  absl::Status OpenHttpPort(const Address& address, int files) {
    absl::StatusOr<Listener> port = Listen(address);
    if (!port.ok()) return CannotListen("--http_listen", address, port.status());
    http_server_.emplace(gateway_, *std::move(port),
                         HttpOptions{.flags = flags_.http,
                                     .limits = flags_.limits,
                                     .tls = flags_.security.tls,
                                     .most_waiting = files / 8,
                                     .file_limit = files / 4 * 3,
                                     .drain_time = std::chrono::seconds(flags_.drain_time)});
    return absl::OkStatus();
  }

  // Runs on a thread of its own, while Refresh or StopListening may be called.
  absl::Status Load() {
    ASSIGN_OR_RETURN(std::unique_ptr<Dispatcher> dispatcher, keeper_.LoadFirst());
    const auto open_log = [this](StateMachine machine) {
      return flags_.replica.shared() ? replica_.OpenLog(std::move(machine))
                                     : OpenOwnLog(flags_.schedule.state_dir, machine);
    };
    RETURN_IF_ERROR(updater_.Open(*dispatcher, open_log));
    keeper_.StartReloading(updater_);
    if (flags_.replica.shared()) {
      replica_.Start();
    } else {
      sources_.Start();
    }
    lifecycle_.Serve(std::move(dispatcher));
    return absl::OkStatus();
  }

  // Runs every few seconds, and on SIGHUP with `requested`, which also reloads the feeds.
  void Refresh(bool requested) {
    if (keyring_.Refresh(requested)) {
      grpc_server_->RenewTls(keyring_.tls());
      if (http_server_) http_server_->RenewTls(keyring_.tls());
    }
    if (requested) keeper_.RequestReload();
    GiveBackFreedMemory();
  }

  // False if a reload is still under way.
  bool StopUpdating() {
    // The keeper stops first, as the replica may be waiting for a reload.
    const bool idle = keeper_.StopReloading();
    replica_.Stop();
    sources_.Stop();
    return idle;
  }

  void LogAddresses(spdlog::level::level_enum level) const {
    if (metrics_server_) {
      spdlog::log(level, "listening for scrapes on {}", metrics_server_->address().ToString());
    }
    if (http_server_) {
      const std::string address = http_server_->address().ToString();
      spdlog::log(level, "listening for HTTP on {}", address);
      spdlog::log(level, "the map page is at {}://{}/",
                  flags_.security.tls.certificate.empty() ? "http" : "https", address);
    }
    spdlog::log(level, "listening for gRPC on {}", grpc_server_->address().ToString());
  }

  void LogAccess() const {
    if (IsOnlyOnLoopback(flags_)) return;
    const AccessPolicy& access = flags_.security.access;
    if (access.has_tokens() && flags_.security.tls.certificate.empty()) {
      spdlog::warn("tokens cross the network in the clear, since there is no --tls_cert");
    }
    for (const Role role : {Role::kIngest, Role::kAdmin}) {
      if (access.IsOpen(role)) {
        spdlog::warn("{} calls are open to anyone who can connect", RoleName(role));
      } else if (!access.has_tokens()) {
        spdlog::info("{0} calls are closed; --token_file or --open_{0} opens them", RoleName(role));
      }
    }
  }

  // Gives balancers the time to send their calls elsewhere.
  void StepAside() {
    readiness_.Withdraw();
    absl::SleepFor(absl::Seconds(flags_.drain_delay));
  }

  void StopListening() {
    lifecycle_.Stop();
    std::thread http_drain([this] { http_server_.reset(); });
    grpc_server_.reset();
    http_drain.join();
    metrics_server_.reset();
  }

 private:
  // Each member may refer to those declared before it.
  const Flags flags_;
  const ServerClock clock_;
  Metrics metrics_{ApiServices(), flags_.realtime.Names()};
  Lifecycle lifecycle_;
  Quota memory_{
      flags_.limits.memory,
      "its --call_memory of " + FormatByteSize(flags_.limits.memory) + " has no room for this"};
  Capacity capacity_{flags_.limits, memory_};
  Keyring keyring_{flags_.security};
  Updater updater_{clock_, memory_, metrics_};
  ScheduleKeeper keeper_{flags_.schedule, clock_, metrics_};
  SourceKeeper sources_{flags_.realtime, flags_.schedule.demo.seed, clock_, updater_};
  Replica replica_{flags_.replica, flags_.schedule.planner, lifecycle_, updater_, keeper_,
                   sources_};
  Readiness readiness_{flags_.ready_when, lifecycle_, sources_};
  const ServerParts parts_{flags_.limits, clock_,  metrics_, lifecycle_, capacity_, keyring_,
                           updater_,      keeper_, sources_, replica_,   readiness_};
  Gateway gateway_{capacity_, keyring_, metrics_, flags_.request_log};
  std::optional<MetricsServer> metrics_server_;
  std::optional<GrpcServer> grpc_server_;
  std::optional<HttpServer> http_server_;
};

absl::Status Serve(const Flags& flags) {
  const Signals signals;
  Server server(flags);
  RETURN_IF_ERROR(server.OpenPorts());
  // Not at info level yet: if the feed is bad, the error is to be the only line.
  server.LogAddresses(spdlog::level::debug);

  std::future<absl::Status> loading = std::async(std::launch::async, &Server::Load, &server);
  while (loading.wait_for(std::chrono::seconds(0)) != std::future_status::ready) {
    const int signal = signals.Await(absl::Milliseconds(20));
    if (signal == SIGHUP) server.Refresh(/*requested=*/true);
    if (signal == SIGHUP || signal < 0) continue;
    spdlog::info("shutting down before the feed has loaded");
    server.StopListening();
    std::_Exit(EXIT_SUCCESS);  // A load cannot be interrupted, and has nothing to save.
  }
  RETURN_IF_ERROR(loading.get());
  server.LogAccess();
  server.LogAddresses(spdlog::level::info);

  for (int signal = 0; (signal = signals.Await(kRefreshPeriod)) < 0 || signal == SIGHUP;) {
    server.Refresh(/*requested=*/signal == SIGHUP);
  }
  spdlog::info("shutting down");
  server.StepAside();
  server.StopListening();
  if (!server.StopUpdating()) std::_Exit(EXIT_SUCCESS);  // As for the first load.
  return absl::OkStatus();
}

int Fail(int exit_code, const std::string& reason) {
  std::fprintf(stderr, "hubline-server: %s\n", Printable(reason).c_str());
  return exit_code;
}

int Main(const std::vector<std::string>& arguments) {
  const absl::StatusOr<Flags> flags = ParseFlags(arguments);
  if (!flags.ok()) {
    return Fail(kExitBadFlag, absl::StrCat(flags.status().message(), " (see --help)"));
  }
  if (!flags->text_to_print.empty()) {
    std::fputs(flags->text_to_print.c_str(), stdout);
    return EXIT_SUCCESS;
  }
  std::signal(SIGPIPE, SIG_IGN);  // A reader of the log that goes away must not end the server.
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then fails a write, as a full disk does.
  LimitFreedMemory();
  StartLogging(flags->log_level, flags->log_format);
  const absl::Status served = Serve(*flags);
  if (served.ok()) return EXIT_SUCCESS;
  const std::string reason(served.message());
  if (flags->log_format == LogFormat::kText) return Fail(EXIT_FAILURE, reason);
  spdlog::error("{}", reason);
  return EXIT_FAILURE;
}

}  // namespace
}  // namespace hubline

int main(int argc, char** argv) {
  try {
    return hubline::Main({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    return hubline::Fail(EXIT_FAILURE, error.what());
  }
}
