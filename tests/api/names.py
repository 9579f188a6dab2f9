"""Fails if a public header declares a name that the files here never use. It relies on clang-format's layout."""

import re
import sys
from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parents[1] / "include/loadcast"


def code(path):
    return re.sub(r'//.*|"[^"\n]*"', "", path.read_text())


def declared(path):
    """Top-level names, enumerators, and the public members of types."""
    text = re.sub(r"namespace detail \{\n(template .*\n)?class \w+;\n\}", "", path.read_text())
    text = re.sub(r"(?ms)^namespace detail \{$.*?^\}  // namespace detail$", "", text)
    text = re.sub(r"(?ms)^ (private|protected):$.*?^\};$", "};", re.sub(r"//.*", "", text))
    text = re.sub(r"(?ms)^(class [^;{]*\{)$.*?^ public:$", r"\1", text)
    for body in re.findall(r"enum class [^{]*\{([^}]*)\}", text):
        yield from re.findall(r"\w+", body)
    in_type = False
    for line in text.splitlines():
        if re.match(r"[a-z}]", line):
            in_type = line.startswith(("struct", "class")) and line.endswith("{")
        if re.match(r"( {2})?\w" if in_type else r"\w", line) and not re.match(
            r" *(namespace|template|requires|friend|static_assert|using \w+::)|.*operator", line
        ):
            found = re.match(r" *(?:enum class|struct|class) (\w+)", line) or re.search(r"(\w+)(\(| =|\{|;)", line)
            if found:
                yield found[1]


used = {word for path in HERE.glob("*.[ch][xp][xp]") for word in re.findall(r"\w+", code(path))}
public = [path for path in sorted(ROOT.rglob("*.hpp")) if path.parent.name not in ("detail", "kernels")]
names = {(path.relative_to(ROOT), name) for path in public for name in declared(path)}
unused = sorted(f"{path}: tests/api/ does not use {name}" for path, name in names if name not in used)
print(*unused, f"{len(names)} public names, {len(unused)} unused", sep="\n")
sys.exit(1 if unused or not names else 0)
