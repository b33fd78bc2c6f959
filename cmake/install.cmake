# What `cmake --install` puts in place, and the Debian packages that `cpack` makes of it.
#
#   programs      hubline-server and hubline
#   development   the libraries, their headers and the package for find_package(hubline)
#   service       the systemd unit and its flags; only in the .deb, since they name fixed paths

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(headers ${CMAKE_INSTALL_INCLUDEDIR}/hubline)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/hubline)

# Installs hubline_PART as hubline::PART, and the libraries that it stands on.
function(hubline_install_part part)
  add_library(hubline::${part} ALIAS hubline_${part})
  set_target_properties(hubline_${part} PROPERTIES EXPORT_NAME ${part})
  target_compile_features(hubline_${part} INTERFACE cxx_std_20)
  install(TARGETS hubline_${part} ${ARGN} EXPORT ${part}
          ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/hubline COMPONENT development
          INCLUDES DESTINATION ${headers})
  install(EXPORT ${part} NAMESPACE hubline:: DESTINATION ${package} FILE hubline-${part}.cmake
          COMPONENT development)
endfunction()

function(hubline_install_headers folder destination)
  install(DIRECTORY ${folder}/ DESTINATION ${headers}/${destination} COMPONENT development
          FILES_MATCHING PATTERN *.h)
endfunction()

# Installs these headers of the project, and all that they include.
function(hubline_install_with_includes)
  set(waiting ${ARGN})
  while(waiting)
    list(POP_FRONT waiting header)
    list(APPEND done ${header})
    cmake_path(GET header PARENT_PATH folder)
    install(FILES ${header} DESTINATION ${headers}/${folder} COMPONENT development)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
    file(STRINGS ${header} included REGEX "^#include \"core/")
    list(TRANSFORM included REPLACE ".*\"(.*)\".*" "\\1")
    list(APPEND waiting ${included})
    list(REMOVE_ITEM waiting ${done})
  endwhile()
endfunction()

get_property(core_libraries DIRECTORY core PROPERTY BUILDSYSTEM_TARGETS)
add_library(hubline_core INTERFACE)
target_link_libraries(hubline_core INTERFACE ${core_libraries})
hubline_install_part(core ${core_libraries})
hubline_install_with_includes(core/demo/demo_city.h core/gtfs/load_feed.h core/osm/read_streets.h
                              core/planner/planner.h)

configure_package_config_file(cmake/hubline-config.cmake.in hubline-config.cmake
                              INSTALL_DESTINATION ${package})
write_basic_package_version_file(hubline-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/hubline-config.cmake
              ${PROJECT_BINARY_DIR}/hubline-config-version.cmake
        DESTINATION ${package} COMPONENT development)

if(HUBLINE_CORE_ONLY)
  return()
endif()

hubline_install_part(client hubline_proto hubline_health_proto)
hubline_install_headers(clients/cpp clients/cpp)
hubline_install_headers(${PROJECT_BINARY_DIR}/proto/generated/hubline/v1 hubline/v1)
install(DIRECTORY proto/hubline/v1 DESTINATION ${CMAKE_INSTALL_DATADIR}/hubline/proto/hubline
        COMPONENT development)

install(TARGETS hubline-server hubline COMPONENT programs)

install(FILES deploy/debian/hubline.service DESTINATION lib/systemd/system
        COMPONENT service EXCLUDE_FROM_ALL)
install(FILES deploy/debian/server.flags DESTINATION /etc/hubline
        COMPONENT service EXCLUDE_FROM_ALL)
install(FILES deploy/monitoring/alerts.yml deploy/monitoring/dashboard.json
        DESTINATION ${CMAKE_INSTALL_DATADIR}/hubline COMPONENT service EXCLUDE_FROM_ALL)
install(FILES CHANGELOG.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT service EXCLUDE_FROM_ALL)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT service EXCLUDE_FROM_ALL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Hubline project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Public-transit journey planner that stays exact under delays")
set(CPACK_STRIP_FILES ON)
set(CPACK_COMPONENTS_ALL programs service development)
set(CPACK_COMPONENT_PROGRAMS_GROUP server)
set(CPACK_COMPONENT_SERVICE_GROUP server)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_SERVER_PACKAGE_NAME hubline)
set(CPACK_DEBIAN_SERVER_PACKAGE_SECTION net)
set(CPACK_DEBIAN_SERVER_DESCRIPTION "The gRPC server, its systemd unit and the hubline command.")
set(CPACK_DEBIAN_SERVER_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_SERVER_PACKAGE_DEPENDS "ca-certificates, tzdata")
set(CPACK_DEBIAN_SERVER_PACKAGE_CONTROL_EXTRA conffiles postinst postrm prerm)
list(TRANSFORM CPACK_DEBIAN_SERVER_PACKAGE_CONTROL_EXTRA PREPEND ${PROJECT_SOURCE_DIR}/deploy/debian/)

set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libhubline-dev)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The core and client libraries, with a CMake package.")
string(JOIN ", " CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS
       libabsl-dev libgrpc++-dev libhwy-dev libicu-dev libprotobuf-dev
       libutf8proc-dev libzip-dev pkgconf protobuf-compiler-grpc tzdata zlib1g-dev)
include(CPack)
