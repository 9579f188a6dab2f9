# The commands are the same for every method, so a tool with two small methods beside the yardstick tests them.
if(NOT LOADCAST_BUILD_EXAMPLES AND NOT LOADCAST_BUILD_TOOL)
  set(LOADCAST_TOOL_METHODS edge,tiny)
endif()
add_subdirectory(${PROJECT_SOURCE_DIR}/examples/tool ${PROJECT_BINARY_DIR}/examples/tool)
add_dependencies(${target} loadcast_tool)
target_compile_definitions(${target} PRIVATE LOADCAST_TOOL="$<TARGET_FILE:loadcast_tool>"
  LOADCAST_WORKBOOKS="${LOADCAST_ORACLES}/tool_workbooks")
