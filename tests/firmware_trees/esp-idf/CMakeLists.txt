# A stand-in for ESP-IDF's build system, with only what the component meets of it. It is not ESP-IDF.
# EXTRA_COMPONENT_DIRS is a folder of components, and SDKCONFIG_DEFAULTS the application's choices.
cmake_minimum_required(VERSION 3.21)
project(stand_in LANGUAGES C CXX)
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-std=gnu++2b> $<$<COMPILE_LANGUAGE:C>:-std=gnu17>)
set(component ${EXTRA_COMPONENT_DIRS}/loadcast)

# First it runs each component as a script, without a configuration, up to the registration.
file(WRITE ${PROJECT_BINARY_DIR}/early.cmake "macro(idf_component_register)\nreturn()\nendmacro()\n"
  "include(${component}/CMakeLists.txt)")
execute_process(COMMAND ${CMAKE_COMMAND} -P ${PROJECT_BINARY_DIR}/early.cmake COMMAND_ERROR_IS_FATAL ANY)

# Espressif's own tool reads the Kconfig file.
execute_process(COMMAND ${CMAKE_COMMAND} -E env IDF_TARGET=esp32c6 ${PYTHON} -m kconfgen --kconfig ${component}/Kconfig
  --defaults ${SDKCONFIG_DEFAULTS} --output cmake ${PROJECT_BINARY_DIR}/sdkconfig.cmake COMMAND_ERROR_IS_FATAL ANY)
include(${PROJECT_BINARY_DIR}/sdkconfig.cmake)

function(idf_component_register)
  cmake_parse_arguments(arg "" "" "SRCS;INCLUDE_DIRS" ${ARGN})
  add_library(__idf_loadcast STATIC ${arg_SRCS})
  target_include_directories(__idf_loadcast PUBLIC ${arg_INCLUDE_DIRS})
  set(COMPONENT_LIB __idf_loadcast PARENT_SCOPE)
endfunction()
add_subdirectory(${component} loadcast)

include(../application.cmake)
target_link_libraries(app PRIVATE __idf_loadcast)
