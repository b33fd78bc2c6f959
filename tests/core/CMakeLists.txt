hubline_library(hubline_core_test_support
  SOURCES checked_planner.cc labels_must_serve.cc small_feed.cc
  PUBLIC hubline_oracle hubline_planner)

hubline_test(core_test
  SOURCES closures_property_test.cc engines_property_test.cc guide_test.cc interval_set_test.cc live_property_test.cc planner_test.cc
          real_feed_test.cc relabel_test.cc scenario_test.cc timetable_test.cc
  LIBRARIES hubline_core_test_support hubline_graph hubline_gtfs hubline_bench_common hubline_raptor hubline_sweep
            hubline_test_support)

hubline_test(questions_test
  SOURCES departures_test.cc list_property_test.cc list_test.cc long_journeys_property_test.cc long_journeys_test.cc matrix_test.cc
          options_property_test.cc options_test.cc paging_test.cc stop_directory_test.cc
          streets_property_test.cc
  LIBRARIES hubline_core_test_support hubline_network hubline_raptor hubline_watch)

# On its own, because ./dev test also runs it under ThreadSanitizer.
hubline_test(concurrency_test
  SOURCES concurrency_test.cc
  LIBRARIES hubline_core_test_support)

hubline_test(serving_test
  SOURCES dispatcher_test.cc memory_test.cc upkeep_test.cc
  LIBRARIES hubline_core_test_support hubline_demo hubline_dispatch hubline_raptor)

hubline_test(areas_test SOURCES areas_test.cc LIBRARIES hubline_areas hubline_demo hubline_planner)
