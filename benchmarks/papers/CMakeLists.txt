# Each file but support.cpp repeats one paper's comparisons, as the program paper_NAME.
add_library(paper_support OBJECT support.cpp)
target_link_libraries(paper_support PUBLIC loadcast_strict)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/support\\.cpp$")
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(paper_${name} ${source})
  target_link_libraries(paper_${name} PRIVATE paper_support)
endforeach()
