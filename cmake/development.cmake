# Settings for the project's own programs. None of them reaches a consumer.
option(LOADCAST_WERROR "Treat warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_library(loadcast_strict INTERFACE)
target_link_libraries(loadcast_strict INTERFACE loadcast::loadcast)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(loadcast_strict INTERFACE
    -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wold-style-cast -Wcast-qual
    -Wno-missing-field-initializers  # The api and docs stages of CI turn it on for the library.
    -Wno-psabi
    $<$<BOOL:${LOADCAST_WERROR}>:-Werror>)
endif()
