"""Draws forecast.svg: five day-ahead forecasts of the demonstration's synthetic site. Run it from the checkout."""

import csv
import subprocess
import tempfile
from pathlib import Path

WIDTH, HEIGHT, LEFT, TOP, BOTTOM = 760, 260, 40, 36, 234
DAYS = ("Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
BLUE, GREY = "#1769d0", "#5b6573"


def backtest() -> list[dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["examples/run", "demo", "--folder", folder], check=True)
        options = "--zone Europe/Amsterdam --holidays NL --latitude 52.1 --longitude 5.2 --every 24h"
        period = "--from 2024-06-05 --to 2024-06-10"
        command = ["examples/run", "backtest", f"{folder}/synthetic-site.csv", "--output", f"{folder}/all.csv"]
        subprocess.run([*command, *options.split(), *period.split()], check=True)
        return list(csv.DictReader(Path(folder, "all.csv").read_text().splitlines()))


def draw(rows: list[dict[str, str]]) -> str:
    values = [float(row[name]) for row in rows for name in ("q0.1", "q0.9", "actual")]
    low, high = min(values), max(values)

    def x(share: float) -> float:
        return round(LEFT + share * (WIDTH - LEFT - 12), 1)

    def y(value: float) -> int:
        return round(BOTTOM - (value - low) / (high - low) * (BOTTOM - TOP))

    def points(name: str) -> list[str]:
        return [f"{x(at / len(rows))},{y(float(row[name]))}" for at, row in enumerate(rows)]

    def text(left: float, top: float, words: object, anchor: str = "start", colour: str = GREY) -> str:
        return f'<text x="{left}" y="{top}" text-anchor="{anchor}" fill="{colour}">{words}</text>'

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" rx="8" fill="#fff"/>']
    for mark in range(-(-int(low) // 20) * 20, int(high) + 1, 20):
        parts += [f'<path d="M{LEFT} {y(mark)}H{x(1)}" stroke="#e2e6eb"/>', text(LEFT - 6, y(mark) + 4, mark, "end")]
    for at, day in enumerate(DAYS):
        parts.append(f'<path d="M{x(at / len(DAYS))} {TOP}V{BOTTOM}" stroke="#e2e6eb"/>')
        parts.append(text(x((at + 0.5) / len(DAYS)), HEIGHT - 9, day, "middle"))
    parts.append(f'<polygon points="{" ".join(points("q0.1") + points("q0.9")[::-1])}" fill="{BLUE}" opacity=".22"/>')
    for name, colour, size in (("actual", "#1b2129", 1), ("forecast", BLUE, 1.6)):
        parts.append(
            f'<polyline points="{" ".join(points(name))}" fill="none" stroke="{colour}" stroke-width="{size}"/>'
        )
    parts.append(text(12, 22, "Net load of a synthetic site with PV, kW"))
    parts.append(text(400, 22, "actual", "end", "#1b2129"))
    parts.append(text(x(1), 22, "forecast made at midnight, with its 10 to 90 % band", "end", BLUE))
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" stroke-linejoin="round" '
    return "\n".join([opening + 'font-family="Arial,sans-serif" font-size="13">', *parts, "</svg>\n"])


if __name__ == "__main__":
    Path(__file__).with_name("forecast.svg").write_text(draw(backtest()))
