add_executable(gateway gateway.cpp)
target_link_libraries(gateway PRIVATE loadcast::loadcast $<TARGET_NAME_IF_EXISTS:loadcast_strict>)
