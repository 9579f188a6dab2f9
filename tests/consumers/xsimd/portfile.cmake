set(VCPKG_BUILD_TYPE release)
vcpkg_cmake_configure(SOURCE_PATH "${CMAKE_CURRENT_LIST_DIR}")
vcpkg_cmake_install()
file(WRITE "${CURRENT_PACKAGES_DIR}/share/xsimd/copyright" "As the system's xsimd.\n")
