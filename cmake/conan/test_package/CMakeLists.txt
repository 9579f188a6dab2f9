cmake_minimum_required(VERSION 3.21)
project(forecast LANGUAGES CXX)

find_package(loadcast REQUIRED CONFIG)
add_executable(forecast forecast.cpp)
target_link_libraries(forecast PRIVATE loadcast::loadcast)
