"""Checks the headers' layering, and that each compiles alone. Usage: headers.py FOLDER JOBS COMPILER FLAG...

Parsing what headers share is nearly all of the cost. So a header is compiled on top of a precompiled one that it
includes anyway, directly or not, which shows it nothing that it would not have seen.
"""

import re
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path("include/loadcast")
TEXT = {str(path.relative_to(ROOT)): path.read_text() for path in sorted(ROOT.rglob("*.hpp"))}

# A folder includes only from those before it. "" is the top: the forecasters and the umbrella.
LAYERS = ["core", "kernels", "time", "series", "features", "models", "ensembles", "evaluation", "tuning", "schedule"]
LAYERS += ["methods", "forecaster", "", "c", "io"]
HOSTED = r"#include <(vector|string|functional|memory|thread|mutex|iostream|sstream|fstream|cstdio|filesystem|map)>"
HIDE, RESTORE = (f"#include <loadcast/core/detail/{verb}_macros.inc>" for verb in ("hide", "restore"))
NEEDS_EIGEN = "eigen.hpp"
PRECOMPILED = 8
MOST_PRIVATE_FILES = 20  # A listing of more no longer shows the design.


def layer(header: str) -> str:
    return header.split("/")[0] if "/" in header else ""


def owner(header: str) -> str:
    """The folder below a detail/ that holds the header, such as models/detail/trees. Empty if there is none."""
    found = re.match(r".*?detail/[^/]+(?=/)", header)
    return found[0] if found else ""


def includes(header: str) -> list[str]:
    return re.findall(r"^#include <loadcast/(.*\.hpp)>", TEXT[header], re.MULTILINE)


@cache
def closure(header: str) -> frozenset[str]:
    """The header and all that it includes."""
    return frozenset({header}).union(*map(closure, includes(header)))


def faults(header: str) -> list[str]:
    code = re.sub(r"//.*", "", TEXT[header])
    found = [
        f"includes {other}, from a later folder"
        for other in includes(header)
        if LAYERS.index(layer(other)) > LAYERS.index(layer(header))
    ]
    found += [
        f"includes {other}, which is private to {owner(other)}/"
        for other in includes(header)
        if "detail/" in header and layer(other) == layer(header) and owner(other) not in ("", owner(header))
    ]
    if layer(header) != "kernels" and re.search(r"xsimd|intrin\.h|\b_mm\d*_", code):
        found.append("names xsimd or intrinsics outside kernels/")
    private = "detail/" in header or layer(header) == "kernels"
    if private and re.search(r"^namespace loadcast::inline LOADCAST_ABI(::io)? \{", code, re.MULTILINE):
        found.append("is private, but declares names outside detail")
    lines = [line.strip() for line in code.splitlines() if line.strip()]
    guarded = lines[:2] == ["#pragma once", HIDE] and lines[-1] == RESTORE
    if (not private and not guarded) or not lines.count(HIDE) == lines.count(RESTORE) == int(guarded):
        found.append(f"must have {HIDE} once, just after #pragma once, and {RESTORE} once, as its last line")
    if layer(header) != "io" and (hosted := re.search(HOSTED, code)):
        found.append(f"has {hosted[0]} outside io/")
    if header != NEEDS_EIGEN and ("<Eigen/" in code or NEEDS_EIGEN in includes(header)):
        found.append(f"includes Eigen, which only {NEEDS_EIGEN} may")
    if layer(header) != "io" and not private and header not in {NEEDS_EIGEN, *closure("loadcast.hpp")}:
        found.append("is missing from loadcast.hpp")
    for kind in re.findall(r'string_view name = "(.*)"', code) if layer(header) in ("models", "methods") else []:
        if not any(Path("tests/saved").glob(f"v*/{kind}.lcm")):
            found.append("has no kept file in tests/saved/v*/")
    return found


def crowded_folders() -> list[str]:
    sizes = Counter(Path(header).parent for header in TEXT if "detail/" in header)
    return [
        f"{folder}/ has {size} files, and may have {MOST_PRIVATE_FILES}"
        for folder, size in sizes.items()
        if size > MOST_PRIVATE_FILES
    ]


def weight(header: str) -> int:
    """About how many lines it makes the compiler read."""
    text = "".join(TEXT[other] for other in closure(header))
    return text.count("\n") + sum(20_000 for heavy in ("<chrono>", "<cmath>", "<xsimd/", "<vector>") if heavy in text)


def choose_bases() -> dict[str, str]:
    """For each header, the one to start from. Each round adds the base that saves most."""
    weights = {header: weight(header) for header in TEXT} | {"": 0}
    bases = dict.fromkeys(TEXT, "")

    def gainers(base: str) -> list[str]:
        return [user for user in TEXT if base in closure(user) and weights[base] > weights[bases[user]]]

    for _ in range(PRECOMPILED):
        best = max(TEXT, key=lambda base: sum(weights[base] - weights[bases[user]] for user in gainers(base)))
        bases |= dict.fromkeys(gainers(best), best)
    return bases


def main() -> int:
    found = [f"{header} {fault}" for header in TEXT for fault in faults(header)] + crowded_folders()
    folder, jobs, compiler = Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3:]
    bases = choose_bases()

    def compile_header(header: str, *options: str) -> None:
        source = folder / header.replace("/", "_").replace(".hpp", ".cpp")
        source.write_text(f"#include <loadcast/{header}>\n")
        if subprocess.run([*compiler, *options, source], check=False).returncode != 0:
            found.append(f"{header} does not compile alone")

    def image(base: str) -> str:
        return str(folder / (base.replace("/", "_") + ".pch"))

    def precompile(base: str) -> None:
        compile_header(base, "-x", "c++-header", "-fpch-instantiate-templates", "-o", image(base))

    def check(header: str) -> None:
        compile_header(header, "-fsyntax-only", *(["-include-pch", image(bases[header])] if bases[header] else []))

    with ThreadPoolExecutor(jobs) as pool:
        list(pool.map(precompile, set(bases.values()) - {""}))
        list(pool.map(check, set(TEXT) - set(bases.values())))
    print(*found, f"{len(TEXT)} headers, {len(found)} faults", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
