# pip builds this, through ../pyproject.toml.
cmake_minimum_required(VERSION 3.21)
project(loadcast_python LANGUAGES CXX)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# An installation should need no more of the network than its package index, so xsimd is fetched only on request.
find_package(xsimd QUIET CONFIG)
option(LOADCAST_SIMD "Use xsimd for the vector kernels" ${xsimd_FOUND})
message(STATUS "loadcast's vector kernels: ${LOADCAST_SIMD}")
cmake_path(SET root NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../../..)
add_subdirectory(${root} library EXCLUDE_FROM_ALL)

set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# These know nothing of Python, so a compiler cache can share them among its versions.
add_library(work OBJECT
  auto.cpp edge.cpp tiny.cpp site.cpp jobs.cpp
  kernel_models.cpp linear_models.cpp neural_models.cpp tree_models.cpp)
target_link_libraries(work PUBLIC loadcast::loadcast)

nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS module.cpp)
target_link_libraries(_core PRIVATE work)

install(TARGETS _core LIBRARY DESTINATION loadcast)
if(SKBUILD_METADATA_DIR)
  install(FILES ${root}/LICENSE DESTINATION ${SKBUILD_METADATA_DIR}/licenses)
endif()
