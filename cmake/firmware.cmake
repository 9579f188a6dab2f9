# What the ESP-IDF component and the Zephyr module share. ESP-IDF also runs this in script mode, before Kconfig.
# It sets loadcast_headers, and loadcast_c_source with its loadcast_c_definitions.
get_filename_component(loadcast_headers "${CMAKE_CURRENT_LIST_DIR}/../include" REALPATH)
set(loadcast_c_source "${CMAKE_CURRENT_LIST_DIR}/firmware.cpp")

set(loadcast_c_definitions NDEBUG) # Each assertion would keep the name of a template in flash.
foreach(loadcast_method TINY EDGE AUTO)
  if(CONFIG_LOADCAST_${loadcast_method})
    list(APPEND loadcast_c_definitions LOADCAST_IMPLEMENT_${loadcast_method})
  endif()
endforeach()
if(NOT "${CONFIG_LOADCAST_REGIONS}" STREQUAL "") # Norway's code alone would count as false.
  list(APPEND loadcast_c_definitions "LOADCAST_IMPLEMENT_REGIONS=\"${CONFIG_LOADCAST_REGIONS}\"")
endif()
