find_package(CLI11 CONFIG REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(libmicrohttpd REQUIRED IMPORTED_TARGET libmicrohttpd)

add_subdirectory(delay_log)
add_subdirectory(fetch)
add_subdirectory(realtime)
add_subdirectory(feeds)
add_subdirectory(live)
add_subdirectory(replicas)

hubline_library(hubline_memory
  SOURCES byte_size.cc usable_memory.cc
  PRIVATE absl::str_format absl::strings)

hubline_library(hubline_legs
  SOURCES api/legs.cc
  PUBLIC hubline_journey hubline_proto)

hubline_library(hubline_admission
  SOURCES base/quota.cc service/ticket.cc service/capacity.cc service/turns.cc
  PUBLIC hubline_journey absl::function_ref Threads::Threads)

hubline_library(hubline_lifecycle
  SOURCES lifecycle.cc
  PUBLIC hubline_dispatch absl::function_ref)

add_executable(hubline-server
  api/handlers.cc api/min_version.cc api/network.cc api/page_token.cc api/questions.cc
  api/replies.cc api/request_reader.cc api/requests.cc
  api/status_reply.cc api/watch_request.cc api/watches.cc
  service/health.cc service/methods.cc service/reflection.cc service/gateway.cc
  base/listener.cc header_flags.cc state_dir.cc live/open_log.cc security/keyring.cc
  live/polled_source.cc live/source_flags.cc live/source_keeper.cc live/updater.cc
  schedule/schedule_keeper.cc schedule/schedule_loader.cc schedule/schedule_log.cc
  monitoring/logging.cc monitoring/metrics.cc monitoring/metrics_server.cc
  monitoring/process_metrics.cc monitoring/state_metrics.cc
  security/access.cc security/security_flags.cc
  address.cc flag_parser.cc flag_sources.cc flag_values.cc flags.cc main.cc
  planner_flags.cc readiness.cc
  replicas/replica.cc replicas/replica_flags.cc replicas/roll_call.cc replicas/shared_schedule.cc
  grpc/acceptor.cc grpc/grpc_exchange.cc grpc/grpc_server.cc grpc/tls_credentials.cc)
target_link_libraries(hubline-server PRIVATE hubline_lifecycle hubline_shared_log)
target_compile_definitions(hubline-server PRIVATE HUBLINE_VERSION="${PROJECT_VERSION}")
target_link_libraries(hubline-server PRIVATE
  hubline_demo hubline_dispatch hubline_feed_message hubline_feeds hubline_legs hubline_live_state
  hubline_admission hubline_memory hubline_proto hubline_records_proto hubline_text hubline_watch
  hubline_health_proto hubline_reflection_proto OpenSSL::Crypto PkgConfig::libmicrohttpd ZLIB::ZLIB
  CLI11::CLI11 prometheus-cpp::core spdlog::spdlog absl::cleanup absl::flat_hash_map
  absl::function_ref absl::statusor absl::str_format absl::strings absl::synchronization absl::time)
