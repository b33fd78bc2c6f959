hubline_library(hubline_realtime
  SOURCES closures.cc detour.cc feed_scope.cc find_run.cc intake.cc list_calls.cc live_sources.cc
          mark_update.cc match_update.cc place_calls.cc predict_calls.cc problem.cc service_date.cc
          settle.cc simulate.cc source_state.cc source_status.cc valid_text.cc
  PUBLIC hubline_timetable)
