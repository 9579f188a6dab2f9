"""scores.py TOOL SITES METHOD...: prints the tables of docs/totals-and-paths.md and docs/pv.md."""

import csv
import subprocess
import sys
import tempfile
from datetime import datetime
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Site = dict[str, str]
LEVELS = np.array([0.1, 0.5, 0.9])
PATHS = 19  # Of 20 equally likely places for the truth, 16 then lie between the second lowest and the second highest.


def numbers(path: Path, *names: str) -> Floats:
    """A row for each of the named columns."""
    with path.open(newline="") as file:
        rows = csv.reader(file)
        places = list(map(next(rows).index, names))
        return np.array([[row[place] or "nan" for place in places] for row in rows], dtype=float).T


def call(tool: str, command: str, site: Site, *words: str) -> str:
    place = ["--latitude", site["latitude"], "--longitude", site["longitude"]] if site["latitude"] else []
    words = (tool, command, site["file"], "--load", "load", "--zone", site["zone"], *place, *words)
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return done.stdout


def pinball(actual: Floats, quantiles: Floats) -> float:
    misses = actual - quantiles
    return float(np.mean(misses * (LEVELS[:, None] - (misses < 0))))


def inside(actual: Floats, low: Floats, high: Floats) -> float:
    return float(100 * np.mean(((low <= actual) & (actual <= high))[np.isfinite(actual)]))


def score_total(of_day: Floats, origins: NDArray[np.int_], per_day: int, quantiles: Floats) -> tuple[float, float]:
    """`of_day` holds the total of the 24 hours from each interval. The rivals are quantiles of earlier such totals."""
    pasts = [of_day[origins - per_day * ages[:, None]] for ages in (np.arange(1, 29), np.arange(7, 57, 7))]
    kept = np.isfinite(of_day[origins]) & np.all([np.isfinite(past).sum(axis=0) >= 3 for past in pasts], axis=0)
    actual, ours = of_day[origins[kept]], quantiles[:, kept]
    rival = min(pinball(actual, np.nanquantile(past[:, kept], LEVELS, axis=0)) for past in pasts)
    return pinball(actual, ours) / rival, inside(actual, ours[0], ours[-1])


def score(tool: str, site: Site, method: str, folder: Path) -> dict[str, float]:
    per_hour = 60 // int(site["step_minutes"])
    output, totals = folder / "forecasts.csv", folder / "totals.csv"
    asked = ["--method", method, "--from", site["first_origin"], "--every", "7h", "--mean", "--paths", str(PATHS)]
    call(tool, "backtest", site, *asked, "--output", str(output), "--totals", str(totals))
    names = ["actual", "forecast", "mean", *(f"path{path + 1}" for path in range(PATHS))]
    actual, median, mean, *paths = numbers(output, *names).reshape(len(names), -1, 24 * per_hour)
    result = {
        "Bias of the medians, %": float(100 * abs(np.nansum(median - actual)) / np.nansum(abs(actual))),
        "Bias of the means, %": float(100 * abs(np.nansum(mean - actual)) / np.nansum(abs(actual))),
        "RMSE of the means ÷ the medians'": float(
            np.sqrt(np.nansum((mean - actual) ** 2) / np.nansum((median - actual) ** 2))
        ),
    }
    with Path(site["file"]).open() as file:
        begin = datetime.fromisoformat(next(csv.DictReader(file))["time"])
    first = round((datetime.fromisoformat(site["first_origin"]) - begin).total_seconds() / 3600 * per_hour)
    origins = first + 7 * per_hour * np.arange(len(actual))
    days = np.lib.stride_tricks.sliding_window_view(numbers(Path(site["file"]), "load")[0], 24 * per_hour)
    bands = numbers(totals, "q0.1", "q0.5", "q0.9")
    for row, (name, of_day) in enumerate((("sum", days.sum(axis=1)), ("peak", days.max(axis=1)))):
        loss, coverage = score_total(of_day, origins, 24 * per_hour, bands[:, row::2])
        result |= {f"The day's {name}: loss ÷ the rule's": loss, f"The day's {name}: in the band, %": coverage}
    hours = slice(4 * per_hour, 8 * per_hour)
    for name, truth, drawn in (
        ("sum of hours 4 to 8", actual[:, hours].sum(axis=1), np.array(paths)[..., hours].sum(axis=2)),
        ("day's peak", actual.max(axis=1), np.array(paths).max(axis=2)),
    ):
        result[f"Paths, the {name}: in the band, %"] = inside(truth, *np.sort(drawn, axis=0)[[1, -2]])
    return result


def print_split(tool: str, sites: list[Site], folder: Path) -> None:
    print("\n| Site | Error, % | Energy, % |\n|---|---|---|")
    for site in sites:
        metered = "pv" in Path(site["file"]).read_text().partition("\n")[0].split(",")
        if metered:
            (folder / "split.csv").write_text(call(tool, "split", site))
            found, truth = numbers(folder / "split.csv", "pv")[0], numbers(Path(site["file"]), "pv")[0]
            energy = np.sum(truth[np.isfinite(found + truth)]) / 100
            error, excess = np.nansum(abs(found - truth)) / energy, np.nansum(found - truth) / energy
            print(f"| {site['name']} | {error:.0f} | {excess:+.0f} |")


def main() -> None:
    tool, data, *methods = sys.argv[1:]
    with (Path(data) / "index.csv").open(newline="") as file:
        sites = [site | {"file": f"{data}/{site['name']}.csv"} for site in csv.DictReader(file)]
    with tempfile.TemporaryDirectory() as folder:
        results = [[score(tool, site, method, Path(folder)) for site in sites] for method in methods]
        print("| |", *(f"`{method}` |" for method in methods), "\n|" + "---|" * (1 + len(methods)))
        for name in results[0][0]:
            digits = 2 if "÷" in name else (1 if "Bias" in name else 0)
            columns = [[result[name] for result in of_method] for of_method in results]
            print(
                f"| {name} |",
                *(f"{np.mean(c):.{digits}f} ({min(c):.{digits}f} to {max(c):.{digits}f}) |" for c in columns),
            )
        print_split(tool, sites, Path(folder))


if __name__ == "__main__":
    main()
