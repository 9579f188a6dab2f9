"""Between pandas' times and the library's seconds since 1970."""

import zoneinfo
from dataclasses import dataclass
from datetime import date, timedelta, timezone, tzinfo
from importlib import resources
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._values import SECOND, Array

Time: TypeAlias = str | date | np.datetime64


def zone_of(tz: str | tzinfo) -> tzinfo:
    """The fixed offset or the zoneinfo zone that a name, or a zone of pytz or dateutil, stands for."""
    try:
        zone = pd.Timestamp(0, tz=tz).tzinfo if isinstance(tz, str) else tz
        if not isinstance(zone, tzinfo):
            raise TypeError(f"tz must be a name or a tzinfo, not {tz!r}")
        if (offset := zone.utcoffset(None)) is not None:
            return timezone(offset)
        path = getattr(zone, "_filename", "")
        return zoneinfo.ZoneInfo(getattr(zone, "key", "") or getattr(zone, "zone", "") or path.split("zoneinfo/")[-1])
    except (KeyError, ValueError, OSError) as error:
        raise ValueError(f"there is no time zone {tz!r}: give tz a name such as 'Europe/Berlin'") from error


def zone_rules(zone: tzinfo | None) -> tuple[bytes, int]:
    """The zone's TZif file, from where zoneinfo takes it; or none, and the fixed offset."""
    if not isinstance(zone, zoneinfo.ZoneInfo):
        return b"", ((zone and zone.utcoffset(None)) or timedelta()) // SECOND
    for folder in zoneinfo.TZPATH:
        if (path := Path(folder, zone.key)).is_file():
            return path.read_bytes(), 0
    return resources.files("tzdata").joinpath(f"zoneinfo/{zone.key}").read_bytes(), 0


def index_of(data: Any) -> pd.DatetimeIndex:
    if not isinstance(data, pd.DataFrame | pd.Series):
        raise TypeError(f"the data must be a pandas DataFrame or Series, not {type(data).__name__}")
    index = data.index.to_timestamp() if isinstance(data.index, pd.PeriodIndex) else data.index
    if index.dtype.kind != "M":
        raise TypeError(f"the index must hold times, not {index.dtype}: use set_index, with pd.to_datetime")
    if index.hasnans:
        raise ValueError("the index holds NaT: drop those rows")
    return pd.DatetimeIndex(index)


def index_at(time: Any) -> pd.DatetimeIndex:
    """An index of one time."""
    if not isinstance(time, str | date | np.datetime64):
        raise TypeError(f"a time must be a Timestamp, a datetime or text, not {time!r}")
    if pd.isna(stamp := pd.Timestamp(time)):
        raise ValueError("the time is NaT")
    return pd.DatetimeIndex([stamp])


def localized(index: pd.DatetimeIndex, zone: tzinfo) -> pd.DatetimeIndex:
    """Of two rows at a time that the clock shows twice, the upper is the earlier, unless the newest row is on top."""
    if len(index) > 1 and index[0] > index[-1]:
        return localized(index[::-1], zone)[::-1]
    twice = index[index.tz_localize(zone, ambiguous="NaT").isna()]
    if (twice.value_counts() == 2).all():  # Unlike pandas' own rule, this serves sorted rows too.
        return index.tz_localize(zone, ambiguous=~index.duplicated())
    return index.tz_localize(zone, ambiguous="infer")


@dataclass(frozen=True)
class Clock:
    """The site's clock, and the form in which the user writes times."""

    zone: tzinfo | None  # None for times without a zone, whose clock never changes.
    naive: bool
    unit: Any = "us"
    known: bool = True  # A device's file holds its zone's rules, but not its name.

    def seconds(self, index: pd.DatetimeIndex) -> Array:
        if index.tz is not None and self.zone is None:
            raise ValueError("these times have a zone, but the first ones had none: give the Forecaster its tz")
        if index.tz is None and not self.known:
            raise ValueError("the file does not name its time zone: give times with a zone, or tz to load()")
        if index.tz is None and self.zone is not None:
            try:
                index = localized(index, self.zone)
            except Exception as error:  # Before pandas 3, these are pytz's own.
                raise ValueError(
                    f"a change of the clocks in {self.zone} skips or repeats a time: give times with a zone ({error})"
                ) from error
        utc = index if index.tz is None else index.tz_convert(None)
        return np.asarray(utc.to_numpy().astype("datetime64[s]").astype(np.int64), np.float64)

    def second(self, time: Time) -> int:
        return int(self.seconds(index_at(time))[0])

    def times(self, seconds: ArrayLike, name: str | None = None) -> pd.DatetimeIndex:
        """NaN becomes NaT."""
        values = np.asarray(seconds, np.float64)
        stamps = np.nan_to_num(values).astype(np.int64).astype("datetime64[s]")
        stamps[np.isnan(values)] = np.datetime64("NaT", "s")
        index = pd.DatetimeIndex(stamps, name=name).as_unit(self.unit)
        if self.zone is not None:
            index = index.tz_localize("UTC").tz_convert(self.zone)
        return index.tz_localize(None) if self.naive else index
