"""Gives the package the library's version. The headers lie beside this file in a source archive."""

import re
from pathlib import Path


def dynamic_metadata(_settings: object, _project: object) -> dict[str, str]:
    here = Path(__file__).resolve().parent
    root = here if (here / "include").is_dir() else here.parents[1]
    config = (root / "include/loadcast/core/config.hpp").read_text(encoding="utf-8")
    return {"version": ".".join(re.findall(r"^#define LOADCAST_VERSION_\w+ (\d+)", config, re.MULTILINE))}
