# Gives a target xsimd's headers, or turns the vector kernels off. An installed package decides anew for each consumer.
function(loadcast_use_simd target wanted)
  if(wanted)
    # Only its headers: Debian's xsimd target also names a library, xtl, that may not exist.
    get_target_property(headers xsimd INTERFACE_INCLUDE_DIRECTORIES)
    if(headers)
      target_include_directories(${target} SYSTEM INTERFACE "$<BUILD_INTERFACE:${headers}>")
    endif()
  else()
    target_compile_definitions(${target} INTERFACE $<BUILD_INTERFACE:LOADCAST_NO_SIMD>)
  endif()
endfunction()
