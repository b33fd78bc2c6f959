hubline_library(hubline_feed_message
  SOURCES decoded_size.cc feed_message.cc
  PUBLIC hubline_realtime absl::function_ref protobuf::libprotobuf
  PRIVATE hubline_gtfs_realtime_proto)
