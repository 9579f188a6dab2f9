add_executable(gateway gateway.cpp)
target_link_libraries(gateway PRIVATE loadcast_strict)
