# Each folder with a CMakeLists.txt is an example. The tests may have added the tool already.
file(GLOB lists RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
  cmake_path(GET list PARENT_PATH folder)
  if(NOT (folder STREQUAL "tool" AND TARGET loadcast_tool))
    add_subdirectory(${folder})
  endif()
endforeach()
