"""Reads folders of load series."""

from __future__ import annotations

import io
import re
import tarfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

Floats = np.typing.NDArray[np.floating[Any]]
CHANNELS = ("temperature", "irradiance", "wind")
LEAST_DAYS = 28


class InputError(Exception):
    """A fault in what the user gave, with a message that names it."""


@dataclass(frozen=True)
class Series:
    """Whole days on the local clock."""

    load: Floats
    weather: Floats  # A row for each of CHANNELS.
    kinds: np.typing.NDArray[np.uint8]  # For each day: 1 if it is off, 2 if a holiday, 4 at the year's end.
    changes: tuple[float, ...] = ()  # In days from the start. Examples are taken soon after them.

    @property
    def per_day(self) -> int:
        return len(self.load) // len(self.kinds)

    def days(self, first: int, count: int) -> Series:
        part = slice(first * self.per_day, (first + count) * self.per_day)
        return Series(self.load[part], self.weather[:, part], self.kinds[first : first + count])

    def with_load(self, load: Floats) -> Series:
        return replace(self, load=load)


def read_set(path: Path, zone: str | None = None) -> dict[str, Series]:
    """The CSV files of a folder, or of a tar archive. An index.csv (name, zone) lists them, or all are in `zone`."""
    files: dict[str, Callable[[], bytes]] = {}
    if path.is_dir():
        files = {file.stem: file.read_bytes for file in path.glob("*.csv")}
    elif path.is_file() and tarfile.is_tarfile(path):
        with tarfile.open(path) as archive:
            for member in archive:
                if member.name.endswith(".csv") and (file := archive.extractfile(member)):
                    files[Path(member.name).stem] = io.BytesIO(file.read()).getvalue
    else:
        raise InputError(f"{path} is neither a folder nor a tar archive")

    def table(name: str, columns: set[str]) -> pd.DataFrame:
        if name not in files:
            raise InputError(f"{path} has no {name}.csv")
        try:
            read = pd.read_csv(io.BytesIO(files[name]()), dtype={"name": str, "zone": str, "time": str})
        except (OSError, ValueError) as error:
            raise InputError(f"{path / name}.csv: {error}") from error
        if lacking := columns - set(read.columns):
            raise InputError(
                f"{path / name}.csv has no column {', '.join(sorted(lacking))}: `loadcast read` converts it"
            )
        return read

    if "index" in files:
        index = table("index", {"name", "zone"})
        zones = dict(zip(index["name"], index["zone"], strict=True))
    elif zone is None and files:
        raise InputError(f"{path} has no index.csv with the columns name and zone: add one, or give --zone")
    else:
        zones = dict.fromkeys(sorted(files), zone)
    if not zones:
        raise InputError(f"{path} holds no series")
    found = {}
    for name, own_zone in zones.items():
        try:
            found[name] = on_local_clock(table(name, {"time", "load"}), str(own_zone))
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"{path / name}.csv: {str(error).splitlines()[0]}") from error
    return found


def on_local_clock(table: pd.DataFrame, zone: str) -> Series:
    """Times without an offset are taken to be local already."""
    if table["time"].hasnans or len(table) < 2:
        raise ValueError("a row has no time, or there are under two rows")
    zoned = re.search(r":\d\d(\.\d+)?(Z|[+-]\d\d(:?\d\d)?)$", table["time"].iloc[0]) is not None
    times = pd.DatetimeIndex(pd.to_datetime(table["time"], utc=zoned, format="ISO8601"))
    local = times.tz_convert(ZoneInfo(zone)).tz_localize(None) if zoned else times
    steps = pd.Series(times.unique().sort_values()).diff().mode() / pd.Timedelta(minutes=1)
    if steps.empty or steps.iloc[0] % 1 or 1440 % steps.iloc[0]:
        raise ValueError("the step must be whole minutes, and divide a day: `loadcast read --step` resamples")
    minutes = int(steps.iloc[0])
    if table["load"].count() * minutes < LEAST_DAYS * 1440:
        raise ValueError(f"it has under {LEAST_DAYS} days of load at steps of {minutes} minutes")
    dates = pd.date_range(local.min().normalize(), local.max().normalize())
    slots, per_day = np.asarray((local - dates[0]) // pd.Timedelta(minutes=minutes)), 1440 // minutes
    values = np.full((len(CHANNELS) + 2, len(dates) * per_day), np.nan, np.float32)
    values[:, slots] = table.reindex(columns=["load", *CHANNELS, "holiday"]).to_numpy(np.float32).T
    values[np.isinf(values)] = np.nan
    holiday = (values[-1] == 1).reshape(-1, per_day).mean(1) > 0.5
    year_end = (dates.month == 12) & (dates.day >= 24) | (dates.day_of_year == 1)
    kinds = (holiday | (dates.day_of_week >= 5)) + 2 * holiday + 4 * year_end
    # Any unit will do, and this one keeps sums far from the limits of a float.
    return Series(values[0] / (np.nanmean(np.abs(values[0])) or 1), values[1:-1], kinds.astype(np.uint8))
