# The ESP-IDF component, which is named after this folder. It may be linked to, but not copied: the headers stay in the
# checkout. docs/installing.md has the how-to.
get_filename_component(loadcast_component "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
if(NOT EXISTS "${loadcast_component}/../../firmware.cmake")
  message(FATAL_ERROR "The component loadcast needs its whole checkout: add cmake/esp-idf to EXTRA_COMPONENT_DIRS")
endif()
include("${loadcast_component}/../../firmware.cmake")

idf_component_register(SRCS "${loadcast_c_source}" INCLUDE_DIRS "${loadcast_headers}")
target_compile_definitions(${COMPONENT_LIB} PUBLIC LOADCAST_NO_SIMD PRIVATE ${loadcast_c_definitions})
