"""Stands in for Conan Center's xsimd, with the headers in the folder XSIMD_HEADERS, so that no remote is needed."""

import os

from conan import ConanFile
from conan.tools.files import copy


class Xsimd(ConanFile):
    name = "xsimd"
    package_type = "header-library"

    def package(self):
        copy(self, "*", os.environ["XSIMD_HEADERS"], os.path.join(self.package_folder, "include", "xsimd"))

    def package_info(self):
        self.cpp_info.set_property("cmake_target_name", "xsimd")
        self.cpp_info.bindirs = []
        self.cpp_info.libdirs = []
