"""The Conan 2 recipe: `conan create cmake/conan -s compiler.cppstd=20`."""

import re
from pathlib import Path
from typing import Any

from conan import ConanFile
from conan.tools.build import check_min_cppstd
from conan.tools.files import copy


class Loadcast(ConanFile):  # type: ignore[misc]
    name = "loadcast"
    description = "Header-only electric load forecasting"
    license = "MIT"
    package_type = "header-library"
    settings = "os", "arch", "compiler", "build_type"
    options: Any = {"simd": [True, False]}
    default_options = {"simd": True}
    no_copy_source = True

    def _checkout(self) -> Path:
        return Path(self.recipe_folder).parents[1]

    def set_version(self) -> None:
        config = (self._checkout() / "include/loadcast/core/config.hpp").read_text()
        self.version = ".".join(re.findall(r"#define LOADCAST_VERSION_\w+ (\d+)", config))

    def export_sources(self) -> None:
        for pattern in ("include/*", "LICENSE"):
            copy(self, pattern, str(self._checkout()), self.export_sources_folder, excludes="build/*")

    def requirements(self) -> None:
        if self.options.simd:
            self.requires("xsimd/[>=8.1 <15]", transitive_headers=True)

    def validate(self) -> None:
        check_min_cppstd(self, 20)

    def package_id(self) -> None:
        self.info.clear()

    def package(self) -> None:
        copy(self, "include/*", self.source_folder, self.package_folder)
        copy(self, "LICENSE", self.source_folder, str(Path(self.package_folder) / "licenses"))

    def package_info(self) -> None:
        self.cpp_info.bindirs = []
        self.cpp_info.libdirs = []
        if not self.options.simd:
            self.cpp_info.defines = ["LOADCAST_NO_SIMD"]
