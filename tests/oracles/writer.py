"""Writes named arrays for tests/support/oracle.hpp, to the file named on the command line."""

import sys
from pathlib import Path

import numpy as np


def write(**arrays):
    lines = []
    for name, values in arrays.items():
        table = np.atleast_1d(np.asarray(values, dtype=float))
        table = table.reshape(len(table), -1)
        lines.append(f"{name} {table.shape[0]} {table.shape[1]} " + " ".join(map(repr, table.ravel().tolist())))
    Path(sys.argv[1]).write_text("\n".join(lines) + "\n")
