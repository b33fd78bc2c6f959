hubline_test(guard_test
  SOURCES operation_test.cc security_test.cc stream_slots_test.cc
  LIBRARIES hubline_client hubline_encoded hubline_reflection_proto hubline_server_process
            absl::cleanup absl::strings)
target_compile_definitions(guard_test PRIVATE
  HUBLINE_CLI_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/hubline")
add_dependencies(guard_test hubline)
