hubline_library(hubline_live_checks
  SOURCES live_checks.cc
  PUBLIC hubline_journey hubline_realtime)

hubline_test(realtime_test
  SOURCES checkpoint_test.cc feed_message_test.cc lifecycle_test.cc live_fixture.cc
          live_state_test.cc matching_test.cc notices_test.cc recorded_feeds_test.cc relationship_test.cc
          simulate_test.cc times_test.cc watch_test.cc
  LIBRARIES hubline_core_test_support hubline_demo hubline_dispatch hubline_feed_message
            hubline_gtfs hubline_live_checks hubline_live hubline_raptor hubline_test_support
            hubline_watch)
set_target_properties(realtime_test PROPERTIES UNITY_BUILD_BATCH_SIZE 0)

hubline_fuzzer(realtime
  SOURCES realtime_fuzzer.cc ../core/small_feed.cc
  LIBRARIES hubline_feed_message hubline_live_checks hubline_notices hubline_raptor)
