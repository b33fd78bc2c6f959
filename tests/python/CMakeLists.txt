# The first python3 on the PATH may not be the one that the system's packages are for.
function(hubline_python_is_complete result python)
  # setuptools can fail to import after pip.
  execute_process(COMMAND ${python} -c "import google.protobuf, grpc, setuptools, wheel, pip"
                  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(HUBLINE_PYTHON python3 VALIDATOR hubline_python_is_complete)
if(NOT HUBLINE_PYTHON)
  message(WARNING "The Python tests are off: no python3 has grpc, protobuf, pip, setuptools and "
                  "wheel. `./dev test` installs them.")
  return()
endif()

# The tests use the package as pip installs it.
set(site ${CMAKE_CURRENT_BINARY_DIR}/site)
add_test(NAME Python.Install COMMAND ${HUBLINE_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/install.py ${site})
set_tests_properties(Python.Install PROPERTIES FIXTURES_SETUP python_package)

set(environment PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=${site}
    HUBLINE_SERVER_PROGRAM=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/hubline-server)
foreach(name IN ITEMS client docs http journeys matrix network overload restart rollout security showing walks)
  add_test(NAME Python.${name} COMMAND ${HUBLINE_PYTHON} -m unittest -v ${name}_test
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(Python.${name} PROPERTIES
    FIXTURES_REQUIRED python_package ENVIRONMENT "${environment}" TIMEOUT 600)
endforeach()
