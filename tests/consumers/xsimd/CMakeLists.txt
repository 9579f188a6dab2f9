# Stands in for xsimd's own project, around a copy of its headers in include/. Like that, it has install rules and
# an option BUILD_TESTS, which needs more than a consumer has.
cmake_minimum_required(VERSION 3.10)
project(xsimd LANGUAGES CXX)

option(BUILD_TESTS "xsimd's tests" OFF)
if(BUILD_TESTS)
  message(FATAL_ERROR "xsimd was asked for its tests")
endif()

add_library(xsimd INTERFACE)
target_include_directories(xsimd INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
install(DIRECTORY include/xsimd DESTINATION include)
install(TARGETS xsimd EXPORT xsimd)
install(EXPORT xsimd FILE xsimdConfig.cmake DESTINATION share/xsimd)
