# Warnings, sanitizers and the tools that shorten a rebuild.

find_program(HUBLINE_CCACHE ccache)
if(HUBLINE_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${HUBLINE_CCACHE})
endif()

find_program(HUBLINE_MOLD mold)
if(HUBLINE_MOLD)
  add_link_options(-fuse-ld=mold)
endif()

# Most of a source's compile time goes to the headers, so a target's sources are compiled in groups.
# Private names must therefore differ within a folder. -DCMAKE_UNITY_BUILD=OFF turns this off.
option(CMAKE_UNITY_BUILD "Compile sources in groups" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 8)
add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)

add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 raises these inside std::string and std::optional, wrongly, when it optimises.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
  # It takes a grouped source for a header, and then objects to its anonymous namespace.
  add_compile_options(-Wno-subobject-linkage)
endif()
if(HUBLINE_WERROR)
  add_compile_options(-Werror)
endif()

if(HUBLINE_SANITIZE)
  add_compile_options(-fsanitize=${HUBLINE_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=${HUBLINE_SANITIZE})
endif()

if(HUBLINE_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    message(FATAL_ERROR "HUBLINE_FUZZ needs Clang, not ${CMAKE_CXX_COMPILER_ID}")
  endif()
  add_compile_options(-fsanitize=fuzzer-no-link -D_GLIBCXX_ASSERTIONS)
endif()

# A static library whose headers are included by their path from the project's root.
function(hubline_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC;PRIVATE")
  add_library(${name} STATIC ${arg_SOURCES})
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_link_libraries(${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()

# The library hubline_NAME of all sources in a folder, where NAME is the folder's own or follows AS.
function(hubline_folder folder)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "AS" "PUBLIC;PRIVATE")
  if(NOT arg_AS)
    cmake_path(GET folder FILENAME arg_AS)
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  hubline_library(hubline_${arg_AS} SOURCES ${sources} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()
