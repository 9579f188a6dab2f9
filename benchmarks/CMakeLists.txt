# Each folder of *_benchmark.cpp files becomes one program, benchmark_FOLDER, which benchmarks/run builds and runs.
# A folder's link.cmake, if it has one, adds what else ${target} needs. It must not fail where a peer is absent:
# benchmarks/run installs a folder's packages.txt (Debian) and requirements.txt (PyPI) only to run that folder.
loadcast_find(benchmark)
find_package(Threads REQUIRED)
set(LOADCAST_PYTHON python3 CACHE STRING "A Python with the peers' packages")

add_library(benchmark_frame OBJECT support/frame.cpp support/peak.cpp support/peers.cpp support/race.cpp)
target_link_libraries(benchmark_frame PUBLIC loadcast_strict benchmark::benchmark Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(benchmark_frame PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
set_source_files_properties(support/peers.cpp PROPERTIES COMPILE_DEFINITIONS "LOADCAST_ROOT=\"${PROJECT_SOURCE_DIR}\"")

add_subdirectory(papers)
add_subdirectory(accuracy)

file(GLOB folders RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *)
foreach(folder IN LISTS folders)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_benchmark.cpp)
  if(sources)
    set(target benchmark_${folder})
    add_executable(${target} ${sources})
    target_link_libraries(${target} PRIVATE benchmark_frame)
    include(${CMAKE_CURRENT_SOURCE_DIR}/${folder}/link.cmake OPTIONAL)
  endif()
endforeach()
