"""Trains the models that both sides predict with, exports their nodes, and compiles them with TL2cgen.

Compiling takes minutes, so the results are kept until this file or the table changes.
"""

import hashlib
import shutil
import sys
from pathlib import Path

import numpy as np
import table
import tl2cgen
import treelite
import xgboost
from sklearn.ensemble import RandomForestRegressor


def export(model: treelite.Model, folder: Path) -> None:
    """Writes each node's value, input, left, right and missing_left, each tree's size, and the base, as floats."""
    trees = []
    for index in range(model.num_tree):
        field = model.get_tree_accessor(index).get_field
        exact = np.where(field("cleft") < 0, field("leaf_value"), field("threshold"))
        value = exact.astype(np.float32)  # Rounded down, a double threshold parts floats as it did before.
        value = np.where(value > exact, np.nextafter(value, np.float32(-np.inf)), value)
        trees.append(np.column_stack([value, *map(field, ("split_index", "cleft", "cright", "default_left"))]))
    np.concatenate(trees).astype(np.float32).tofile(folder / "nodes.f32")
    np.array([len(tree) for tree in trees], np.float32).tofile(folder / "sizes.f32")
    np.array(model.get_header_accessor().get_field("base_scores"), np.float32).tofile(folder / "base.f32")


def compile_peer(model: treelite.Model, x: table.Floats, folder: Path) -> None:
    """With both of TL2cgen's optimisations: branch hints from the training rows, and integer thresholds."""
    hints = folder / "hints.json"
    tl2cgen.annotate_branch(model, tl2cgen.DMatrix(x.astype(model.input_type)), hints, nthread=1)
    params = {"annotate_in": str(hints), "quantize": 1, "parallel_comp": 1 if model.num_tree > 50 else 50}
    tl2cgen.export_lib(model, "gcc", folder / "tl2cgen.so", params, nthread=1, options=["-march=native"])


def prepare(name: str, folder: Path) -> None:
    x, y = table.read("train", 35_000)
    if name == "boosted":
        settings = {"max_depth": 6, "eta": 0.05, "min_child_weight": 20, "nthread": 1}
        booster = xgboost.train(settings, xgboost.DMatrix(x, y), 300)
        booster.save_model(folder / "xgboost.ubj")
        (folder / "libxgboost.so").symlink_to(xgboost.libpath.find_lib_path()[0])
        model = treelite.frontend.from_xgboost(booster)
    else:
        forest = RandomForestRegressor(50, min_samples_leaf=10, max_features=1 / 3, random_state=0)
        model = treelite.sklearn.import_model(forest.fit(x, y))
    export(model, folder)
    compile_peer(model, x, folder)


if __name__ == "__main__":
    target = table.WORK / sys.argv[1]
    done = target / "done"
    sources = [Path(__file__), table.WORK / "train.f32"]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    if not done.exists() or done.read_text() != digest:
        print(f"Compiling the {sys.argv[1]} model with TL2cgen, once.", file=sys.stderr)
        shutil.rmtree(target, ignore_errors=True)
        target.mkdir()
        prepare(sys.argv[1], target)
        done.write_text(digest)
