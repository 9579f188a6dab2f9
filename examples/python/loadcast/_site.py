"""A forecaster's settings, what the first data adds to them, and how both are kept in its file."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, timedelta, tzinfo
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._clock import Clock, index_at, index_of, zone_of, zone_rules
from ._values import SECOND, Array, Note, Table, inspect, note_text

WEATHER = ("temperature", "irradiance", "cloud", "wind", "humidity")


def numbers_in(column: Any, name: str) -> Array:
    if column.ndim != 1:
        raise ValueError(f"several columns are named {name!r}")
    try:
        if column.dtype.kind in "Mmc":
            raise TypeError(f"its dtype is {column.dtype}")
        return np.asarray(pd.to_numeric(column).to_numpy(dtype=np.float64, na_value=np.nan))
    except (TypeError, ValueError) as error:
        raise ValueError(f"the column {name!r} must hold numbers: {error}") from error


def usual(values: Array) -> tuple[int, float]:
    """The most frequent value, and its share."""
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()]), counts.max() / len(values)


@dataclass(frozen=True)
class Layout:
    """Where the user's frames have what the library reads."""

    clock: Clock
    load: str
    weather: tuple[str, ...]
    inputs: tuple[str, ...]
    note: Note = field(default_factory=dict)  # Of the file that was loaded. It may hold the tool's lines too.

    def table(self, data: Any, with_load: bool) -> Table:
        """The rows in order of time. A Series is the load, or else the column that it is named after."""
        seconds = self.clock.seconds(index_of(data))
        if isinstance(data, pd.Series):
            data = data.to_frame(self.load) if with_load else data.to_frame()
        names = {name: name for name in self.weather} | {f"input{at}": name for at, name in enumerate(self.inputs)}
        if with_load:
            if self.load not in data:
                raise ValueError(f"there is no column {self.load!r} among {list(data)}: name it in load_column")
            names["load"] = self.load
        order = np.argsort(seconds, kind="stable")
        columns = {key: numbers_in(data[name], name)[order] for key, name in names.items() if name in data}
        return {"time": seconds[order], **columns}

    def note_text(self) -> str:
        zone = self.clock.zone
        own = {
            "inputs": list(self.inputs),
            "tz": [str(zone)] if zone and self.clock.known else [],
            "times": ["naive" if self.clock.naive else "aware"],
            "time-unit": [self.clock.unit],
        }
        return note_text(self.note | own | ({} if self.load == "load" else {"load": [self.load]}))

    @staticmethod
    def of_file(file: bytes, engine: _core.Engine, tz: str | tzinfo | None) -> "Layout":
        note, site = inspect(file)[2], engine.site()
        naive = note.get("times") == ["naive"]
        named = tz or note.get("tz", [""])[0]
        unit = next((unit for unit in ("s", "ms", "ns") if note.get("time-unit") == [unit]), "us")
        if named:
            clock = Clock(zone_of(named), naive, unit)
        else:
            clock = Clock(None if naive else UTC, naive, unit, known=bool(site["utc"]))
        count = int(str(site["inputs"]))
        inputs = note.get("inputs", [])
        return Layout(
            clock,
            note.get("load", ["load"])[0],
            tuple(name for name in WEATHER if site[name]),
            tuple(inputs if len(inputs) == count else (f"input{at}" for at in range(count))),
            note,
        )


@dataclass(frozen=True)
class Settings:
    """The arguments of a Forecaster. `site` holds those that the library takes as they are."""

    method: str
    site: Mapping[str, Any]
    options: Mapping[str, Any]
    zone: tzinfo | None
    holidays: tuple[Any, ...]
    weekend: tuple[int, ...] | None
    load: str
    weather: tuple[str, ...] | None
    inputs: tuple[str, ...]

    def __post_init__(self) -> None:
        if unknown := [name for name in self.weather or () if name not in WEATHER]:
            raise ValueError(f"weather may name {', '.join(WEATHER)}, not {unknown}: rename those, or use inputs")
        if not all(isinstance(name, str) for name in (self.load, *self.inputs)):
            raise TypeError("load_column and inputs must be names of columns, as text")
        if self.load in (*self.inputs, *(self.weather or ())):
            raise ValueError(f"{self.load!r} is the load, and as an input it would show the forecast its answer")
        if not set(self.weekend or ()) <= set(range(7)):
            raise ValueError(f"weekend must list days from 0 for Monday to 6 for Sunday, not {self.weekend}")

    def start(self, data: Any, with_load: bool) -> tuple[_core.Engine, Layout]:
        """A new forecaster for data like this."""
        index = index_of(data)
        zone = self.zone or (index.tz and zone_of(index.tz))
        columns = list(data) if isinstance(data, pd.DataFrame) else [self.load if with_load else data.name]
        found = tuple(name for name in WEATHER if name in columns and name not in (self.load, *self.inputs))
        weather = found if self.weather is None else self.weather
        layout = Layout(Clock(zone, index.tz is None, index.unit), self.load, weather, self.inputs)
        site = {**self.site, "inputs": len(self.inputs), **{name: name in weather for name in WEATHER}}
        if with_load:
            table = layout.table(data, with_load)
            if lacking := [name for name in (*weather, *self.inputs) if name not in columns]:
                raise ValueError(f"the data has no column {lacking[0]!r}, which weather or inputs names")
            site = self._intervals(np.unique(table["time"][np.isfinite(table["load"])]), zone) | site
            unused = [name for name in columns if name not in (self.load, *weather, *self.inputs)]
            if unused and self.weather is None:
                advice = f"weather must be named {', '.join(WEATHER)}, and other columns be listed in inputs"
                warnings.warn(f"the columns {unused} are not used: {advice}", stacklevel=4)
        if "step" not in site:
            raise ValueError("without two loads or more to show it, the step is unknown: give the Forecaster its step")
        region, dates = self._days_off(zone)
        try:
            calendar = (*zone_rules(zone), region, dates, self.weekend)
            return _core.create_engine(self.method, site, self.options, *calendar), layout
        except ValueError as error:
            if "step" in self.site or "step" not in str(error):
                raise
            raise ValueError(f"{error}; the data's step is {site['step']}, and `step` sets another") from None

    def _intervals(self, seconds: Array, zone: tzinfo | None) -> dict[str, timedelta]:
        """The loads' usual spacing is the step. Where most keep to it, the intervals start as theirs do."""
        if len(seconds) < 2:
            return {}
        spacing, share = usual(np.diff(seconds))
        step = self.site.get("step", spacing * SECOND)
        if step > spacing * SECOND or share <= 0.5:
            return {"step": step}
        on_clock = Clock(None, True).seconds(Clock(zone, True, "s").times(seconds))
        return {
            "step": step,
            "period": spacing * SECOND,
            "offset": usual(on_clock % max(step // SECOND, 1))[0] * SECOND,
        }

    def _days_off(self, zone: tzinfo | None) -> tuple[str, list[int]]:
        """The region's code, and the dates in days since 1970."""
        regions, days = [], set()
        for entry in self.holidays:
            if isinstance(entry, str) and entry[:1].isalpha():
                regions.append(entry)
            else:
                stamp = index_at(entry)[0]
                days.add(((stamp.tz_convert(zone) if stamp.tz and zone else stamp).date() - date(1970, 1, 1)).days)
        if len(regions) > 1:
            raise ValueError(f"holidays may name one region, not {regions}")
        return "".join(regions), sorted(days)


def holiday_list(holidays: Any) -> tuple[Any, ...]:
    return tuple(holidays) if isinstance(holidays, Iterable) and not isinstance(holidays, str) else (holidays,)
