hubline_library(hubline_oracle
  SOURCES brute_force.cc check_journey.cc model.cc permitted.cc places.cc random_network.cc
          random_options.cc random_questions.cc random_updates.cc
          reported_delays.cc rule_tally.cc service_dates.cc
          ties.cc travel_times.cc walks.cc ground.cc random_streets.cc
  PUBLIC hubline_timetable absl::status absl::statusor absl::strings absl::time)
# Property tests ask it many thousands of questions, in debug builds too.
target_compile_options(hubline_oracle PRIVATE -O2)

hubline_test(oracle_test
  SOURCES brute_force_test.cc check_journey_test.cc model_test.cc random_network_test.cc
  LIBRARIES hubline_oracle hubline_journey)
