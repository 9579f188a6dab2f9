target_compile_definitions(${target} PRIVATE LOADCAST_SAVED="${CMAKE_CURRENT_LIST_DIR}")
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT LOADCAST_JOIN_FOLDERS)
  target_compile_options(${target} PRIVATE -O0)  # Every method, and little work.
endif()
