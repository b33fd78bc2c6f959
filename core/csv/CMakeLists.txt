hubline_library(hubline_csv
  SOURCES csv_reader.cc fields.cc
  PUBLIC hubline_timetable absl::status absl::statusor
  PRIVATE hubline_text absl::strings)
