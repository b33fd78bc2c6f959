pkg_check_modules(icu-i18n REQUIRED IMPORTED_TARGET GLOBAL icu-i18n)
pkg_check_modules(icu-uc REQUIRED IMPORTED_TARGET GLOBAL icu-uc)

hubline_library(hubline_text
  SOURCES decode_text.cc lines.cc normalize.cc
  PUBLIC absl::function_ref
  PRIVATE absl::strings PkgConfig::icu-i18n PkgConfig::icu-uc)
