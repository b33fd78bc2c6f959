find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(Boost 1.74 CONFIG REQUIRED)
find_path(HUBLINE_LEAFLET leaflet.min.js PATHS /usr/share/javascript/leaflet REQUIRED)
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
hubline_folder(page PUBLIC hubline_config)
hubline_folder(http AS connect PUBLIC hubline_page hubline_service
  PRIVATE Boost::headers OpenSSL::SSL PkgConfig::libmicrohttpd)
target_compile_definitions(hubline_connect PRIVATE BOOST_BEAST_USE_STD_STRING_VIEW)
set_source_files_properties(http/http_connection.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB page_files CONFIGURE_DEPENDS page/static/*)
list(APPEND page_files ${HUBLINE_LEAFLET}/leaflet.css ${HUBLINE_LEAFLET}/leaflet.min.js)
find_file(HUBLINE_LEAFLET_LICENCE NAMES LICENSE copyright NO_DEFAULT_PATH REQUIRED
  PATHS ${HUBLINE_LEAFLET} ${HUBLINE_LEAFLET}/.. /usr/share/doc/libjs-leaflet)
configure_file(${HUBLINE_LEAFLET_LICENCE} leaflet_licence.txt COPYONLY)
list(APPEND page_files ${CMAKE_CURRENT_BINARY_DIR}/leaflet_licence.txt)
list(JOIN page_files "," joined_files)
add_custom_command(OUTPUT built_in_files.cc
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=built_in_files.cc -DFILES=${joined_files}
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${page_files} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake VERBATIM)
target_sources(hubline_page PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in_files.cc)

add_executable(hubline-server main.cc)
target_link_libraries(hubline-server PRIVATE hubline_api hubline_connect hubline_grpc)
