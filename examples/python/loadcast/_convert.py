"""Turns a model that was trained elsewhere into one of the library's."""

import sys
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike
from sklearn import compose, ensemble, neural_network, pipeline, preprocessing, svm, tree
from sklearn.base import is_classifier
from sklearn.utils.validation import check_is_fitted

from . import _core, _forests, _thresholds
from ._estimator import Frozen, dense, is_wide
from ._forests import INPUT, LEFT, VALUE, Forest, refuse
from ._values import Array

TRIAL_ROWS = 200
SKLEARN_TREES = (
    tree.DecisionTreeRegressor,
    ensemble.RandomForestRegressor,
    ensemble.ExtraTreesRegressor,
    ensemble.GradientBoostingRegressor,
)


@dataclass
class Scaling:
    """Scalers in a row. Each is (x - a) / b * c + d, which rounds as scikit-learn's own sums do."""

    steps: list[Array] = field(default_factory=list)

    def add(self, scaler: Any) -> None:
        parts: tuple[Any, ...]
        if getattr(scaler, "clip", False):
            refuse(f"{type(scaler).__name__}(clip=True)")
        if type(scaler) is preprocessing.StandardScaler:
            parts = scaler.mean_ if scaler.with_mean else 0, scaler.scale_ if scaler.with_std else 1, 1, 0
        elif type(scaler) is preprocessing.RobustScaler:
            parts = scaler.center_ if scaler.with_centering else 0, scaler.scale_ if scaler.with_scaling else 1, 1, 0
        elif type(scaler) is preprocessing.MaxAbsScaler:
            parts = 0, scaler.scale_, 1, 0
        elif type(scaler) is preprocessing.MinMaxScaler:
            parts = 0, 1, scaler.scale_, scaler.min_
        else:
            refuse(f"the step {type(scaler).__name__}: it may be a Standard, Robust, MaxAbs or MinMax scaler")
        self.steps.append(dense([np.broadcast_to(part, scaler.n_features_in_) for part in parts]))

    def linear(self, inputs: int) -> Array:
        """The rows `offsets` and `factors`, for (x - offset) * factor."""
        offsets, factors = np.zeros(inputs), np.ones(inputs)
        for a, b, c, d in self.steps:
            offsets, factors = offsets + a / factors - d / (factors * c / b), factors * c / b
        return dense([offsets, factors])


@dataclass
class Source:
    """A model with what stands around it: its outputs become `shift + stretch * output`."""

    model: Any
    scaling: Scaling = field(default_factory=Scaling)
    shift: float = 0
    stretch: float = 1

    def unwrap(self) -> "Source":
        while True:
            if isinstance(self.model, pipeline.Pipeline):
                for _, step in self.model.steps[:-1]:
                    if step is not None and step != "passthrough":
                        self.scaling.add(step)
                self.model = self.model.steps[-1][1]
            elif isinstance(self.model, compose.TransformedTargetRegressor):
                target = Scaling()
                target.add(self.model.transformer_)
                if self.model.transformer_.n_features_in_ != 1:
                    refuse("a multi-output model")
                offset, factor = target.linear(1)[:, 0]
                self.shift, self.stretch = self.shift + self.stretch * offset, self.stretch / factor
                self.model = self.model.regressor_
            else:
                return self

    def scales(self, inputs: int) -> Array:
        return self.scaling.linear(inputs) if self.scaling.steps else np.empty((0, inputs))

    def unscaled(self, rows: Array) -> Array:
        offsets, factors = self.scaling.linear(rows.shape[1])
        return dense(rows / factors + offsets)


def is_from(model: Any, package: str, *classes: str) -> bool:
    """Without importing a package that the user may not have."""
    return package in sys.modules and isinstance(model, tuple(getattr(sys.modules[package], name) for name in classes))


def import_forest(forest: Forest, source: Source, wide: bool) -> tuple[_core.Model, Array]:
    """Like the next two, it also gives rows on which to try the model."""
    trees = forest.trees or [np.array([[0.0, 0, -1, -1, 0]])]
    nodes = np.vstack(trees)
    split = nodes[:, LEFT] >= 0
    columns = nodes[split, INPUT].astype(np.int64)
    steps = [step[:, columns] for step in source.scaling.steps]

    def scaled(values: Array) -> Array:
        for a, b, c, d in steps:
            values = (values - a) / b * c + d
        return values

    bounds = _thresholds.boundaries(nodes[split, VALUE], forest, scaled)
    nodes[split, VALUE] = bounds if wide else _thresholds.narrowed(bounds, forest, scaled=bool(steps))
    nodes[~split, VALUE] *= source.stretch
    base = source.shift + source.stretch * forest.base
    model = _core.import_trees(wide, nodes, [len(tree) for tree in trees], forest.inputs, base, forest.average)

    random = np.random.default_rng(0)
    rows = np.zeros((TRIAL_ROWS, forest.inputs))
    for column in np.unique(columns):
        own = bounds[(columns == column) & (np.abs(bounds) < 1e30)]
        if len(own):
            near = random.choice(own, TRIAL_ROWS)
            rows[:, column] = near + random.normal(size=TRIAL_ROWS) * (own.std() + 0.01 * np.abs(near) + 1e-9)
    return model, rows


def import_svr(source: Source, wide: bool) -> tuple[_core.Model, Array]:
    svr = source.model
    kernel = getattr(svr, "kernel", "linear")
    if kernel not in ("rbf", "poly", "linear"):
        refuse(f"kernel={kernel!r}: it may be 'rbf', 'poly' or 'linear'")
    options: dict[str, Any] = {"kernel": {"rbf": "gaussian", "poly": "polynomial"}.get(kernel, kernel)}
    if kernel == "linear":  # One vector does the work of all.
        vectors, weights = dense(svr.coef_).reshape(1, -1), np.ones(1)
    else:
        vectors, weights = dense(svr.support_vectors_), dense(svr.dual_coef_).ravel()
        if svr._gamma <= 0:
            refuse("gamma=0")
        options["gamma"] = float(svr._gamma)
    if kernel == "poly":
        if svr.coef0 < 0:
            refuse(f"coef0={svr.coef0}, which is negative")
        options |= {"degree": int(svr.degree), "constant": float(svr.coef0)}
    bias = source.shift + source.stretch * float(np.ravel(svr.intercept_)[0])
    inputs = svr.n_features_in_
    model = _core.import_svr(wide, options, vectors, weights * source.stretch, bias, source.scales(inputs))
    rows = vectors[:TRIAL_ROWS] if len(vectors) > 1 else np.random.default_rng(0).normal(size=(TRIAL_ROWS, inputs))
    return model, source.unscaled(rows)


def import_mlp(source: Source, wide: bool) -> tuple[_core.Model, Array]:
    mlp = source.model
    if mlp.n_outputs_ != 1:
        refuse("a multi-output model")
    if mlp.out_activation_ != "identity":
        refuse(f"loss={mlp.loss!r}, which has a link function")
    if mlp.activation not in ("relu", "tanh", "logistic"):
        refuse(f"activation={mlp.activation!r}: it may be 'relu', 'tanh' or 'logistic'")
    sizes = [len(biases) for biases in mlp.intercepts_[:-1]]
    if not 1 <= len(sizes) <= 4 or max(sizes) > 512:
        refuse(f"hidden_layer_sizes={tuple(sizes)}: it may list 1 to 4 layers of up to 512 units")
    layers = [dense(np.vstack(parts)) for parts in zip(mlp.coefs_, mlp.intercepts_, strict=True)]
    layers[-1] *= source.stretch
    layers[-1][-1] += source.shift
    model = _core.import_mlp(wide, {"activation": mlp.activation}, layers, source.scales(mlp.n_features_in_))
    return model, source.unscaled(np.random.default_rng(0).normal(size=(TRIAL_ROWS, mlp.n_features_in_)))


def forest_of(model: Any) -> Forest:
    if is_from(model, "xgboost", "Booster", "XGBModel"):
        return _forests.xgboost_trees(model)
    if is_from(model, "lightgbm", "Booster", "LGBMModel"):
        return _forests.lightgbm_trees(model)
    if isinstance(model, ensemble.HistGradientBoostingRegressor):
        return _forests.histogram_trees(model)
    if isinstance(model, SKLEARN_TREES):
        return _forests.sklearn_trees(model)
    refuse(f"{type(model).__name__}: give trees of XGBoost, LightGBM or scikit-learn, an SVR or an MLPRegressor")


def column_names(model: Any) -> list[str] | None:
    if is_from(model, "xgboost", "Booster"):
        names = model.feature_names
    elif is_from(model, "lightgbm", "Booster"):
        names = model.feature_name()
    else:
        names = getattr(model, "feature_names_in_", None)
    return None if names is None else [str(name) for name in names]


def compare(original: Any, converted: _core.Model, rows: Array, names: list[str] | None) -> None:
    """Guards against a subclass, or a later release of the source, that predicts in a way that was not read here."""
    rows = dense(rows.astype(np.float32))
    predict = original.inplace_predict if is_from(original, "xgboost", "Booster") else original.predict
    expected = np.ravel(predict(rows if names is None else pd.DataFrame(rows, columns=names)))
    # Rounding may carry a row across a split, so the worst tenth does not count.
    error = np.quantile(np.abs(converted.predict(rows) - expected), 0.9)
    if not error <= 1e-2 * expected.std() + 1e-4 * np.abs(expected).max():
        refuse(
            f"{type(original).__name__} faithfully: trial predictions differ by {error:.3g}. "
            "Where float32 is too coarse for it, scale the inputs or give dtype='float64'"
        )


def convert(model: object, *, dtype: DTypeLike = "float32") -> Frozen:
    """Copies a fitted regressor into a model that predicts the same, and whose `save` writes a file for C++.

    It takes XGBoost's and LightGBM's estimators and Boosters, and scikit-learn's trees, forests, gradient boosting,
    SVRs and MLPRegressor, also behind scalers in a Pipeline or a TransformedTargetRegressor. Whatever it cannot keep
    raises a ValueError that names it.
    """
    wide = is_wide(dtype)
    if hasattr(model, "__sklearn_tags__"):
        if is_classifier(model):
            refuse(f"the classifier {type(model).__name__}")
        check_is_fitted(model)
    source = Source(model).unwrap()
    takes_missing = False
    if isinstance(source.model, svm.SVR | svm.NuSVR | svm.LinearSVR):
        converted, rows = import_svr(source, wide)
    elif isinstance(source.model, neural_network.MLPRegressor):
        converted, rows = import_mlp(source, wide)
    else:
        converted, rows = import_forest(forest_of(source.model), source, wide)
        takes_missing = True
    names = column_names(model)
    compare(model, converted, rows, names)
    invented = names == [f"Column_{at}" for at in range(converted.inputs())]  # By LightGBM, for an array.
    return Frozen._of(converted, wide, None if invented else names, takes_missing)
