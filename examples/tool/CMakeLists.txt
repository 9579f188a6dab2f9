loadcast_find(CLI11)

# Each file in methods/ adds one method. The yardstick is always there.
set(LOADCAST_TOOL_METHODS "" CACHE STRING "The methods to build into the tool, between commas; empty for all")
file(GLOB methods CONFIGURE_DEPENDS methods/*.cpp)
if(LOADCAST_TOOL_METHODS)
  string(REGEX REPLACE "[,;]" "|" chosen "seasonal-naive,${LOADCAST_TOOL_METHODS}")
  string(REPLACE "-" "_" chosen "${chosen}")
  list(FILTER methods INCLUDE REGEX "/(${chosen})\\.cpp$")
endif()

# Building the tool is a user's first wait, so code is optimised only as far as a run gains from it. The linker keeps
# the first copy of what several units share, which is thus the fastest. `set_up` never loops over a user's rows.
file(GLOB commands CONFIGURE_DEPENDS *.cpp)
set(set_up days_off demo_command inspect_command job kept_options main messages outputs settings)
list(TRANSFORM set_up REPLACE ".+" "${CMAKE_CURRENT_SOURCE_DIR}/\\0.cpp")
list(REMOVE_ITEM commands ${set_up})

add_executable(loadcast_tool)
set_target_properties(loadcast_tool PROPERTIES OUTPUT_NAME loadcast)
foreach(part methods commands set_up)
  add_library(loadcast_${part} OBJECT ${${part}})
  target_include_directories(loadcast_${part} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}/..)
  target_link_libraries(loadcast_${part} PRIVATE loadcast::loadcast $<$<BOOL:${LOADCAST_WERROR}>:loadcast_strict>)
  target_link_libraries(loadcast_tool PRIVATE loadcast_${part})
endforeach()
target_link_libraries(loadcast_set_up PRIVATE CLI11::CLI11)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # The parts of -O3 from which the methods gain.
  set(fast -O2 -ftree-vectorize -fvect-cost-model=dynamic -fpeel-loops --param=max-inline-insns-single=200)
  target_compile_options(loadcast_methods PRIVATE "$<$<CONFIG:Release>:${fast}>")
endif()
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Only std::bad_alloc passes through the commands, and it ends the program, so they need no code to clean up.
  target_compile_options(loadcast_commands PRIVATE -O1 -fno-exceptions -funwind-tables)
  target_compile_options(loadcast_set_up PRIVATE -O0)
endif()

# The methods share the Forecaster's insides and most models, which one unit compiles once. More units take more
# processor time, and end sooner only where there are cores to spare.
cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
set(LOADCAST_TOOL_JOBS ${cores} CACHE STRING "How many files of the tool will be compiled at once")
set_target_properties(loadcast_commands loadcast_set_up PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_target_properties(loadcast_methods PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
if(LOADCAST_TOOL_JOBS LESS 8)
  set_source_files_properties(${methods} PROPERTIES UNITY_GROUP methods)
endif()
if(LOADCAST_TOOL_JOBS GREATER 2 AND LOADCAST_TOOL_JOBS LESS 8)
  list(FILTER methods INCLUDE REGEX "/(arx_narx|frame_selector|halofmi|rolling_weighted|stacked_holt)\\.cpp$")
  set_source_files_properties(${methods} PROPERTIES UNITY_GROUP published)
endif()

# Workbooks, JSON and XML. Debian's CMake package of libzip fails without its programs, so it is found by its files.
find_package(EXPAT QUIET)
find_package(nlohmann_json QUIET CONFIG)
find_path(LOADCAST_ZIP_INCLUDE zip.h)
find_library(LOADCAST_ZIP_LIBRARY zip)
if(EXPAT_FOUND AND nlohmann_json_FOUND AND LOADCAST_ZIP_INCLUDE AND LOADCAST_ZIP_LIBRARY)
  file(GLOB containers CONFIGURE_DEPENDS containers/*.cpp)
  target_sources(loadcast_commands PRIVATE ${containers})
  target_include_directories(loadcast_commands SYSTEM PRIVATE ${LOADCAST_ZIP_INCLUDE})
  target_link_libraries(loadcast_commands PRIVATE EXPAT::EXPAT nlohmann_json::nlohmann_json ${LOADCAST_ZIP_LIBRARY})
  target_compile_definitions(loadcast_commands PRIVATE LOADCAST_TOOL_CONTAINERS)
else()
  message(WARNING "Without Expat, libzip and nlohmann/json, the tool will read no workbook, JSON or XML.")
endif()
