"""Arguments and files, in the forms that the compiled module takes."""

import numbers
import os
from collections.abc import Iterable
from datetime import timedelta
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core

Array: TypeAlias = NDArray[np.float64]
Table: TypeAlias = dict[str, Array]
Span: TypeAlias = str | timedelta | np.timedelta64 | pd.offsets.BaseOffset
FilePath: TypeAlias = str | os.PathLike[str]
Note: TypeAlias = dict[str, list[str]]

SECOND = timedelta(seconds=1)


def duration(name: str, value: Any) -> timedelta:
    """From a Timedelta, or from text or an offset such as '15min' and 'h'."""
    problem = f"{name} must be a duration of whole seconds, such as '15min', not {value!r}"
    given = value.freqstr if isinstance(value, pd.offsets.BaseOffset) else value
    if isinstance(given, str):
        given = "1" + given if given.isalpha() else given
    elif not isinstance(given, timedelta | np.timedelta64):
        raise TypeError(problem)
    try:
        seconds = pd.Timedelta(given).total_seconds()
    except ValueError as error:
        raise ValueError(problem) from error
    if not seconds.is_integer():
        raise ValueError(problem)
    return timedelta(seconds=seconds)


def plain(name: str, value: Any) -> Any:
    """An option's value, without NumPy's types."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, list | tuple | np.ndarray) and all(isinstance(item, numbers.Integral) for item in value):
        return [int(item) for item in value]
    raise TypeError(f"{name} cannot be {value!r}")


def listed(names: str | Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def note_text(note: Note) -> str:
    """Lines of key=value, as the command-line tool keeps in a model file. A value goes on after a tab."""
    return "".join(f"{key}={value}".replace("\n", "\n\t") + "\n" for key, values in note.items() for value in values)


def inspect(file: bytes) -> tuple[str, str, Note]:
    """A model file's kind, dtype and note."""
    kind, scalar_bytes, text = _core.inspect(file)
    note: Note = {}
    for line in text.decode(errors="replace").replace("\n\t", "\0").split("\n"):
        key, equals, value = line.partition("=")
        if equals:
            note.setdefault(key, []).append(value.replace("\0", "\n"))
    return kind.decode(errors="replace"), f"float{8 * scalar_bytes}", note


def write_file(path: FilePath, file: bytes) -> None:
    name = os.fsencode(path)
    if b"\0" in name:
        raise ValueError("the path holds a null byte")
    _core.write_file(name, file)
