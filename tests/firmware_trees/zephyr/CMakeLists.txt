# A stand-in for Zephyr's build system, with only what the module meets of it. It is not Zephyr.
# EXTRA_ZEPHYR_MODULES is one module's root, and CONF_FILE the application's choices.
cmake_minimum_required(VERSION 3.21)
project(stand_in LANGUAGES C CXX)
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-std=c++20> $<$<COMPILE_LANGUAGE:C>:-std=c99> -Wdouble-promotion)

execute_process(COMMAND ${PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/configure.py ${EXTRA_ZEPHYR_MODULES} ${CONF_FILE}
  OUTPUT_FILE ${PROJECT_BINARY_DIR}/config.cmake COMMAND_ERROR_IS_FATAL ANY)
include(${PROJECT_BINARY_DIR}/config.cmake)

add_library(zephyr_interface INTERFACE)
function(zephyr_include_directories)
  target_include_directories(zephyr_interface INTERFACE ${ARGV})
endfunction()
function(zephyr_compile_definitions)
  target_compile_definitions(zephyr_interface INTERFACE ${ARGV})
endfunction()
macro(zephyr_library_named name)
  set(ZEPHYR_CURRENT_LIBRARY ${name})
  add_library(${name} STATIC "")
  target_link_libraries(${name} PUBLIC zephyr_interface)
  target_link_libraries(app PRIVATE ${name})
endmacro()
function(zephyr_library_sources)
  target_sources(${ZEPHYR_CURRENT_LIBRARY} PRIVATE ${ARGV})
endfunction()
function(zephyr_library_compile_definitions)
  target_compile_definitions(${ZEPHYR_CURRENT_LIBRARY} PRIVATE ${ARGV})
endfunction()

include(../application.cmake)
target_link_libraries(app PRIVATE zephyr_interface)
add_subdirectory(${module_cmake} module)
