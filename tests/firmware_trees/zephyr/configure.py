"""configure.py MODULE CONF: reads a module as Zephyr does, with Kconfiglib, and prints the result for CMake."""

import os
import sys
from pathlib import Path

import kconfiglib
import yaml

module = Path(sys.argv[1])
build = yaml.safe_load((module / "zephyr/module.yml").read_text())["build"]
os.environ["MODULE_KCONFIG"] = str(module / build["kconfig"])
config = kconfiglib.Kconfig(str(Path(__file__).with_name("Kconfig")))
config.load_config(sys.argv[2])
unmet = [
    symbol.name
    for symbol in config.unique_defined_syms
    if symbol.user_value not in (None, symbol.tri_value if symbol.type == kconfiglib.BOOL else symbol.str_value)
]
if unmet or config.warnings or config.missing_syms:
    sys.exit(f"Kconfig did not take {unmet + config.missing_syms}")

print(f'set(module_cmake "{module / build["cmake"]}")')
for symbol in config.unique_defined_syms:
    if symbol.str_value not in ("n", ""):
        print(f'set(CONFIG_{symbol.name} "{symbol.str_value}")')
