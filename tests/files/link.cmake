# The reader is compiled once for all the tests of this folder.
target_sources(${target} PRIVATE ${CMAKE_CURRENT_LIST_DIR}/reading.cpp)
