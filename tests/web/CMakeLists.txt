# `./dev test` installs these tools, and puts buf and chromium on the PATH.
set(modules ${PROJECT_SOURCE_DIR}/build/tools/web/node_modules)
find_program(HUBLINE_NODE node)
if(NOT HUBLINE_NODE OR NOT EXISTS ${modules})
  message(STATUS "The tests of the map page are off until `./dev test` has installed their tools.")
  return()
endif()

set(environment NODE_PATH=${modules} HUBLINE_PROGRAMS=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
foreach(name IN ITEMS clients page)
  add_test(NAME Web.${name} COMMAND ${HUBLINE_NODE} ${name}_test.cjs
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(Web.${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900)
endforeach()
