hubline_test(replicas_test
  SOURCES balancer_test.cc cluster_test.cc daemons.cc group_fixture.cc ledger_test.cc
          replica_test.cc retry_test.cc shared_log_test.cc shared_schedule_test.cc ../server/server_fixture.cc
  LIBRARIES hubline_client hubline_server_process hubline_proto hubline_health_proto
            hubline_http_server hubline_replicas absl::cleanup absl::strings absl::time
            PkgConfig::libnats)
target_compile_definitions(replicas_test PRIVATE
  HUBLINE_DAEMONS="${PROJECT_SOURCE_DIR}/build/tools/daemons/usr/sbin")
