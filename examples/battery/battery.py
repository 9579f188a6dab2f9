"""Plans a battery every hour for a day-ahead tariff with a charge on each day's peak, and runs it on the real load.

battery.py FORECASTS.csv ZONE, where `loadcast backtest --every 1h --mean --paths N --output` wrote the file, in kW.
"""

import csv
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import highspy
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# A made-up tariff, in a currency per kWh and per kW.
BY_HOUR = [0.20] * 6 + [0.30] * 4 + [0.24] * 6 + [0.38] * 5 + [0.26] * 3
EXPORT_PRICE = 0.06
PEAK_PRICE = 0.60  # For the highest import of each day: 18 a month.
EFFICIENCY = 0.95  # Each way.
GUARD_PRICE = 0.20  # For a kWh by which a course leaves the plan: more than prices can earn, less than a peak costs.
LEFT_OVER = 0.18  # What a kWh in the battery is worth at the end: a little less than it costs at night.


@dataclass(frozen=True)
class Battery:
    kwh: float
    kw: float


@dataclass(frozen=True)
class Outlook:
    """One forecast, a value for each interval."""

    times: list[datetime]  # On the site's clock.
    columns: dict[str, Floats]
    hours: float  # In an interval.

    def per_hour(self) -> int:
        return round(1 / self.hours)

    def prices(self) -> Floats:
        return np.array([BY_HOUR[time.hour] for time in self.times])

    def paths(self) -> Floats:
        return np.array([values for name, values in self.columns.items() if name.startswith("path")])


class Planner:
    """The linear programme: the least mean bill over some equally likely courses of the load.

    Each course has its own charge, discharge, import and stored energy in each interval, and a peak for each day.
    """

    def __init__(self, battery: Battery) -> None:
        self.battery = battery
        self.solver = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        self.solver.setOptionValue("output_flag", False)
        self.solver.setOptionValue("threads", 1)

    def plan(self, outlook: Outlook, loads: Floats, stored: float, peak: float) -> tuple[Floats, float]:
        """The battery's powers, and the import to hold today. `loads` and the powers have a row for each course."""
        courses, steps = loads.shape
        day = np.array([(time.date() - outlook.times[0].date()).days for time in outlook.times])
        charge, discharge, bought, level = np.arange(4 * loads.size).reshape(4, courses, steps)
        peaks = 4 * loads.size + np.arange(courses * (day[-1] + 1)).reshape(courses, -1)
        soon = outlook.per_hour()
        guard = peaks.max() + 1 + np.arange(courses * soon).reshape(courses, soon)

        cost, lower, upper = np.zeros((3, guard.max() + 1))
        cost[guard] = GUARD_PRICE * outlook.hours
        cost[bought] = (outlook.prices() - EXPORT_PRICE) * outlook.hours  # What is not imported is exported.
        cost[charge], cost[discharge] = EXPORT_PRICE * outlook.hours, -EXPORT_PRICE * outlook.hours
        cost[peaks], cost[level[:, -1]] = PEAK_PRICE, -LEFT_OVER
        upper[:] = np.inf
        upper[charge], upper[discharge], upper[level] = self.battery.kw, self.battery.kw, self.battery.kwh
        lower[peaks[:, 0]] = peak

        gain, drain = EFFICIENCY * outlook.hours, outlook.hours / EFFICIENCY
        flow = [(level, 1.0), (charge, -gain), (discharge, drain)]
        basis = self.solver.getBasis()
        self.solver.clearModel()
        self.solver.addVars(len(cost), lower, upper)
        self.solver.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        self.require([(bought, 1.0), (charge, -1.0), (discharge, 1.0)], loads, np.inf)
        self.require([(peaks[:, day], 1.0), (bought, -1.0)], 0.0, np.inf)
        self.require([(cells[:, 0], factor) for cells, factor in flow], stored, stored)
        self.require([(level[:, :-1], -1.0), *((cells[:, 1:], factor) for cells, factor in flow)], 0.0, 0.0)
        # In the first hour nobody knows the course, so all have one power, less what it takes to hold a peak.
        first = [(charge[:, :soon], 1.0), (discharge[:, :soon], -1.0), (guard, 1.0)]
        self.require([*((cells[1:], k) for cells, k in first), *((cells[:-1], -k) for cells, k in first)], 0.0, 0.0)
        if basis.valid and len(basis.col_status) == len(cost):
            self.solver.setBasis(basis)  # Last hour's solution is a good start.
        self.solver.run()
        if self.solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS found no plan from {outlook.times[0]}")
        solution = np.array(self.solver.getSolution().col_value)
        return solution[charge] - solution[discharge], float(solution[peaks[:, 0]].mean())

    def require(self, terms: list[tuple[NDArray[np.int_], float]], low: Floats | float, high: float) -> None:
        """Adds low <= the sum of factor x variable <= high, once for each cell of the terms' arrays."""
        index = np.stack([cells.ravel() for cells, _ in terms], axis=1).astype(np.int32)
        rows, factors = len(index), np.tile([factor for _, factor in terms], len(index))
        starts = np.arange(rows, dtype=np.int32) * len(terms)
        self.solver.addRows(
            rows, np.ravel(low) + np.zeros(rows), np.full(rows, high), index.size, starts, index.ravel(), factors
        )


def follow(battery: Battery, planned: float, limit: float, load: float, stored: float, hours: float) -> float:
    """The inverter's own loop: it keeps to the plan, but holds the import at the limit and gives nothing away."""
    power = max(min(planned, limit - load), -max(load, 0.0), -battery.kw, -stored * EFFICIENCY / hours)
    return min(power, battery.kw, (battery.kwh - stored) / EFFICIENCY / hours)


def bill(outlooks: list[Outlook], battery: Battery, foresee: Callable[[Outlook], Floats] | None) -> float:
    """Plans at each origin with the courses that `foresee` gives, and runs to the next. None leaves it idle."""
    planner, stored, total = Planner(battery), 0.0, 0.0
    peaks: dict[object, float] = defaultdict(float)
    for outlook in outlooks:
        powers, limit = np.zeros((1, len(outlook.times))), np.inf
        if foresee:
            powers, limit = planner.plan(
                outlook, np.atleast_2d(foresee(outlook)), stored, peaks[outlook.times[0].date()]
            )
        for step, price in enumerate(outlook.prices()[: outlook.per_hour()]):
            load, date = outlook.columns["actual"][step], outlook.times[step].date()
            power = follow(battery, powers[:, step].max(), max(limit, peaks[date]), load, stored, outlook.hours)
            stored += outlook.hours * (power * EFFICIENCY if power > 0 else power / EFFICIENCY)
            stored = min(max(stored, 0.0), battery.kwh)
            total += (load + power) * outlook.hours * (price if load + power > 0 else EXPORT_PRICE)
            peaks[date] = max(peaks[date], load + power)
    return total + PEAK_PRICE * sum(peaks.values()) - LEFT_OVER * stored


def read(path: Path, zone: str) -> list[Outlook]:
    """Adds the column `last_week`, and keeps the whole days after the first week. A line bridges a gap in the load."""
    by_origin: dict[str, list[dict[str, str]]] = defaultdict(list)
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            by_origin[row.pop("origin")].append(row)
    loads = {row["time"]: row["actual"] for rows in by_origin.values() for row in rows}
    known = sorted((datetime.fromisoformat(time).timestamp(), float(load)) for time, load in loads.items() if load)
    seconds, values = np.array(known).T
    outlooks = []
    for rows in by_origin.values():
        times = [datetime.fromisoformat(row["time"]).astimezone(ZoneInfo(zone)) for row in rows]
        week_before = [(time - timedelta(days=7)).timestamp() for time in times]
        if week_before[0] >= seconds[0]:
            names = [name for name in rows[0] if name not in ("time", "actual")]
            columns = {name: np.array([float(row[name]) for row in rows]) for name in names}
            columns["actual"] = np.interp([time.timestamp() for time in times], seconds, values)
            columns["last_week"] = np.interp(week_before, seconds, values)
            outlooks.append(Outlook(times, columns, (times[1].timestamp() - times[0].timestamp()) / 3600))
    # A day's peak is billed whole, so a part of a day would reward plans that neglect the rest of it.
    midnights = [index for index, outlook in enumerate(outlooks) if outlook.times[0].hour == 0]
    return outlooks[midnights[0] : midnights[-1]] if midnights else []


FORESIGHT: dict[str, Callable[[Outlook], Floats]] = {
    "last week": lambda outlook: outlook.columns["last_week"],
    "median": lambda outlook: outlook.columns["forecast"],
    "mean": lambda outlook: outlook.columns["mean"],
    "paths": Outlook.paths,
}


def shares(outlooks: list[Outlook]) -> tuple[float, dict[str, float]]:
    """The share of the bill that perfect foresight saves, and the share of that saving that each forecast earns.

    The battery holds four hours of the site's mean load, and can give it in two.
    """
    size = 4 * float(np.mean([np.abs(outlook.columns["actual"]) for outlook in outlooks]))
    battery = Battery(kwh=size, kw=size / 2)
    idle = bill(outlooks, battery, None)
    best = idle - bill(outlooks, battery, lambda outlook: outlook.columns["actual"])
    return best / idle, {name: (idle - bill(outlooks, battery, foresee)) / best for name, foresee in FORESIGHT.items()}


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit("Usage: battery.py FORECASTS.csv ZONE")
    outlooks = read(Path(sys.argv[1]), sys.argv[2])
    if not outlooks or "mean" not in outlooks[0].columns or "path1" not in outlooks[0].columns:
        sys.exit("This needs nine days of forecasts from: loadcast backtest --every 1h --mean --paths 16 --output")
    if outlooks[0].hours * outlooks[0].per_hour() != 1:
        sys.exit("This plans every hour, so the step must divide an hour: give backtest --step 30m")
    saving, earned = shares(outlooks)
    print(f"Over {len(outlooks)} hours, perfect foresight saves {saving:.0%} of the bill. Of that saving, planning on")
    for name, share in earned.items():
        print(f"  {name:9} earns {share:4.0%}")


if __name__ == "__main__":
    main()
