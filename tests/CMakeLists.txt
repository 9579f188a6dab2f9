# Each folder of *_test.cpp files becomes one program, test_FOLDER, and each file one CTest test.
# A folder's link.cmake, if it has one, adds what else ${target} needs.
option(LOADCAST_JOIN_TESTS "Compile each folder as one unit: quicker in all, slower after one change" ON)
loadcast_find(doctest)
find_package(Threads REQUIRED)

# Each script in oracles/ has an outside library work out reference values, which support/oracle.hpp reads.
set(LOADCAST_PYTHON python3 CACHE STRING "A Python with the packages of tests/oracles/requirements.txt")
set(LOADCAST_ORACLES ${CMAKE_CURRENT_BINARY_DIR}/oracles CACHE PATH "Where the reference values are kept")
file(MAKE_DIRECTORY ${LOADCAST_ORACLES})

add_library(test_support OBJECT support/main.cpp support/malloc_counter.cpp support/oracle.cpp)
target_link_libraries(test_support PUBLIC loadcast_strict doctest::doctest Threads::Threads)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
set_source_files_properties(support/oracle.cpp PROPERTIES COMPILE_DEFINITIONS
  "LOADCAST_ORACLES=\"${LOADCAST_ORACLES}\";LOADCAST_ROOT=\"${PROJECT_SOURCE_DIR}\"")

file(GLOB folders RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *)
foreach(folder IN LISTS folders)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(NOT sources)
    continue()
  endif()
  set(target test_${folder})
  if(LOADCAST_JOIN_TESTS)
    set(UNIT ${CMAKE_CURRENT_BINARY_DIR}/${target}.cpp)
    set(SOURCES ${sources})
    include(join.cmake)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
    add_executable(${target} ${UNIT})
    target_include_directories(${target} PRIVATE ${folder})
  else()
    add_executable(${target} ${sources})
  endif()
  target_link_libraries(${target} PRIVATE test_support)
  include(${CMAKE_CURRENT_SOURCE_DIR}/${folder}/link.cmake OPTIONAL)

  file(GLOB scripts CONFIGURE_DEPENDS oracles/${folder}_*.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    if(LOADCAST_PYTHON)
      add_custom_command(OUTPUT ${LOADCAST_ORACLES}/${name}.txt
        COMMAND ${LOADCAST_PYTHON} -B ${script} ${LOADCAST_ORACLES}/${name}.txt DEPENDS ${script})
      target_sources(${target} PRIVATE ${LOADCAST_ORACLES}/${name}.txt)
    endif()
  endforeach()

  foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_test(NAME ${folder}/${name} COMMAND ${target} --source-file=*/${name}.cpp)
    set_tests_properties(${folder}/${name} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 ")
  endforeach()
endforeach()
