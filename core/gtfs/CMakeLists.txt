pkg_check_modules(libdeflate REQUIRED IMPORTED_TARGET GLOBAL libdeflate)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET GLOBAL libzip)

hubline_library(hubline_gtfs
  SOURCES archive.cc blocks.cc call_times.cc calls.cc date_sample.cc feed_report.cc file_names.cc
          folder_files.cc frequencies.cc hops.cc load_feed.cc merge_feeds.cc near_misses.cc
          pathways.cc routes.cc services.cc station_walks.cc stop_times.cc stops.cc table.cc
          table_opener.cc transfers.cc trips.cc zip_members.cc
  PUBLIC hubline_timetable absl::statusor
  PRIVATE hubline_csv hubline_text absl::cleanup absl::flat_hash_map
          absl::strings PkgConfig::libdeflate PkgConfig::libzip)
