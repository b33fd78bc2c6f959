find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)
pkg_check_modules(libmicrohttpd REQUIRED IMPORTED_TARGET libmicrohttpd)
pkg_check_modules(libnats REQUIRED IMPORTED_TARGET GLOBAL libnats)
add_compile_definitions(HUBLINE_VERSION="${PROJECT_VERSION}")

hubline_folder(base AS server_base PUBLIC hubline_base spdlog::spdlog)
hubline_folder(security PUBLIC hubline_proto hubline_text PRIVATE OpenSSL::Crypto)
hubline_folder(monitoring PUBLIC hubline_dispatch hubline_proto hubline_server_base prometheus-cpp::core
  PRIVATE PkgConfig::libmicrohttpd ZLIB::ZLIB)
hubline_folder(config PUBLIC hubline_demo hubline_feeds hubline_monitoring hubline_security
  PRIVATE CLI11::CLI11 OpenSSL::Crypto)
hubline_folder(state/log PUBLIC hubline_base PRIVATE ZLIB::ZLIB)
hubline_folder(state/live PUBLIC hubline_config hubline_feed_message hubline_log hubline_records_proto)
hubline_folder(state/schedule PUBLIC hubline_live hubline_osm)
hubline_folder(state/replicas PUBLIC hubline_schedule PRIVATE PkgConfig::libnats)
hubline_folder(service PUBLIC hubline_config hubline_feed_message)
hubline_folder(api PUBLIC hubline_areas hubline_replicas hubline_service hubline_watch
  PRIVATE hubline_fares hubline_health_proto hubline_reflection_proto)
hubline_folder(grpc PUBLIC hubline_service PRIVATE absl::synchronization)

add_executable(hubline-server main.cc)
target_link_libraries(hubline-server PRIVATE hubline_api hubline_grpc)
