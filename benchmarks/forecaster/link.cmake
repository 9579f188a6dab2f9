target_link_libraries(${target} PRIVATE paper_support)
target_sources(${target} PRIVATE ${CMAKE_CURRENT_LIST_DIR}/gateway.cpp)

# The peer is release 1.0: its headers from the history, under another namespace.
set(release ${CMAKE_CURRENT_BINARY_DIR}/release-1.0)
if(NOT EXISTS ${release}/include)
  execute_process(COMMAND git archive --output ${release}.tar 93600e3 include
                  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} RESULT_VARIABLE failed ERROR_QUIET)
  if(failed)
    return()
  endif()
  file(ARCHIVE_EXTRACT INPUT ${release}.tar DESTINATION ${release})
endif()
add_library(gateway_1_0 OBJECT ${CMAKE_CURRENT_LIST_DIR}/gateway.cpp)
target_include_directories(gateway_1_0 BEFORE PRIVATE ${release}/include)
target_compile_definitions(gateway_1_0 PRIVATE loadcast=loadcast_1_0 GATEWAY=release_1_0)
target_link_libraries(gateway_1_0 PRIVATE loadcast_strict)
target_link_libraries(${target} PRIVATE gateway_1_0)
target_compile_definitions(${target} PRIVATE WITH_RELEASE_1_0)
