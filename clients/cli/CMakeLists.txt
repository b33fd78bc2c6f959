find_package(CLI11 CONFIG REQUIRED)

hubline_library(hubline_cli_commands
  SOURCES ask.cc batch_command.cc credential_flags.cc csv_input.cc delay_command.cc delay_probe.cc
          feed_text.cc input.cc
          itinerary.cc journey_commands.cc load_driver.cc loadtest_command.cc matrix_command.cc
          network_commands.cc options.cc output.cc place_reader.cc reach_command.cc
          realtime_commands.cc safe_text.cc source_text.cc status_commands.cc time_reader.cc
          validate_command.cc watch_command.cc
  PUBLIC hubline_client hubline_csv hubline_feeds hubline_text hubline_timetable absl::strings
  PRIVATE absl::str_format hubline_feed_message Threads::Threads)

# Up to eight sources make one unity group, so CLI11 is compiled once.
add_executable(hubline
  main.cc syntax/flag_types.cc syntax/network.cc syntax/operations.cc syntax/option_flags.cc
  syntax/program.cc syntax/questions.cc syntax/updates.cc)
target_link_libraries(hubline PRIVATE hubline_cli_commands CLI11::CLI11)
target_compile_definitions(hubline PRIVATE HUBLINE_VERSION="${PROJECT_VERSION}")
# Optimising the parser of the command line would add much to the build and nothing to the speed.
target_compile_options(hubline PRIVATE -O0)
