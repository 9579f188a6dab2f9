"""Trains the built-in weights of `tiny`, or fine-tunes them on a folder of your own. See docs/training.md."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import network
import numpy as np
import reference
import synthetic
import training
import weights_file
from features import Batch, Features
from fleet import InputError, Series, read_set
from network import Weights

ROOT = Path(__file__).resolve().parents[2]
HEADER = ROOT / "include/loadcast/methods/detail/tiny/weights.hpp"
REFERENCE = ROOT / "tests/tiny/trainer_forecasts.txt"

# The share of the episodes from each set. The fleet's citylearn2022 is left out, to try fine-tuning on.
SHARES = {"sgsc": 0.3, "kit50": 0.25, "cambridge": 0.2, "eia930": 0.25}
STEPS = 80000
# Each stage's share of the steps, its rate, and the share of its episodes whose origins all follow a change.
STAGES = (0.8, 3e-3, 0.0), (0.2, 1e-3, 0.12)
TUNING_STEPS, TUNING_RATE = 1500, 5e-4
TUNING_VARIED = 0.25  # The share of its episodes with synthetic parts, so that it still follows changes.
HELD_OUT_EPISODES = 15  # For each figure.
REPORTS = 12


def split(series: Mapping[str, Series], every: int) -> tuple[list[Series], list[Series]]:
    """Those to train on, and one in `every` to hold out."""
    listed = list(series.values())
    return [one for at, one in enumerate(listed, 1) if at % every], listed[every - 1 :: every]


def with_sun(group: list[Series]) -> list[Series]:
    return [one for one in group if not np.isnan(one.weather[:2]).all(1).any()]


def fit(
    weights: Weights,
    features: Features,
    draw: Callable[[], Series],
    dice: np.random.Generator,
    *,
    held_out: Mapping[str, Batch],
    steps: int,
    rate: float,
) -> Weights:
    print("MAE on held-out series, over that of the better of yesterday's and last week's load")
    print(f"{'step':>6} {'loss':>6}", *(f"{name:>10}" for name in held_out), flush=True)
    stream = training.batches(features, draw, dice, min(training.EPISODES, 5 * steps))
    losses = []
    for step, (latest, loss) in enumerate(training.fit(weights, stream, steps, rate), 1):
        weights = latest
        losses.append(loss)
        if step * REPORTS % steps < REPORTS:
            scores = (f"{training.score(weights, examples):10.4f}" for examples in held_out.values())
            print(f"{step:6} {np.mean(losses):6.4f}", *scores, flush=True)
            losses.clear()
    return weights


def pretrain(fleet: Path, steps: int, seed: int) -> None:
    sets = {name: split(read_set(fleet / f"{name}.tar.xz"), 8) for name in SHARES}
    groups, climates = [kept for kept, _ in sets.values()], with_sun(sets["cambridge"][0])
    features, dice = Features(), np.random.default_rng(seed)
    episodes = {
        name: [synthetic.stretch(left[at % len(left)], dice) for at in range(HELD_OUT_EPISODES)]
        for name, (_, left) in sets.items()
    }
    episodes["varied"] = [
        synthetic.episode(left, climates, dice) for _, left in sets.values() for _ in range(HELD_OUT_EPISODES)
    ]
    episodes["changed"] = [
        synthetic.episode(left, climates, dice, changing=True)
        for _, left in sets.values()
        for _ in range(2 * HELD_OUT_EPISODES)
    ]

    def draw(changing: float) -> Series:
        group = groups[dice.choice(len(groups), p=list(SHARES.values()))]
        return synthetic.episode(group, climates, dice, changing=dice.random() < changing)

    held_out = {name: features.describe(some, dice) for name, some in episodes.items()}
    weights = network.initial(features.sizes, dice)
    for share, rate, changing in STAGES:
        count = max(round(share * steps), 1)
        weights = fit(weights, features, partial(draw, changing), dice, held_out=held_out, steps=count, rate=rate)
    file = weights_file.to_bytes(weights, features.sizes)
    HEADER.write_text(weights_file.to_header(file, steps, seed))
    REFERENCE.write_text(
        reference.text(weights_file.from_bytes(file, features.sizes), weights_file.id_of(file), features)
    )
    print(f"Wrote weights {weights_file.id_of(file):08x} to {HEADER}, and their forecasts to {REFERENCE}")


def fine_tune(series: Mapping[str, Series], output: Path, steps: int, seed: int) -> bool:
    """Writes the weights only if they beat the built-in ones on series that they were not tuned on."""
    if len(series) < 2:
        raise InputError("fine-tuning needs at least two series, since one is held out")
    kept, left = split(series, min(len(series), 4))
    names = list(series)[min(len(series), 4) - 1 :: 4]
    print(f"Tuning on {len(kept)} series, and holding out {', '.join(names[:8])}{', ...' * (len(names) > 8)}")
    features, dice, climates = Features(), np.random.default_rng(seed), with_sun(kept)
    base = weights_file.from_bytes(weights_file.from_header(HEADER.read_text()), features.sizes)
    count = 4 * HELD_OUT_EPISODES
    held_out = features.describe([synthetic.stretch(left[at % len(left)], dice) for at in range(count)], dice)
    if not held_out.weight.any():
        raise InputError("the held-out series never change, so no gain could be measured")

    def draw() -> Series:
        if dice.random() < TUNING_VARIED:
            return synthetic.episode(kept, climates, dice)
        return synthetic.stretch(kept[dice.integers(len(kept))], dice)

    weights = fit(base, features, draw, dice, held_out={"yours": held_out}, steps=steps, rate=TUNING_RATE)
    before, after = training.score(base, held_out), training.score(weights, held_out)
    print(f"Built-in weights: {before:.4f}. Tuned: {after:.4f} ({after / before - 1:+.1%}).")
    if not after < before:
        print("The built-in weights are better, so nothing was written: keep them, or add series.", file=sys.stderr)
        return False
    file = weights_file.to_bytes(weights, features.sizes)
    output.write_bytes(file)
    print(f"Wrote weights {weights_file.id_of(file):08x} to {output}")
    return True


def main() -> int:
    parser = argparse.ArgumentParser(prog="examples/training/run", description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, help="CSV files to fine-tune on, with the columns time and load"
    )
    parser.add_argument("--output", type=Path, help="the weights file that fine-tuning writes")
    parser.add_argument("--zone", help="of all the files, as Europe/Berlin, where the folder has no index.csv")
    parser.add_argument("--steps", type=int, help=f"default: {STEPS}, or {TUNING_STEPS} to fine-tune")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    if (args.folder is None) != (args.output is None) or (args.zone and not args.folder):
        parser.error("to fine-tune, give both a folder and --output")
    if args.seed < 0 or (args.steps is not None and args.steps < 1):
        parser.error("--steps must be at least 1, and --seed at least 0")
    if args.output and (args.output.is_dir() or not os.access(args.output.parent, os.W_OK)):
        parser.error(f"--output: {args.output} cannot be written")
    try:
        if args.folder:
            series = read_set(args.folder, args.zone)
            return 0 if fine_tune(series, args.output, args.steps or TUNING_STEPS, args.seed) else 1
        data = Path(os.environ.get("LOADCAST_DATA", ROOT.parent / "shared/data"))
        pretrain(data / "fleet", args.steps or STEPS, args.seed)
    except (InputError, OSError) as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
