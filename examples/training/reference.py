"""The trainer's own forecasts of a synthetic site, to which tests/tiny/network_test.cpp holds the C++ network."""

from __future__ import annotations

import network
import numpy as np
import synthetic
from features import TARGETS, Features
from fleet import Series
from network import Weights

DAYS = 36  # From Monday 4 March 2024, hourly, in UTC.
ORIGINS = (30, 130, 400, 613, 740, 810)
LEADS = (0, 1, 2, 5, 11, 17, 23, 40)


def text(weights: Weights, weights_id: int, features: Features) -> str:
    """The id; the counts of hours and forecasts; a day's loads and weather to a line; origin, target and quantiles."""
    dice, hours = np.random.default_rng(0), np.arange(24 * DAYS)
    off = np.arange(DAYS) % 7 >= 5
    daylight = np.maximum(-np.cos(hours * np.pi / 12), 0)
    # Whole numbers that the forecaster's store of past days holds exactly.
    temperature = np.round(9 + 5 * daylight + 4 * synthetic.drift(len(hours), 60, dice))
    irradiance = 8 * np.round(daylight * np.clip(60 + 25 * synthetic.drift(len(hours), 12, dice), 0, 110))
    activity = np.repeat(np.where(off, 300, 1200), 24) * (abs(hours % 24 - 13) < 5)
    noise = 150 * synthetic.drift(len(hours), 3, dice)
    load = np.round(2000 + activity + 70 * np.maximum(15 - temperature, 0) - 2 * irradiance + noise)

    assert len(LEADS) == TARGETS
    plan = np.array([(origin, len(hours), *(origin + lead for lead in LEADS)) for origin in ORIGINS], np.int64)
    batch = features.empty(len(plan))
    features.fill(Series(load, np.stack([temperature, irradiance]), off.astype(np.uint8)), plan, batch)
    quantiles = np.asarray(network.forecast(weights, batch))

    lines = [f"{weights_id} {len(hours)} {plan[:, 2:].size}"]
    lines += [
        " ".join(map(str, day)) for day in np.stack([load, temperature, irradiance], 1).astype(int).reshape(DAYS, -1)
    ]
    for row, by_target in zip(plan, quantiles, strict=True):
        for target, (lower, median, upper) in zip(row[2:], by_target, strict=True):
            lines.append(f"{row[0]} {target} {lower:.3f} {median:.3f} {upper:.3f}")
    return "\n".join(lines) + "\n"
