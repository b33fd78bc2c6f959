# Apart from the API, because it needs no gRPC.
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
set(outputs ${generated}/gtfs_realtime/v1/feed.pb.h ${generated}/gtfs_realtime/v1/feed.pb.cc)
file(MAKE_DIRECTORY ${generated})
add_custom_command(
  OUTPUT ${outputs}
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR}/proto --cpp_out=${generated}
          ${CMAKE_CURRENT_SOURCE_DIR}/v1/feed.proto
  DEPENDS v1/feed.proto
  VERBATIM)
add_library(hubline_gtfs_realtime_proto STATIC ${outputs})
target_compile_options(hubline_gtfs_realtime_proto PRIVATE -w)
target_include_directories(hubline_gtfs_realtime_proto SYSTEM PUBLIC ${generated})
target_link_libraries(hubline_gtfs_realtime_proto PUBLIC protobuf::libprotobuf)
