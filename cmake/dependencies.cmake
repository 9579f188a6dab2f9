# loadcast_find(NAME) takes a dependency from the enclosing project, else from the system, else fetches a pinned one.
include(FetchContent)

# The target that each provides, its repository and its tag.
set(loadcast_source_xsimd xsimd https://github.com/xtensor-stack/xsimd.git 13.2.0)
set(loadcast_source_doctest doctest::doctest https://github.com/doctest/doctest.git v2.4.12)
set(loadcast_source_Eigen3 Eigen3::Eigen https://gitlab.com/libeigen/eigen.git 3.4.0)
set(loadcast_source_CLI11 CLI11::CLI11 https://github.com/CLIUtils/CLI11.git v2.4.2)
set(loadcast_source_benchmark benchmark::benchmark https://github.com/google/benchmark.git v1.9.1)

macro(loadcast_find name)
  list(GET loadcast_source_${name} 0 loadcast_target)
  if(NOT TARGET ${loadcast_target})
    find_package(${name} QUIET CONFIG)  # No version: xsimd's package refuses any other major one.
  endif()
  if(NOT TARGET ${loadcast_target})
    loadcast_fetch(${name} ${loadcast_source_${name}})
  endif()
endmacro()

function(loadcast_fetch name target repository tag)
  # An installed loadcast needs an installed xsimd. Any other build takes its headers, and none of its rules or options.
  set(headers_only "")
  if(name STREQUAL "xsimd" AND NOT LOADCAST_INSTALL)
    set(headers_only SOURCE_SUBDIR include)  # It has no CMakeLists.txt.
  endif()
  # xsimd reads these, which the enclosing project may have set for itself.
  set(BUILD_TESTS OFF)
  set(BUILD_BENCHMARK OFF)
  set(BUILD_EXAMPLES OFF)
  set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)

  FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${tag} GIT_SHALLOW TRUE ${headers_only})
  FetchContent_MakeAvailable(${name})
  if(headers_only AND NOT TARGET xsimd)
    FetchContent_GetProperties(xsimd)
    add_library(xsimd INTERFACE IMPORTED GLOBAL)
    target_include_directories(xsimd INTERFACE "${xsimd_SOURCE_DIR}/include")
  endif()
endfunction()
