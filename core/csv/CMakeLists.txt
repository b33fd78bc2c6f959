hubline_library(hubline_csv
  SOURCES csv_reader.cc encoding.cc fields.cc
  PUBLIC hubline_timetable absl::status absl::statusor
  PRIVATE absl::strings)
