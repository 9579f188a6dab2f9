loadcast_find(CLI11)

# Each file in methods/ adds one method. The yardstick is always there.
set(LOADCAST_TOOL_METHODS "" CACHE STRING "The methods to build into the tool, between commas; empty for all")
file(GLOB methods CONFIGURE_DEPENDS methods/*.cpp)
if(LOADCAST_TOOL_METHODS)
  string(REGEX REPLACE "[,;]" "|" chosen "seasonal-naive,${LOADCAST_TOOL_METHODS}")
  string(REPLACE "-" "_" chosen "${chosen}")
  list(FILTER methods INCLUDE REGEX "/(${chosen})\\.cpp$")
endif()

file(GLOB commands CONFIGURE_DEPENDS *.cpp)
list(FILTER commands EXCLUDE REGEX "/(main|read_command)\\.cpp$")
add_library(loadcast_commands STATIC ${commands})
target_include_directories(loadcast_commands PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(loadcast_commands PUBLIC loadcast_strict)

add_executable(loadcast_tool ${methods} read_command.cpp main.cpp)
set_target_properties(loadcast_tool PROPERTIES OUTPUT_NAME loadcast)
target_link_libraries(loadcast_tool PRIVATE loadcast_commands CLI11::CLI11)

# The published methods use the same models, which are then compiled once.
set(published ${methods})
list(FILTER published INCLUDE REGEX "/(arx_narx|frame_selector|halofmi|rolling_weighted|stacked_holt)\\.cpp$")
set_source_files_properties(${published} PROPERTIES UNITY_GROUP published)
set_target_properties(loadcast_tool PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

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
  target_compile_definitions(loadcast_tool PRIVATE LOADCAST_TOOL_CONTAINERS)
else()
  message(WARNING "Without Expat, libzip and nlohmann/json, the tool will read no workbook, JSON or XML.")
endif()

# A run's time goes into the methods, so the rest is built for a short wait instead.
# The methods are linked first, so code that all share comes from them.
set_target_properties(loadcast_commands PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(loadcast_commands PRIVATE -O1)
  set_source_files_properties(read_command.cpp PROPERTIES COMPILE_OPTIONS -O1)
  set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()
