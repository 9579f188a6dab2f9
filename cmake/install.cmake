include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/loadcast)

install(DIRECTORY include/loadcast TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
install(TARGETS loadcast EXPORT loadcast-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT loadcast-targets NAMESPACE loadcast:: DESTINATION ${package_folder})
if(LOADCAST_BUILD_TOOL OR LOADCAST_BUILD_EXAMPLES)
  install(TARGETS loadcast_tool)
endif()

configure_file(cmake/loadcast-config.cmake.in loadcast-config.cmake @ONLY)
write_basic_package_version_file(loadcast-config-version.cmake COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES cmake/loadcast-simd.cmake ${PROJECT_BINARY_DIR}/loadcast-config.cmake
  ${PROJECT_BINARY_DIR}/loadcast-config-version.cmake DESTINATION ${package_folder})

# The pkg-config file finds the headers from its own place, so the prefix can be moved.
file(RELATIVE_PATH headers_from_pc ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
if(LOADCAST_SIMD)
  set(pc_requires xsimd)
  set(pc_flags "")
else()
  set(pc_requires "")
  set(pc_flags -DLOADCAST_NO_SIMD)
endif()
configure_file(cmake/loadcast.pc.in loadcast.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/loadcast.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)
