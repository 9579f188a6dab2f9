"""The library's models as scikit-learn estimators, and `convert` for models that were trained elsewhere.

Each takes the options of the C++ model of its name, with the same defaults, and `dtype`: the scalar of its file.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from . import _core
from ._convert import convert
from ._estimator import Frozen, Trained
from ._values import FilePath, inspect

__all__ = [
    "AdaBoost",
    "BayesianRidge",
    "DecisionTree",
    "ElasticNet",
    "ExtraTrees",
    "Frozen",
    "GradientBoosting",
    "Lasso",
    "Linear",
    "LinearSvr",
    "Mlp",
    "NearestNeighbours",
    "OnlineRidge",
    "RandomForest",
    "RbfNetwork",
    "Svr",
    "convert",
    "load",
]


@dataclass(kw_only=True, eq=False, repr=False)
class Linear(Trained):
    """Least squares, or with `l2` ridge regression."""

    _kind = "linear"
    l2: float = 0.0
    standardise: bool = True


@dataclass(kw_only=True, eq=False, repr=False)
class Lasso(Trained):
    """A linear model with an L1 penalty."""

    _kind = "lasso"
    penalty: float = 0.01
    tolerance: float = 1e-6
    max_iterations: int = 10000
    standardise: bool = True


@dataclass(kw_only=True, eq=False, repr=False)
class ElasticNet(Trained):
    """A linear model with L1 and L2 penalties."""

    _kind = "elastic-net"
    penalty: float = 0.01
    l1_ratio: float = 0.5
    tolerance: float = 1e-6
    max_iterations: int = 10000
    standardise: bool = True


@dataclass(kw_only=True, eq=False, repr=False)
class BayesianRidge(Trained):
    """Ridge regression that sets its own penalty."""

    _kind = "bayesian-ridge"
    noise_prior: float = 1e-6
    weight_prior: float = 1e-6
    tolerance: float = 1e-4
    max_iterations: int = 300
    standardise: bool = True


@dataclass(kw_only=True, eq=False, repr=False)
class LinearSvr(Trained):
    """Linear support vector regression."""

    _kind = "linear-svr"
    c: float = 1.0
    epsilon: float = 0.1
    tolerance: float = 1e-4
    max_epochs: int = 1000
    standardise: bool = True
    seed: int = 0


@dataclass(kw_only=True, eq=False, repr=False)
class OnlineRidge(Trained):
    """Ridge regression that forgets old rows, and goes on learning on the device."""

    _kind = "online-ridge"
    l2: float = 1.0
    half_life_rows: float = 1000.0
    solve_every: int = 1


@dataclass(kw_only=True, eq=False, repr=False)
class Svr(Trained):
    """Support vector regression."""

    _kind = "svr"
    kernel: Literal["gaussian", "polynomial", "linear"] = "gaussian"
    c: float = 1.0
    epsilon: float = 0.1
    gamma: float = 0.0
    degree: int = 3
    constant: float = 1.0
    tolerance: float = 1e-3
    max_iterations: int = 1_000_000
    cache_bytes: int = 16 << 20
    shrinking: bool = True
    standardise: bool = True


@dataclass(kw_only=True, eq=False, repr=False)
class RbfNetwork(Trained):
    """A network of radial basis functions."""

    _kind = "rbf-network"
    fuzzy_sets: int = 10
    max_centres: int = 500
    neighbours: int = 2
    width: float = 2.0
    l2: float = 1e-3


@dataclass(kw_only=True, eq=False, repr=False)
class NearestNeighbours(Trained):
    """The mean of the nearest rows' targets."""

    _kind = "nearest-neighbours"
    neighbours: int = 10
    weight_by_distance: bool = False
    standardise: bool = True


@dataclass(kw_only=True, eq=False, repr=False)
class Mlp(Trained):
    """A multilayer perceptron."""

    _kind = "mlp"
    hidden: Sequence[int] = (64, 32)
    activation: Literal["relu", "tanh", "logistic"] = "relu"
    training: Literal["adam", "levenberg_marquardt", "bayesian_regularisation", "rprop"] = "adam"
    loss: Literal["squared", "huber"] = "squared"
    huber_delta: float = 1.0
    l2: float = 1e-5
    max_epochs: int = 200
    starts: int = 1
    validation_fraction: float = 0.1
    patience: int = 10
    tolerance: float = 1e-4
    batch_size: int = 96
    learning_rate: float = 1e-3
    final_rate_ratio: float = 1.0
    standardise: bool = True
    incremental: bool = True
    seed: int = 0


@dataclass(kw_only=True, eq=False, repr=False)
class DecisionTree(Trained):
    """One regression tree."""

    _kind = "decision-tree"
    max_depth: int = 0
    min_leaf_rows: int = 10
    seed: int = 0


@dataclass(kw_only=True, eq=False, repr=False)
class RandomForest(Trained):
    """The mean of trees that each see a sample of the rows."""

    _kind = "random-forest"
    trees: int = 100
    max_depth: int = 0
    min_leaf_rows: int = 5
    column_fraction: float = 0.5
    row_fraction: float = 1.0
    seed: int = 0


@dataclass(kw_only=True, eq=False, repr=False)
class ExtraTrees(Trained):
    """The mean of trees with random thresholds."""

    _kind = "extra-trees"
    trees: int = 100
    max_depth: int = 0
    min_leaf_rows: int = 2
    column_fraction: float = 1.0
    seed: int = 0


@dataclass(kw_only=True, eq=False, repr=False)
class AdaBoost(Trained):
    """AdaBoost.R2 over trees."""

    _kind = "ada-boost"
    trees: int = 50
    max_depth: int = 6
    min_leaf_rows: int = 1
    learning_rate: float = 1.0
    loss: Literal["linear", "squared", "exponential"] = "linear"
    seed: int = 0


@dataclass(kw_only=True, eq=False, repr=False)
class GradientBoosting(Trained):
    """Boosted trees on binned inputs, which may be missing."""

    _kind = "gradient-boosting"
    _takes_missing = True
    trees: int = 300
    learning_rate: float = 0.05
    max_depth: int = 6
    min_leaf_rows: int = 20
    l2: float = 1.0
    row_fraction: float = 1.0
    column_fraction: float = 1.0
    bins: int = 127
    loss: Literal["squared", "huber", "quantile"] = "squared"
    quantile: float = 0.5
    huber_quantile: float = 0.9
    validation_fraction: float = 0.0
    patience: int = 20
    seed: int = 0


def load(path: FilePath) -> Trained | Frozen:
    """The fitted model in a file that Python or C++ saved."""
    file = Path(path).read_bytes()
    model = _core.load_model(file)
    kind, dtype, note = inspect(file)
    if model.inputs() == 0:
        raise ValueError(f"the {kind} in {path} is not fitted")
    for estimator in Trained.__subclasses__():
        if estimator._kind == kind:
            options = {
                name: tuple(value) if isinstance(value, list) else value for name, value in model.options().items()
            }
            loaded: Trained = estimator(dtype=dtype).set_params(**options)
            return loaded._adopt(model, dtype == "float64", note.get("inputs"))
    return Frozen._of(model, dtype == "float64", note.get("inputs"), kind == "tree-ensemble")
