hubline_library(hubline_zip_bytes SOURCES zip_bytes.cc PRIVATE PkgConfig::libzip)
hubline_library(hubline_encoded SOURCES encoded.cc)

hubline_test(hubline_feeds_test
  SOURCES blocks_test.cc call_times_test.cc csv_reader_test.cc demo_city_test.cc encodings_test.cc
          file_forms_test.cc gtfs_rules_test.cc layouts_test.cc limits_test.cc load_feed_test.cc
          merge_feeds_test.cc pathways_test.cc real_feeds_test.cc small_feed.cc streets_test.cc
          display_fields_test.cc fit_stops_test.cc shapes_test.cc transfers_test.cc
  LIBRARIES hubline_bench_common hubline_csv hubline_demo hubline_encoded hubline_gtfs hubline_test_support hubline_text
            hubline_zip_bytes)

hubline_test(fares_test
  SOURCES fare_feed.cc fares_property_test.cc fares_v1_test.cc fares_v2_test.cc small_feed.cc
  LIBRARIES hubline_demo hubline_fares hubline_gtfs hubline_test_support)

hubline_fuzzer(feed SOURCES feed_fuzzer.cc
  LIBRARIES hubline_csv hubline_gtfs hubline_text hubline_zip_bytes)
