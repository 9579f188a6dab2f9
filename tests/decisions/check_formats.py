"""check_formats.py TOOL: reads each format as its controller does, and compares it with the tool's CSV."""

import csv
import json
import subprocess
import sys
import tempfile
from datetime import datetime
from math import isclose, sin
from pathlib import Path

from s2python.common import PowerForecast
from s2python.s2_parser import S2Parser


def same(values, expected):
    return all(isclose(a, b, rel_tol=1e-5, abs_tol=1e-4) for a, b in zip(values, expected, strict=True))


def check(tool, file, unit, watts):
    """`watts` is what one of the file's units comes to, in an interval of 15 minutes."""

    def forecast(*words):
        command = [tool, "forecast", file, "--method", "edge", *unit, *words]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    rows = list(csv.DictReader(forecast("--mean", "--quantiles", "0.025,0.975").splitlines()))
    times = [datetime.fromisoformat(row["time"]) for row in rows]
    means = [watts * float(row["mean"]) for row in rows]
    assert min(means) < 0 < max(means)

    message = S2Parser.parse_as_any_message(forecast("--format", "s2"))
    assert isinstance(message, PowerForecast) and message.start_time == times[0]
    assert {element.duration.to_timedelta() for element in message.elements} == {times[1] - times[0]}
    powers = [element.power_values[0] for element in message.elements]
    assert same([power.value_expected for power in powers], means)
    assert same([power.value_upper_95PPR for power in powers], [watts * float(row["q0.975"]) for row in rows])

    by_time = json.loads(forecast("--format", "emhass"))["load_power_forecast"]
    assert list(map(datetime.fromisoformat, by_time)) == times and same(by_time.values(), means)

    series = json.loads(forecast("--format", "evcc"))["time_series"]
    assert series["dt"] == [900] * len(rows) and min(series["gt"] + series["ft"]) >= 0
    assert same([4 * (demand - made) for demand, made in zip(series["gt"], series["ft"], strict=True)], means)

    plain = json.loads(forecast("--format", "json", "--paths", "3"))
    assert same(plain["forecast"], [float(row["forecast"]) for row in rows]) and len(plain["paths"]) == 3
    assert isclose(plain["totals"][0]["sum"]["mean"], sum(plain["mean"]), rel_tol=1e-4)


if __name__ == "__main__":
    loads = [f"{1704067200 + 900 * row},{1 + 2 * sin(row / 15.279) + sin(row * row) / 3:.3f}\n" for row in range(1920)]
    for heading, unit, watts in (("load", ["--unit", "kW"], 1000), ("load (Wh)", [], 4)):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "site.csv"
            file.write_text(f"time,{heading}\n" + "".join(loads))
            check(sys.argv[1], file, unit, watts)
    print("The formats agree.")
