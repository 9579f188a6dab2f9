if(CONFIG_LOADCAST)
  include("${CMAKE_CURRENT_LIST_DIR}/../firmware.cmake")
  zephyr_include_directories("${loadcast_headers}")
  zephyr_compile_definitions(LOADCAST_NO_SIMD)

  zephyr_library_named(loadcast)
  zephyr_library_sources("${loadcast_c_source}")
  zephyr_library_compile_definitions(${loadcast_c_definitions})
endif()
