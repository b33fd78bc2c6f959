hubline_test(cli_test
  SOURCES access_test.cc batch_test.cc cli_fixture.cc client_test.cc delay_test.cc fare_test.cc feed_test.cc journey_test.cc
          loadtest_test.cc matrix_test.cc network_test.cc places_test.cc plan_test.cc program_test.cc
          notices_test.cc realtime_test.cc routes_test.cc safe_text_test.cc
  LIBRARIES hubline_bench_common hubline_cli_commands hubline_http_server hubline_server_process)
target_compile_definitions(cli_test PRIVATE
  HUBLINE_CLI_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/hubline")
add_dependencies(cli_test hubline)
