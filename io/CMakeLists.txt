find_package(CURL 7.85 REQUIRED GLOBAL)

hubline_folder(fetch PUBLIC hubline_base CURL::libcurl PRIVATE ZLIB::ZLIB)
target_compile_definitions(hubline_fetch PRIVATE HUBLINE_VERSION="${PROJECT_VERSION}")
hubline_folder(feeds PUBLIC hubline_fetch hubline_gtfs hubline_notices hubline_proto)
hubline_folder(realtime AS feed_message
  PUBLIC hubline_realtime protobuf::libprotobuf PRIVATE hubline_gtfs_realtime_proto)
