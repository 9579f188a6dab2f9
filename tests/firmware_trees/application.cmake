# The application of both stand-ins: examples/c, on the RISC-V board of examples/firmware. LOADCAST is a checkout.
set(board ${LOADCAST}/examples/firmware)
add_executable(app ${LOADCAST}/examples/c/main.c ${board}/board_riscv.cpp ${CMAKE_CURRENT_LIST_DIR}/start.cpp)
set_source_files_properties(${LOADCAST}/examples/c/main.c PROPERTIES COMPILE_DEFINITIONS "main=app_main;STATE_KIB=256")
target_include_directories(app PRIVATE ${LOADCAST}/examples)
