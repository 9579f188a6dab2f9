"""savings.py TOOL SITES METHOD [NAME...]: the share of perfect foresight's saving that each forecast earns."""

import csv
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path
from statistics import fmean

from battery import FORESIGHT, read, shares

DAYS = 22  # From the start of each site's test period: 21 whole days, of 120 linear programmes each.


def forecast(tool: str, folder: Path, site: dict[str, str], method: str, output: Path) -> None:
    """Half-hourly at the finest, as peaks are often billed. The first week only supplies last week's load."""
    start = datetime.fromisoformat(site["first_origin"]).replace(minute=0)
    place = ["--latitude", site["latitude"], "--longitude", site["longitude"]] if site["latitude"] else []
    command = [tool, "backtest", str(folder / f"{site['name']}.csv"), "--load", "load", "--zone", site["zone"], *place]
    command += ["--step", f"{max(int(site['step_minutes']), 30)}m", "--method", method, "--every", "1h"]
    command += ["--from", (start - timedelta(days=7)).isoformat(), "--to", (start + timedelta(days=DAYS)).isoformat()]
    command += ["--quantiles", "none", "--mean", "--paths", "16", "--output", str(output)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr)


def main() -> None:
    tool, folder, method, *names = sys.argv[1:]
    with (Path(folder) / "index.csv").open(newline="") as file:
        sites = [site for site in csv.DictReader(file) if not names or site["name"] in names]
    print("| Site |", " | ".join(name.capitalize() for name in FORESIGHT), "|\n|" + "---|" * (1 + len(FORESIGHT)))
    rows = []
    for site in sites:
        with tempfile.TemporaryDirectory() as scratch:
            output = Path(scratch) / "forecasts.csv"
            forecast(tool, Path(folder), site, method, output)
            rows.append(shares(read(output, site["zone"]))[1])
        print(f"| {site['name']} |", *(f"{100 * share:.0f} |" for share in rows[-1].values()), flush=True)
    print("| Mean |", *(f"{100 * fmean(row[name] for row in rows):.0f} |" for name in FORESIGHT))
    wins = [sum(row[name] > row["last week"] for row in rows) for name in list(FORESIGHT)[1:]]
    print("| Sites that beat last week | |", *(f"{count} |" for count in wins))


if __name__ == "__main__":
    main()
