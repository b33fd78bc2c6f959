hubline_library(hubline_timetable
  SOURCES calendar.cc carry_over.cc check_feed.cc convoy.cc day_cache.cc day_editor.cc delays.cc
          feed_coverage.cc fingerprint.cc footpaths.cc interval_set.cc link_stops.cc live_run.cc
          modes.cc pattern_reports.cc printable.cc reported_times.cc routing_stops.cc run_mark.cc
          schedule.cc service_day.cc stop_links.cc stop_locator.cc time.cc timetable.cc
  PUBLIC absl::flat_hash_map absl::status absl::statusor absl::str_format absl::strings absl::time
         Threads::Threads)
