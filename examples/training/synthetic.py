"""Makes episodes: stretches of real series, varied by synthetic steps, weather, devices, changes and gaps.

The numbers here are wide ranges of what sites plausibly do. None is fitted to anything.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from fleet import Floats, Series
from scipy.signal import lfilter

Dice = np.random.Generator
DAYS = 112


def stretch(series: Series, dice: Dice, days: int = DAYS) -> Series:
    """A random part, mostly of known loads."""
    for _ in range(20):
        part = series.days(int(dice.integers(max(len(series.kinds) - days, 0) + 1)), days)
        if np.isnan(part.load).mean() < 0.3:
            return part
    return series


def lagged(values: Floats, steps: float) -> Floats:
    """An exponential mean that remembers about `steps`."""
    keep = np.exp(-1 / steps)
    result: Floats = lfilter([1 - keep], [1, -keep], values - values[0]) + values[0]
    return result


def drift(size: int, steps: float, dice: Dice) -> Floats:
    """Noise of variance 1 that remembers about `steps`."""
    keep = np.exp(-1 / steps)
    result: Floats = lfilter([np.sqrt(1 - keep**2)], [1, -keep], dice.standard_normal(size))
    return result


def log_uniform(low: float, high: float, dice: Dice) -> float:
    return float(np.exp(dice.uniform(np.log(low), np.log(high))))


def resampled(values: Floats, per_day: int, wanted: int) -> Floats:
    """Means over longer steps, or a smooth line through shorter ones."""
    if per_day % wanted == 0:
        means: Floats = values.reshape(-1, per_day // wanted).mean(1)
        return means
    at = (np.arange(len(values) * wanted // per_day) + 0.5) * per_day / wanted - 0.5
    away = 0.3
    line: Floats = np.mean([np.interp(at + shift, np.arange(len(values)), values) for shift in (-away, 0, away)], 0)
    return line


def clock(series: Series) -> Floats:
    return np.tile((np.arange(series.per_day) + 0.5) * 24 / series.per_day, len(series.kinds))


def size_of(series: Series) -> float:
    return float(np.nanmean(np.abs(series.load))) + 1e-6


def usual_week(series: Series) -> Floats:
    """The mean of the like days within two weeks: the load without its own, unrecorded weather."""
    loads, off, day = series.load.reshape(-1, series.per_day), series.kinds & 1, np.arange(len(series.kinds))
    apart = np.abs(day[:, None] - day)
    shares = np.exp(-((apart / 12) ** 2)) * (off[:, None] == off) * np.where(apart % 7 == 0, 4, 1)
    usual: Floats = (shares @ np.nan_to_num(loads)) / (shares @ ~np.isnan(loads) + 1e-9)
    return usual.ravel()


def with_step(series: Series, dice: Dice) -> Series:
    """At times shorter steps, whose detail is noise as rough as the series itself."""
    per_day = series.per_day
    if dice.random() > {24: 0.55, 48: 0.3, 96: 0.05}.get(per_day, 0):
        return series
    wanted = int(dice.choice([48, 96, 144, 288], p=[0.42, 0.46, 0.09, 0.03]))
    if wanted <= per_day:
        wanted = 2 * per_day
    rough = np.abs(np.diff(series.load, 2, prepend=series.load[0], append=series.load[-1]))
    load = resampled(series.load, per_day, wanted)
    noise = resampled(rough, per_day, wanted) * dice.uniform(0.05, 0.35) * dice.laplace(size=len(load))
    load = np.maximum(load + noise, np.nanmin(series.load))
    return Series(load, np.stack([resampled(row, per_day, wanted) for row in series.weather]), series.kinds)


def borrowed_weather(series: Series, climates: Sequence[Series], dice: Dice) -> Floats:
    """Real weather of another place and time, moved to another climate, and synthetic wind."""
    source, size = climates[int(dice.integers(len(climates)))], len(series.load)
    first = int(dice.integers(len(source.kinds)))
    rows = np.take(
        source.weather[:2], first * source.per_day + np.arange(len(series.kinds) * source.per_day), 1, mode="wrap"
    )
    known = [np.flatnonzero(~np.isnan(row)) for row in rows]
    filled = [
        np.interp(np.arange(len(row)), at, row[at]) if len(at) else np.zeros(len(row))
        for row, at in zip(rows, known, strict=True)
    ]
    temperature, irradiance = (resampled(row, source.per_day, series.per_day) for row in filled)
    gusts = np.hypot(*(lagged(drift(size, series.per_day, dice), series.per_day / 12) for _ in range(2)))
    return np.stack(
        [
            (temperature - 10) * dice.uniform(0.8, 1.4) + dice.uniform(6, 23),
            np.maximum(irradiance, 0) * dice.uniform(0.9, 1.4),
            gusts * dice.uniform(2.5, 5),
        ]
    )


def heating_and_cooling(series: Series, temperature: Floats, dice: Dice) -> Floats:
    """As a share of the load, by a slow and a quick answer to the temperature and a daily schedule."""
    hour, slow = series.per_day / 24, dice.uniform(0.1, 0.7)
    felt = (1 - slow) * lagged(temperature, hour * log_uniform(0.5, 5, dice)) + slow * lagged(
        temperature, hour * dice.uniform(10, 50)
    )
    share = np.zeros(len(felt))
    for degrees in (dice.uniform(11, 18) - felt, felt - dice.uniform(16, 24)):
        if dice.random() < 0.75:
            schedule = 1 + dice.uniform(0, 0.9) * np.cos((clock(series) - dice.uniform(8, 21)) * np.pi / 12)
            share += (
                (np.logaddexp(0, degrees / 1.5) * 0.15) ** dice.uniform(1, 1.4)
                * log_uniform(0.08, 0.8, dice)
                * schedule
            )
    return share * (1 + dice.uniform(0, 0.2) * drift(len(felt), hour * log_uniform(1, 24, dice), dice))


def solar(series: Series, irradiance: Floats, dice: Dice) -> Floats:
    """Panels that face any way, under clouds that the weather service knows in part. About 1 at full sun."""
    size, hour = len(irradiance), series.per_day / 24
    facing = np.maximum(1 + dice.normal(0, 0.35) * np.sin(clock(series) * np.pi / 12), 0)
    clouds = log_uniform(0.04, 0.35, dice) * (drift(size, hour / 2, dice) + 0.7 * drift(size, 5 * hour, dice))
    power: Floats = np.minimum(
        irradiance / 800 * facing * np.exp(clouds * np.clip(1.3 - irradiance / 800, 0.2, 1)), dice.uniform(0.7, 1.5)
    )
    return power


def with_weather(series: Series, climates: Sequence[Series], dice: Dice) -> Series:
    own = not np.isnan(series.weather[0]).all()
    if not climates or dice.random() < (0.6 if own else 0.3):
        return series
    weather = series.weather.copy() if own else borrowed_weather(series, climates, dice)
    load, size, hour = series.load, size_of(series), series.per_day / 24
    smooth = np.nanmean(np.abs(np.diff(load))) * hour < 0.08 * size
    if not own and dice.random() < (0.85 if smooth else 0.35):
        usual = usual_week(series)
        if smooth:
            load = usual + (load - usual) * dice.uniform(0.1, 0.6)
        base = dice.uniform(0.3, 1)
        load = load + heating_and_cooling(series, weather[0], dice) * (
            base * (load if dice.random() < 0.5 else usual) + (1 - base) * size
        )
    if dice.random() < (0.7 if own else 0.42):
        load = load - solar(series, np.nan_to_num(weather[1]), dice) * size * log_uniform(
            0.1 if smooth else 0.6, 6, dice
        )
    if not own and dice.random() < 0.07:
        wind = weather[2] * np.exp(dice.uniform(0.05, 0.25) * drift(len(load), 3 * hour, dice))
        load = load - size * log_uniform(0.3, 5, dice) / (1 + np.exp((dice.uniform(6, 9) - wind) / 1.5))
    elif dice.random() < 0.85:
        weather[2] = np.nan
    if dice.random() < 0.3:  # As forecasts are.
        weather[0] += dice.uniform(0.3, 1.5) * drift(len(load), 12 * hour, dice)
    weather[dice.random(3) < (0.12, 0.25, 0.1)] = np.nan
    return Series(load, weather, series.kinds)


def charges(series: Series, starts: Floats, hours: Floats, powers: Floats) -> Floats:
    """Blocks of power. They start so many hours into the episode."""
    edges, hour = np.zeros(len(series.load) + 2), series.per_day / 24
    for times, sign in ((starts, 1), (starts + hours, -1)):
        at = np.clip(times * hour, 0, len(series.load))
        np.add.at(edges, at.astype(int), sign * powers * (1 - at % 1))
        np.add.at(edges, at.astype(int) + 1, sign * powers * (at % 1))
    return np.round(np.cumsum(edges)[:-2], 9)


def device(series: Series, dice: Dice) -> Floats:
    """A charger or a heater of power 1: on a timer or by habit, daily, on some weekdays, or at random."""
    day = np.arange(len(series.kinds))
    used = [
        day >= 0,
        (dice.permutation(7) < dice.integers(1, 5))[day % 7],
        series.kinds & 1 == 0,
        dice.random(len(day)) < dice.uniform(0.2, 0.8),
    ][dice.choice(4, p=[0.35, 0.4, 0.1, 0.15])]
    loose, count = dice.choice([0, 0.2, 1], p=[0.55, 0.2, 0.25]), int(used.sum())
    starts = 24 * day[used] + dice.integers(24) + loose * dice.normal(size=count)
    hours = dice.integers(1, 8) * np.exp(dice.choice([loose, 0.5], p=[0.8, 0.2]) * 0.4 * dice.normal(size=count))
    return charges(series, starts, hours, np.ones(count))


def car_park(series: Series, dice: Dice) -> Series:
    """Many chargers, and nothing else."""
    days = len(series.kinds)
    rate = (
        log_uniform(3, 80, dice)
        * np.where(series.kinds & 1, log_uniform(0.03, 1, dice), 1)
        * np.exp(0.1 * drift(days, 10, dice))
    )
    day = np.repeat(np.arange(days), dice.poisson(rate * np.exp(dice.normal(0, 0.1, 7))[np.arange(days) % 7]))
    arrival = np.where(
        dice.random(len(day)) < dice.uniform(0.4, 0.9),
        dice.normal(dice.uniform(6, 19), dice.uniform(0.5, 2), len(day)),
        dice.normal(14, 4, len(day)),
    )
    load = charges(
        series, 24.0 * day + arrival, dice.gamma(4, dice.uniform(0.5, 2), len(day)), dice.gamma(3, 1, len(day))
    )
    return series.with_load(load / (load.mean() + 1e-9))


def with_change(series: Series, dice: Dice, chances: Sequence[float]) -> Series:
    """A lasting change, or one of some days: by `chances` a device, a level, a unit, a battery or a closure."""
    load, size, at = series.load, size_of(series), np.arange(len(series.load)) / series.per_day
    start = dice.uniform(0.1, 0.85) * len(series.kinds)
    during = (at >= start) & (at < start + (dice.uniform(3, 30) if dice.random() < 0.4 else np.inf))
    during ^= dice.random() < 0.35
    match dice.choice(5, p=chances):
        case 0:
            changed = load + device(series, dice) * size * log_uniform(1, 20, dice)
        case 1:
            changed = load * np.exp(dice.normal(0, 1.2))
        case 2:
            changed = load * log_uniform(10, 2000, dice) ** dice.choice([-1, 1], p=[0.7, 0.3])
        case 3:
            changed = size * log_uniform(0.003, 0.1, dice) * dice.normal(dice.uniform(0, 2), 1, len(load))
        case _:
            changed = np.nanquantile(load, 0.05) * (1 + dice.choice([0, 0.1]) * dice.normal(size=len(load)))
    return replace(series, load=np.where(during, changed, load), changes=tuple(at[1:][np.diff(during)]))


def with_gaps(series: Series, dice: Dice) -> Series:
    load = np.where(dice.random(len(series.load)) < dice.choice([0, 0.02, 0.2]), np.nan, series.load)
    for start in dice.integers(len(load), size=3):
        load[start : start + int(series.per_day * log_uniform(0.1, len(series.kinds) / 12, dice))] = np.nan
    return series.with_load(load)


def episode(group: Sequence[Series], climates: Sequence[Series], dice: Dice, *, changing: bool = False) -> Series:
    """One of `group`, varied. `climates` are series with real temperature and irradiance.

    A `changing` one surely has a change, and is more often a car park, whose idle days make a change hard to see.
    """
    chosen = group[int(dice.integers(len(group)))]
    if dice.random() < 0.2:  # A feeder or a block of flats: the sum of several that share their calendar.
        alike = [s for s in group if len(s.load) == len(chosen.load) and np.array_equal(s.kinds, chosen.kinds)]
        members = dice.permutation(len(alike))[: int(log_uniform(2, 40, dice))]
        chosen = chosen.with_load(np.mean([np.where(np.isnan(alike[at].load), 1, alike[at].load) for at in members], 0))
    series = stretch(chosen, dice)
    if dice.random() < 0.3:  # Other habits.
        series = series.with_load(np.roll(series.load, int(dice.normal(0, 1.5) * series.per_day / 24)))
    series = with_step(series, dice)
    if dice.random() < (0.25 if changing else 0.04):
        series = car_park(series, dice)
    elif dice.random() < 0.08:
        series = series.with_load(series.load + device(series, dice) * size_of(series) * log_uniform(0.3, 10, dice))
    if series.per_day >= 24:
        series = with_weather(series, climates, dice)
    if changing:
        series = with_change(series, dice, (0.3, 0.52, 0.04, 0.05, 0.09))
    elif dice.random() < 0.25:
        series = replace(with_change(series, dice, (0.52, 0.28, 0.05, 0.06, 0.09)), changes=())
    if dice.random() < 0.1 and series.per_day % 24 == 0:
        wanted = int(dice.choice([24, 12, 8, 6, 4, 2, 1], p=[0.5, 0.1, 0.05, 0.05, 0.08, 0.04, 0.18]))
        rows = [resampled(row, series.per_day, wanted) for row in (series.load, *series.weather)]
        series = replace(series, load=rows[0], weather=np.stack(rows[1:]))
    if dice.random() < 0.1:
        series = with_gaps(series, dice)
    return series if np.isfinite(series.load).mean() > 0.3 else stretch(chosen, dice)
