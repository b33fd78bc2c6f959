hubline_library(hubline_server_process
  SOURCES child_process.cc feed_files.cc run_program.cc scrape.cc server_process.cc snapshots.cc
  PUBLIC hubline_feed_message hubline_test_support absl::statusor absl::time
  PRIVATE absl::cleanup absl::strings PkgConfig::libzip)
target_compile_definitions(hubline_server_process PRIVATE
  HUBLINE_SERVER_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/hubline-server")
add_dependencies(hubline_server_process hubline-server)

hubline_test(server_test
  SOURCES delay_test.cc feeds_test.cc journey_test.cc legs_test.cc lifecycle_test.cc
          admission_test.cc fares_test.cc memory_test.cc process_test.cc reload_test.cc server_fixture.cc
          places_test.cc polling_test.cc push_test.cc state_test.cc streets_test.cc watch_test.cc
          notices_test.cc routes_test.cc
  LIBRARIES hubline_bench_common hubline_server_process hubline_proto hubline_health_proto hubline_reflection_proto
            hubline_log hubline_gtfs hubline_http_server hubline_api 
            hubline_planner absl::str_format absl::strings absl::time)
target_compile_definitions(server_test PRIVATE
  HUBLINE_TESTDATA="${CMAKE_CURRENT_SOURCE_DIR}/testdata")

hubline_test(json_codec_test SOURCES json_codec_test.cc LIBRARIES hubline_connect)
