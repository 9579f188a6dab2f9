# A program holds the one region that it names, even unoptimised and with no sections discarded.
add_executable(one_region ${CMAKE_CURRENT_LIST_DIR}/one_region.cpp)
target_link_libraries(one_region PRIVATE loadcast_strict)
target_compile_options(one_region PRIVATE -O0)
add_dependencies(${target} one_region)
add_test(NAME time/one_region COMMAND ${CMAKE_NM} -C $<TARGET_FILE:one_region>)
set_tests_properties(time/one_region PROPERTIES
  PASS_REGULAR_EXPRESSION "region_rules::kr\n" FAIL_REGULAR_EXPRESSION "region_rules::.*region_rules::")
