# libsvm has no CMake package. Without it, the comparison says that it is skipped.
find_library(LOADCAST_LIBSVM svm)
if(LOADCAST_LIBSVM)
  target_link_libraries(${target} PRIVATE ${LOADCAST_LIBSVM})
else()
  target_compile_definitions(${target} PRIVATE LOADCAST_WITHOUT_LIBSVM)
endif()
