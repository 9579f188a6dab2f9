"""Checks, with the preprocessor alone, that hosts' macros and the headers leave each other as they were.

Usage: macros.py each FOLDER COMPILER FLAG...  each public header alone, under every macro that is to be hidden
       macros.py host HEADER COMPILER FLAG...  all headers, before and after a host's
"""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path("include/loadcast")
PUBLIC = [path for path in sorted(ROOT.rglob("*.hpp")) if not {"detail", "kernels"} & set(path.parts)]
GUARD = ROOT / "core/detail/hide_macros.inc"


def preprocess(command: list[str], *lines: str) -> str:
    text = "\n".join([*lines, ""])
    return subprocess.run(
        [*command, "-E", "-xc++", "-"], input=text, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def include(path: Path) -> str:
    return f'#include "{path.resolve()}"'


def check_each_header(folder: Path, compiler: list[str]) -> list[str]:
    # Empty files stand for the system's headers, whose reading is nearly all of the cost.
    for path in ROOT.rglob("*.[hi]*"):
        for name in re.findall(r"^#include <(?!loadcast/)(.*)>", path.read_text(), re.MULTILINE):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).touch()
    names = re.findall(r"^#undef (\w+)", GUARD.read_text(), re.MULTILINE)
    defines = [f"#define {name} hosts_{name}" for name in names]
    found = []
    for header in PUBLIC:
        words = preprocess([*compiler, "-w", "-P", f"-I{folder}"], *defines, include(header), *names)
        if re.findall(r"\bhosts_(\w+)", words) != names:
            found.append(f"{header} expands a macro of the host's, or does not restore it")
    return found


def our_words(output: str) -> set[str]:
    """The names in what the preprocessor made of the library's own lines. A call is also there as "name("."""
    parts = re.split(r'^# \d+ "(.*)".*$', output, flags=re.MULTILINE)
    code = "".join(text for file, text in zip(parts[1::2], parts[2::2], strict=True) if str(ROOT) in file)
    literals = r'''R"(\w*)\(.*?\)\1"|'(?:\\.|[^'\\])'|"(?:\\.|[^"\\])*"'''
    words = re.findall(r"(\w+)\s*(\(?)", re.sub(literals, " ", code, flags=re.DOTALL))
    return {name + ending for name, bracket in words for ending in ("", bracket)}


def check_host(host: Path, compiler: list[str]) -> list[str]:
    def macros(*lines: str) -> dict[str, str]:
        return dict(re.findall(r"^#define (\w+)(.*)", preprocess([*compiler, "-dM"], *lines), re.MULTILINE))

    ours = [include(header) for header in PUBLIC]
    hosts, without = macros(include(host)), macros(*ours)
    found = []
    for order, lines in ("first", [include(host), *ours]), ("last", [*ours, include(host)]):
        now = macros(*lines)
        # Names with an underscore in front, and those that the standard library sets too, are the system's.
        changed = [
            name for name, body in hosts.items() if now.get(name) != body and name[0] != "_" and name not in without
        ]
        found += [f"with {host} {order}, the macro {name} changes" for name in changed]
    hidden = re.findall(r"^#undef (\w+)", GUARD.read_text(), re.MULTILINE)
    words = our_words(preprocess(compiler, *ours))
    clashes = [name for name in hosts.keys() - without - set(hidden) if name + hosts[name][:1].strip() in words]
    return found + [f"{host} defines {name}: use another name, or list it in {GUARD}" for name in sorted(clashes)]


def main() -> int:
    check = {"each": check_each_header, "host": check_host}[sys.argv[1]]
    found = check(Path(sys.argv[2]), sys.argv[3:])
    print(
        *found, f"{sys.argv[1]} {Path(sys.argv[2]).name}: {len(PUBLIC)} public headers, {len(found)} faults", sep="\n"
    )
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
