# An overlay port that packages the checkout it lies in: vcpkg install loadcast --overlay-ports=cmake/vcpkg
get_filename_component(SOURCE_PATH "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
if(NOT EXISTS "${SOURCE_PATH}/include/loadcast/loadcast.hpp")
  message(FATAL_ERROR "This port was copied out of loadcast: name cmake/vcpkg of a checkout as the overlay instead.")
endif()
set(VCPKG_BUILD_TYPE release)  # Headers have no debug build.

vcpkg_check_features(OUT_FEATURE_OPTIONS options FEATURES simd LOADCAST_SIMD)
vcpkg_cmake_configure(SOURCE_PATH "${SOURCE_PATH}" OPTIONS ${options})
vcpkg_cmake_install()
vcpkg_cmake_config_fixup(CONFIG_PATH share/cmake/loadcast)

file(REMOVE_RECURSE "${CURRENT_PACKAGES_DIR}/share/doc")
file(INSTALL "${CMAKE_CURRENT_LIST_DIR}/usage" DESTINATION "${CURRENT_PACKAGES_DIR}/share/${PORT}")
vcpkg_install_copyright(FILE_LIST "${SOURCE_PATH}/LICENSE")
