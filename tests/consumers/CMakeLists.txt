# A consumer, which .ci/stages/packaging copies out of the checkout. ROUTE says how it gets loadcast, FROM where.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)
enable_testing()

if(ROUTE STREQUAL "find_package")
  find_package(loadcast REQUIRED PATHS ${FROM} NO_DEFAULT_PATH)
  find_package(loadcast REQUIRED)  # A second dependency may ask again.
elseif(ROUTE STREQUAL "vcpkg")
  find_package(loadcast CONFIG REQUIRED)
elseif(ROUTE STREQUAL "FetchContent")
  include(FetchContent)
  FetchContent_Declare(loadcast GIT_REPOSITORY file://${FROM} GIT_TAG main)
  FetchContent_MakeAvailable(loadcast)
else()
  add_subdirectory(${FROM} loadcast)
endif()
if(TARGET Eigen3::Eigen OR TARGET loadcast_strict OR CMAKE_CXX_STANDARD OR CMAKE_BUILD_TYPE)
  message(FATAL_ERROR "loadcast has brought targets or settings of its own")
endif()

add_executable(forecast forecast.cpp)
target_link_libraries(forecast PRIVATE loadcast::loadcast)

if(ROUTE STREQUAL "find_package")
  find_package(Eigen3 REQUIRED CONFIG)
  add_executable(with_eigen EXCLUDE_FROM_ALL with_eigen.cpp)
  target_link_libraries(with_eigen PRIVATE loadcast::loadcast Eigen3::Eigen)
endif()
