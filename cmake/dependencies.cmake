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
    list(GET loadcast_source_${name} 1 loadcast_repository)
    list(GET loadcast_source_${name} 2 loadcast_tag)
    FetchContent_Declare(${name} GIT_REPOSITORY ${loadcast_repository} GIT_TAG ${loadcast_tag} GIT_SHALLOW TRUE)
    FetchContent_MakeAvailable(${name})
  endif()
endmacro()
