hubline_folder(cpp AS client
  PUBLIC hubline_proto absl::statusor absl::time
  PRIVATE hubline_health_proto absl::strings Threads::Threads)

hubline_folder(cli/format AS cli_format PUBLIC hubline_client hubline_feeds)
hubline_folder(cli/input AS cli_input PUBLIC hubline_cli_format hubline_csv hubline_feed_message)
hubline_folder(cli/commands AS cli_commands PUBLIC hubline_cli_input)

# Up to eight sources make one unity group, so CLI11 is compiled once.
file(GLOB syntax CONFIGURE_DEPENDS cli/syntax/*.cc)
add_executable(hubline cli/main.cc ${syntax})
target_link_libraries(hubline PRIVATE hubline_cli_commands CLI11::CLI11)
target_compile_definitions(hubline PRIVATE HUBLINE_VERSION="${PROJECT_VERSION}")
# Optimising the parser of the command line would add much to the build and nothing to the speed.
target_compile_options(hubline PRIVATE -O0)
