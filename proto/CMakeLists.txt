# Debian's Protobuf has no CONFIG package, so CMake's own module has to find it.
find_package(Protobuf REQUIRED GLOBAL)
find_package(gRPC CONFIG REQUIRED GLOBAL)
find_program(HUBLINE_GRPC_PLUGIN grpc_cpp_plugin REQUIRED)
find_path(HUBLINE_GRPC_PROTO_DIR grpc/health/v1/health.proto
          PATHS /usr/share/grpc-proto /usr/local/share/grpc-proto REQUIRED)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})

# A library of the messages and services in FILES, which are named from ROOT without ".proto".
function(hubline_proto_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "ROOT" "FILES")
  foreach(file IN LISTS arg_FILES)
    list(APPEND inputs ${arg_ROOT}/${file}.proto)
    list(APPEND outputs ${generated}/${file}.pb.h ${generated}/${file}.pb.cc)
    # Every file of messages defines the same private names.
    set_source_files_properties(${generated}/${file}.pb.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    if(file MATCHES "(service|health|reflection)$")
      list(APPEND outputs ${generated}/${file}.grpc.pb.h ${generated}/${file}.grpc.pb.cc)
    endif()
  endforeach()
  add_custom_command(
    OUTPUT ${outputs}
    COMMAND protobuf::protoc -I ${arg_ROOT} --cpp_out=${generated} --grpc_out=${generated}
            --plugin=protoc-gen-grpc=${HUBLINE_GRPC_PLUGIN} ${inputs}
    DEPENDS ${inputs}
    VERBATIM)
  add_library(${name} STATIC ${outputs})
  target_compile_options(${name} PRIVATE -w)
  target_include_directories(${name} SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
  target_link_libraries(${name} PUBLIC protobuf::libprotobuf gRPC::grpc++)
endfunction()

hubline_proto_library(hubline_proto
  ROOT ${CMAKE_CURRENT_SOURCE_DIR}
  FILES hubline/v1/version hubline/v1/run hubline/v1/place hubline/v1/alert hubline/v1/vehicle
        hubline/v1/fare hubline/v1/journey hubline/v1/query hubline/v1/realtime
        hubline/v1/feed_report hubline/v1/journey_service
        hubline/v1/network_service hubline/v1/delay_service hubline/v1/admin_service)

hubline_proto_library(hubline_records_proto
  ROOT ${CMAKE_CURRENT_SOURCE_DIR}
  FILES hubline/records/v1/page_token hubline/records/v1/record hubline/records/v1/stream)

# gRPC's standard services.
hubline_proto_library(hubline_health_proto
  ROOT ${HUBLINE_GRPC_PROTO_DIR}
  FILES grpc/health/v1/health)

hubline_proto_library(hubline_reflection_proto
  ROOT ${HUBLINE_GRPC_PROTO_DIR}
  FILES grpc/reflection/v1alpha/reflection)
