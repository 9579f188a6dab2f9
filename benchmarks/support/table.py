"""The table that all benchmarks share: day-ahead rows of 32 features from au_victoria, standardised.

A training row is a random origin and lead, so the first n are a fair sample for any n. The test rows come later, as
whole forecasts lead by lead: shuffled rows would cost branching peers more mispredictions than real use does.
Run as a script, this writes the table for frame.hpp; peers import it.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

WORK = Path(os.environ["LOADCAST_WORK"])
FEATURES = 32
DAY = 48
ROWS = 350_000
TEST_ORIGINS = 200
Floats = NDArray[np.float32]


def read(part: str, rows: int = -1) -> tuple[Floats, Floats]:
    """x and y of the first rows of "train" or "test"."""
    values = np.fromfile(WORK / f"{part}.f32", np.float32, max(rows * (FEATURES + 1), -1)).reshape(-1, FEATURES + 1)
    return np.ascontiguousarray(values[:, :FEATURES]), np.ascontiguousarray(values[:, FEATURES])


def make_rows(series: pd.DataFrame, target: NDArray[np.int64], lead: NDArray[np.int64]) -> NDArray[np.float64]:
    """Loads are relative to the mean of the day before the origin. The last column is the target."""
    local = pd.DatetimeIndex(pd.to_datetime(series.time, utc=True)).tz_convert("Australia/Melbourne")
    load, heat = (series[name].ffill().bfill() for name in ("load", "temperature"))
    last = target - lead
    level = load.rolling(DAY).mean().to_numpy()[last]
    loads, heats, holiday = load.to_numpy(), heat.to_numpy(), series.holiday.to_numpy()
    hour, weekday = (local.hour + local.minute / 60).to_numpy()[target], local.day_of_week.to_numpy()[target]
    angles = [hour / 24, hour / 12, local.day_of_year.to_numpy()[target] / 365.25]
    columns = [loads[target - days * DAY] - level for days in (1, 2, 3, 7, 14)]
    columns += [loads[last - back] - level for back in (0, 1, 4)]
    columns += [loads[last] - loads[last - days * DAY] for days in (1, 7)]
    columns += [level, load.rolling(7 * DAY).mean().to_numpy()[last] - level, lead, hour, weekday]
    columns += [wave(2 * np.pi * angle) for angle in angles for wave in (np.sin, np.cos)]
    columns += [weekday >= 5, holiday[target], holiday[target - DAY], holiday[target - 7 * DAY], heats[target]]
    columns += [heats[target] - heats[then] for then in (last, target - DAY, target - 7 * DAY)]
    columns += [heat.ewm(halflife=steps).mean().to_numpy()[target] for steps in (6, DAY, 3 * DAY)]
    assert len(columns) == FEATURES
    return np.column_stack([*columns, loads[target] - level])


def write() -> None:
    series = pd.read_csv(Path(os.environ["LOADCAST_DATA"]) / "series" / "au_victoria.csv")
    random = np.random.default_rng(0)
    split = len(series) * 4 // 5
    origins = np.repeat(np.linspace(split, len(series) - DAY, TEST_ORIGINS, dtype=np.int64), DAY)
    leads = np.tile(np.arange(1, DAY + 1), TEST_ORIGINS)
    parts = {
        "train": make_rows(series, random.integers(14 * DAY, split, ROWS), random.integers(1, DAY + 1, ROWS)),
        "test": make_rows(series, origins + leads - 1, leads),
    }
    mean, deviation = parts["train"].mean(0), parts["train"].std(0)
    for part, values in parts.items():
        ((values - mean) / deviation).astype(np.float32).tofile(WORK / f"{part}.f32")


if __name__ == "__main__":
    done = WORK / "test.f32"
    if not done.exists() or done.stat().st_mtime < Path(__file__).stat().st_mtime:
        write()
