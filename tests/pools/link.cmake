if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT CMAKE_CROSSCOMPILING)
  foreach(case WEIGHTED SELECTOR STACKED)
    add_test(NAME ${folder}/wrong_member_${case} COMMAND ${CMAKE_COMMAND} -DCOMPILER=${CMAKE_CXX_COMPILER} -DCASE=${case}
      -DINCLUDE=${PROJECT_SOURCE_DIR}/include -DSOURCE=${CMAKE_CURRENT_LIST_DIR}/wrong_member.cxx
      -P ${CMAKE_CURRENT_LIST_DIR}/short_error.cmake)
  endforeach()
endif()
