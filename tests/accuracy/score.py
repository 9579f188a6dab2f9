#!/usr/bin/env python3
"""Scores the tool's backtests of the real series, by the protocol in docs/accuracy.md.

score.py table SET METHOD...  prints the Markdown table for a set: series, sites, or some of one as in sites/a+b
score.py check                holds each row of limits.csv to its limits
score.py update               sets those limits 1 % above today's scores
"""

import argparse
import csv
import math
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from statistics import fmean, geometric_mean

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("LOADCAST_DATA") or ROOT.parent / "shared/data")
JOBS = int(os.environ.get("LOADCAST_JOBS") or os.cpu_count())
LIMITS = Path(__file__).with_name("limits.csv")

HOUR, HORIZON, EVERY = 3600, 24 * 3600, 7 * 3600  # Origins 7 hours apart fall on every hour of the day.
LEVELS = (0.1, 0.5, 0.9)
NOMINAL_COVER = 80  # The percentage of loads that belongs between the outer levels.
MARGIN = 0.01  # Room for another processor's rounding, from which online learning drifts a little.
COVER_MARGIN = 1.5  # The same in points of coverage, which is one series' and so drifts more than a mean.
PEER_COLUMNS = {"day": "day_mae", "hour": "hour_mae", "pinball": "pinball", "naive": "naive_week_mae"}
TABLE_COLUMNS = ("day", "hour", "pinball", "cover", "naive")


def read_csv(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def write_csv(path, columns, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


@cache
def seconds(text):
    return int(datetime.fromisoformat(text).timestamp())


def backtest(tool, method, facts, rows):
    """The point forecast and the quantiles, by origin and target."""
    with tempfile.TemporaryDirectory() as folder:
        readings, output = Path(folder, "readings.csv"), Path(folder, "forecasts.csv")
        write_csv(readings, [column for column in rows[0] if column != "pv"], rows)  # Metered PV is never an input.
        command = [tool, "backtest", readings, "--method", method, "--from", facts["first_origin"], "--output", output]
        command += ["--every", f"{EVERY // HOUR}h", "--horizon", f"{HORIZON // HOUR}h"]
        command += ["--quantiles", ",".join(map(str, LEVELS))]
        command += [f"--{name}={facts[name]}" for name in ("zone", "latitude", "longitude") if facts.get(name)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(f"{facts['name']}: the backtest of {method} failed: {done.stderr}")
        columns = ["forecast", *(f"q{level}" for level in LEVELS)]
        return {
            (seconds(row["origin"]), seconds(row["time"])): [float(row[column] or "nan") for column in columns]
            for row in read_csv(output)
        }


def score_series(tool, method, folder, facts):
    """The origins, the targets and their loads come from the series, so the tool cannot leave out a hard one."""
    rows = read_csv(folder / f"{facts['name']}.csv")
    forecasts = backtest(tool, method, facts, rows)
    loads = {seconds(row["time"]): float(row["load"]) for row in rows if row["load"]}
    step = 60 * int(facts["step_minutes"])
    terms = defaultdict(list)
    for origin in range(seconds(facts["first_origin"]), seconds(rows[-1]["time"]) + step - HORIZON + 1, EVERY):
        for target in range(origin, origin + HORIZON, step):
            point, *band = forecasts.get((origin, target), [math.nan])
            if not all(map(math.isfinite, [point, *band])) or band != sorted(band):
                sys.exit(f"{facts['name']}: {method} has no forecast, or crossed quantiles, at {target} from {origin}")
            if (load := loads.get(target)) is None:
                continue
            terms["day"].append(abs(load - point))
            if target < origin + HOUR:
                terms["hour"].append(abs(load - point))
            terms["pinball"] += [(load - q) * (level - (load < q)) for level, q in zip(LEVELS, band, strict=True)]
            terms["cover"].append(100 * (band[0] <= load <= band[-1]))
    terms["naive"] = terms["day"]
    ratios = {name: fmean(terms[name]) / float(facts[column]) for name, column in PEER_COLUMNS.items()}
    return ratios | {"cover": fmean(terms["cover"])}


def score_set(tool, method, chosen):
    """The scores of each series, by its name."""
    folder, _, names = chosen.partition("/")
    if not (DATA / folder / "index.csv").exists():
        sys.exit(f"There is no {DATA / folder / 'index.csv'}: set LOADCAST_DATA to the folder that holds {folder}/.")
    index = {facts["name"]: facts for facts in read_csv(DATA / folder / "index.csv")}
    names = names.split("+") if names else list(index)
    if unknown := [name for name in names if name not in index]:
        sys.exit(f"{folder} has no {unknown[0]}. It has: {', '.join(index)}")
    with ProcessPoolExecutor(JOBS) as pool:
        scores = pool.map(partial(score_series, tool, method, DATA / folder), [index[name] for name in names])
        return dict(zip(names, scores, strict=True))


def means(scores):
    return {name: geometric_mean(series[name] for series in scores.values()) for name in PEER_COLUMNS}


def print_table(tool, chosen, methods):
    def line(cells):
        print("|", " | ".join(cells), "|")

    scores = [score_set(tool, method, chosen) for method in methods]
    line(["Series", *(f"`{m}` {name}" if name == "day" else name for m in methods for name in TABLE_COLUMNS)])
    print("|---" * (1 + len(methods) * len(TABLE_COLUMNS)) + "|")
    for series in scores[0]:
        line(
            [series, *(f"{s[series][name]:.{1 if name == 'cover' else 3}f}" for s in scores for name in TABLE_COLUMNS)]
        )
    totals = [f"**{m[name]:.3f}**" if name in m else "" for m in map(means, scores) for name in TABLE_COLUMNS]
    line(["**Geometric mean**", *totals])


def measure(tool, row):
    """What a row of limits.csv bounds: three geometric means, and the furthest that a series' coverage is off."""
    scores = score_set(tool, row["method"], row["set"])
    ratios = {name: value for name, value in means(scores).items() if name != "naive"}
    return ratios | {"cover_gap": max(abs(series["cover"] - NOMINAL_COVER) for series in scores.values())}


def check(tool):
    passed = True
    for row in read_csv(LIMITS):
        print(f"{row['method']} on {row['set']}:", end=" ", flush=True)
        if not (folder := DATA / row["set"].partition("/")[0]).is_dir():
            print(f"skipped, since there is no {folder}.")
            continue
        figures = measure(tool, row)
        over = [name for name, value in figures.items() if not value <= float(row[name])]
        print(", ".join(f"{name} {value:.3f} (at most {row[name]})" for name, value in figures.items()))
        if over:
            print(f"OVER THE LIMIT: {', '.join(over)}")
            passed = False
    return passed


def update(tool):
    rows = read_csv(LIMITS)
    for row in rows:
        for name, value in measure(tool, row).items():
            row[name] = f"{value + COVER_MARGIN:.1f}" if name == "cover_gap" else f"{value * (1 + MARGIN):.3f}"
    write_csv(LIMITS, list(rows[0]), rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tool", default=ROOT / "examples/run", help="default: examples/run, which builds it")
    commands = parser.add_subparsers(dest="command", required=True)
    table = commands.add_parser("table")
    table.add_argument("set")
    table.add_argument("methods", nargs="+")
    commands.add_parser("check")
    commands.add_parser("update")
    arguments = parser.parse_args()
    if arguments.command == "table":
        print_table(arguments.tool, arguments.set, arguments.methods)
    elif arguments.command == "update":
        update(arguments.tool)
    elif not check(arguments.tool):
        sys.exit(1)


if __name__ == "__main__":
    main()
