# It also builds alone, against an installed loadcast.
cmake_minimum_required(VERSION 3.21)
project(c_example LANGUAGES C CXX)
if(NOT TARGET loadcast::loadcast)
  find_package(loadcast REQUIRED)
endif()

add_executable(c_example main.c loadcast.cpp)
target_link_libraries(c_example PRIVATE loadcast::loadcast)
