"""Turns episodes into the network's inputs, through the library's own C++."""

from __future__ import annotations

import ctypes
import os
import shlex
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from fleet import Floats, Series

HERE = Path(__file__).resolve().parent
TARGETS = 8  # Of one origin, which share the work on it.
ORIGINS = 96  # Of one episode.
AFTER_CHANGE = 1.25, 9  # Days. Sooner, a change looks like an odd day, and must stay as rare beside those as it is.


class Sizes(NamedTuple):
    days: int
    site: int
    day: int
    gaps: int
    common: int
    token: int
    terms: int


class Batch(NamedTuple):
    """A row for each origin. The first eight are the fields of OriginFeatures and TargetFeatures."""

    site: Floats
    day: Floats
    gaps: Floats
    common: Floats
    token: Floats
    terms: Floats
    prior: Floats
    frame: Floats  # The centre, the unit, the last load and the origin's scale.
    load: Floats
    weight: Floats  # One over the error of a naive forecast, or 0 where there is nothing to learn.

    def rows(self, which: slice | np.typing.NDArray[np.int64]) -> Batch:
        return Batch(*(field[which] for field in self))


class Features:
    def __init__(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            library = Path(folder) / "features.so"
            flags = "-std=c++20 -O3 -march=native -fno-math-errno -fno-trapping-math -DNDEBUG -shared -fPIC"
            subprocess.run(
                [
                    *shlex.split(os.environ.get("CXX", "c++")),
                    *flags.split(),
                    f"-I{HERE.parents[1] / 'include'}",
                    HERE / "features.cpp",
                    "-o",
                    library,
                ],
                check=True,
            )
            self.library = ctypes.CDLL(str(library))
        self.library.loadcast_describe.restype = ctypes.c_bool
        sizes = (ctypes.c_int64 * len(Sizes._fields))()
        self.library.loadcast_sizes(sizes)
        self.sizes = Sizes(*sizes)

    def empty(self, origins: int) -> Batch:
        n = self.sizes
        shapes = [
            (n.site,),
            (n.days, n.day),
            (n.days, n.gaps),
            (TARGETS, n.common),
            (TARGETS, n.days, n.token),
            (TARGETS, n.days, n.terms),
            (TARGETS, n.days),
            (TARGETS, 4),
            (TARGETS,),
            (TARGETS,),
        ]
        return Batch(*(np.zeros((origins, *shape), np.float32) for shape in shapes))

    def describe(self, episodes: Sequence[Series], dice: np.random.Generator, out: Batch | None = None) -> Batch:
        """ORIGINS rows for each episode."""
        batch = out or self.empty(len(episodes) * ORIGINS)
        for number, episode in enumerate(episodes):
            self.fill(episode, _plan(episode, dice), batch.rows(slice(number * ORIGINS, (number + 1) * ORIGINS)))
        return batch

    def fill(self, episode: Series, plan: np.typing.NDArray[np.int64], out: Batch) -> None:
        """Each row of `plan` holds an origin, the end of its weather forecast, and its targets."""
        load, weather = (np.ascontiguousarray(v, np.float32) for v in (episode.load, episode.weather))
        kinds = np.ascontiguousarray(episode.kinds, np.uint8)
        inputs = max((row + 1 for row in range(len(weather)) if not np.isnan(weather[row]).all()), default=0)
        fields = (ctypes.c_void_p * 8)(*(field.ctypes.data for field in out[:8]))
        if not self.library.loadcast_describe(
            load.ctypes,
            weather.ctypes,
            kinds.ctypes,
            len(kinds),
            episode.per_day,
            inputs,
            plan.ctypes,
            len(plan),
            TARGETS,
            fields,
        ):
            raise MemoryError
        actual, naive = load[plan[:, 2:]], _naive_error(episode)[plan[:, :1] // episode.per_day]
        usable = ~np.isnan(actual) & (out.frame[..., 1] > 0) & (naive > 0)
        out.frame[..., 1] += out.frame[..., 1] == 0
        out.load[:] = np.nan_to_num(actual)
        out.weight[:] = usable / np.where(naive > 0, naive, 1)


def _plan(episode: Series, dice: np.random.Generator) -> np.typing.NDArray[np.int64]:
    """Origins, each with the end of its weather and its targets.

    They lie soon after the episode's changes. If it names none, they lie anywhere, more often in its first two weeks.
    """
    day, end = episode.per_day, len(episode.load)
    known = np.flatnonzero(~np.isnan(episode.load[: end - day])) + 1
    place = dice.random(ORIGINS) * np.where(dice.random(ORIGINS) < 0.06, min(14 * day / len(known), 1), 1)
    skipped = min(day - 1, len(known) - 1)
    origins = known[skipped + (place * (len(known) - skipped)).astype(int)]
    if episode.changes:
        soonest, latest = np.sqrt(AFTER_CHANGE)
        since = dice.uniform(soonest, latest, ORIGINS) ** 2
        soon = np.searchsorted(known, (dice.choice(episode.changes, ORIGINS) + since) * day)
        origins = known[np.clip(soon, skipped, len(known) - 1)]
    origins = np.sort(origins)
    far = dice.random((ORIGINS, 1)) < (0.04 if day >= 24 else 0.5)
    along = (np.arange(TARGETS) + dice.random((ORIGINS, TARGETS))) / TARGETS
    leads = np.where(far, 15 * along**2, along**1.4) * day
    targets = np.minimum(origins[:, None] + leads.astype(int), end - 1)
    weather_end = np.where(dice.random(ORIGINS) < 0.03, origins, end)
    return np.column_stack([origins, weather_end, targets]).astype(np.int64)


def _naive_error(episode: Series) -> Floats:
    """For each day, the error of the better of yesterday's and last week's load, over the next two weeks."""
    loads = episode.load.reshape(-1, episode.per_day)
    days = np.arange(len(loads))
    first, last = np.clip(days - 1, 0, len(days) - 7), np.minimum(days + 14, len(days))
    errors = []
    for lag in (1, 7):
        change = np.abs(loads[lag:] - loads[:-lag])
        sums, counts = (
            np.pad(np.cumsum(v.sum(1, dtype=float)), (lag + 1, 0)) for v in (np.nan_to_num(change), ~np.isnan(change))
        )
        count = counts[last] - counts[first]
        errors.append(np.where(count > 0, (sums[last] - sums[first]) / np.maximum(count, 1), np.nan))
    # A load that repeats itself exactly must not outweigh all others.
    floor = 0.003 * np.nan_to_num(np.abs(loads)).mean(1)
    error: Floats = np.nan_to_num(np.fmin(*errors))
    return np.where(error > 0, error + floor, 0).astype(np.float32)
