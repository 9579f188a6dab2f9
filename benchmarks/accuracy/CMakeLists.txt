add_executable(accuracy accuracy.cpp)
target_include_directories(accuracy PRIVATE ..)
target_link_libraries(accuracy PRIVATE paper_support)
