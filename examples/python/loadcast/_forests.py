"""Reads the trees of scikit-learn, XGBoost and LightGBM."""

import json
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from ._values import Array

VALUE, INPUT, LEFT, RIGHT, MISSING_LEFT = range(5)


@dataclass
class Forest:
    """Each tree has a row for each node, with the columns above. A leaf's children are negative."""

    trees: list[Array]
    inputs: int
    base: float = 0
    average: bool = False
    rounds: bool = False  # Whether the source rounds its inputs to float32.
    strict: bool = False  # Whether an input goes left if it is < the threshold, and not <=.
    on_data: bool = False  # Whether thresholds are values of the training data, and not only between them.


def refuse(what: str) -> NoReturn:
    raise ValueError(f"cannot convert {what}")


def tree_of(value: Any, column: Any, left: Any, right: Any, missing_left: Any, leaf: Any) -> Array:
    children = (np.where(leaf, -1, np.asarray(side, np.int64)) for side in (left, right))
    return np.column_stack([value, np.where(leaf, 0, column), *children, missing_left]).astype(np.float64)


def reachable(tree: Array) -> Array:
    """Without the nodes that pruning has cut off."""
    children = tree[:, [LEFT, RIGHT]].astype(np.int64)
    kept = np.zeros(len(tree), bool)
    level = np.array([0])
    while len(level):
        kept[level] = True
        level = children[level][children[level] >= 0]
    tree[:, [LEFT, RIGHT]] = np.where(children < 0, -1, np.cumsum(kept)[children] - 1)
    return tree[kept]


def sklearn_trees(model: Any) -> Forest:
    """A single tree, a forest or GradientBoostingRegressor."""
    members = np.ravel(model.estimators_) if hasattr(model, "estimators_") else [model]
    boosted = hasattr(model, "init_")
    forest = Forest([], model.n_features_in_, average=not boosted, rounds=True)
    if boosted and not isinstance(model.init_, str):
        if not hasattr(model.init_, "constant_"):
            refuse(f"boosting that starts from init={type(model.init_).__name__}, and not from a constant")
        forest.base = float(np.ravel(model.init_.constant_)[0])
    for member in members:
        tree = member.tree_
        if tree.n_outputs != 1:
            refuse("a multi-output model")
        if np.any(getattr(member, "is_categorical_", None)):
            refuse("categorical splits")
        leaf = tree.children_left < 0
        value = np.where(leaf, tree.value[:, 0, 0] * (model.learning_rate if boosted else 1), tree.threshold)
        children = tree.children_left, tree.children_right
        forest.trees.append(tree_of(value, tree.feature, *children, tree.missing_go_to_left, leaf))
    return forest


def histogram_trees(model: Any) -> Forest:
    if type(model._loss.link).__name__ != "IdentityLink":
        refuse(f"loss={model.loss!r}, which has a link function")
    if np.any(model.is_categorical_):
        refuse("categorical splits: encode those columns as numbers")
    forest = Forest([], model.n_features_in_, float(np.ravel(model._baseline_prediction)[0]), on_data=True)
    for (predictor,) in model._predictors:
        nodes = predictor.nodes
        leaf = nodes["is_leaf"] != 0
        value = np.where(leaf, nodes["value"], nodes["num_threshold"])
        forest.trees.append(
            tree_of(value, nodes["feature_idx"], nodes["left"], nodes["right"], nodes["missing_go_to_left"], leaf)
        )
    return forest


def xgboost_trees(model: Any) -> Forest:
    """As its `predict` does, an estimator ends at its best iteration, and a Booster does not."""
    booster = model.get_booster() if hasattr(model, "get_booster") else model
    if booster is not model and model.missing is not None and not np.isnan(model.missing):
        refuse(f"missing={model.missing}: mark missing values as NaN")
    if json.loads(booster.save_config())["learner"]["gradient_booster"]["name"] == "gblinear":
        refuse("booster='gblinear', which has no trees")
    if booster is not model and (best := booster.attr("best_iteration")) is not None:
        booster = booster[: int(best) + 1]
    learner = json.loads(booster.save_raw("json"))["learner"]
    shape, objective = learner["learner_model_param"], learner["objective"]["name"]
    unlinked = (
        "squarederror",
        "squaredlogerror",
        "pseudohubererror",
        "absoluteerror",
        "quantileerror",
        "expectileerror",
    )
    if objective not in [f"reg:{name}" for name in unlinked]:
        refuse(f"objective={objective!r}, which has a link function or is no regression")
    if int(shape.get("num_target", 1)) != 1:
        refuse("a multi-output model")
    base = float(np.float32(shape["base_score"].strip("[]")))
    forest = Forest([], int(shape["num_feature"]), base, rounds=True, strict=True, on_data=True)
    outer = learner["gradient_booster"]
    trees = outer.get("gbtree", outer)["model"]["trees"]
    weights = outer.get("weight_drop") or outer.get("model", {}).get("weight_drop") or [1] * len(trees)  # DART's.
    for tree, weight in zip(trees, weights, strict=True):
        if any(tree["split_type"]):
            refuse("categorical splits: encode those columns as numbers")
        leaf = np.array(tree["left_children"]) < 0
        value = np.array(tree["split_conditions"], np.float32) * np.where(leaf, float(weight), 1.0)
        children = tree["left_children"], tree["right_children"]
        forest.trees.append(reachable(tree_of(value, tree["split_indices"], *children, tree["default_left"], leaf)))
    return forest


def lightgbm_trees(model: Any) -> Forest:
    """The text ends at the best iteration, as `predict` does."""
    booster = getattr(model, "booster_", model)
    blocks = booster.model_to_string().partition("\nend of trees")[0].split("\nTree=")
    header, *trees = (
        {key: value for key, _, value in (line.partition("=") for line in block.split("\n"))} for block in blocks
    )
    objective = header.get("objective", "custom")
    if objective not in ("regression", "regression_l1", "huber", "fair", "quantile", "mape", "custom"):
        refuse(f"objective={objective!r}, which has a link function or is no regression")
    if header["num_tree_per_iteration"] != "1":
        refuse("a multi-output model")
    if booster.pandas_categorical or any(tree["num_cat"] != "0" for tree in trees):
        refuse("categorical splits: encode those columns as numbers")
    if any(tree.get("is_linear", "0") != "0" for tree in trees):
        refuse("linear trees")
    inputs = int(header["max_feature_idx"]) + 1
    return Forest([lightgbm_tree(tree) for tree in trees], inputs, average="average_output" in header)


def lightgbm_tree(fields: dict[str, str]) -> Array:
    """It lists splits and leaves apart, and names leaf i as ~i."""
    threshold, outputs = (np.array(fields[name].split(), np.float64) for name in ("threshold", "leaf_value"))
    column, decision, left, right = (
        np.array(fields[name].split(), np.int64)
        for name in ("split_feature", "decision_type", "left_child", "right_child")
    )
    missing_type = decision >> 2  # None, Zero or NaN. With None, a NaN counts as 0.
    if np.any(missing_type == 1):
        refuse("zero_as_missing=True: mark missing values as NaN")
    missing_left = np.where(missing_type == 2, decision & 2 != 0, threshold >= 0)
    children = (np.where(side < 0, len(threshold) + ~side, side) for side in (left, right))
    splits = np.column_stack([threshold, column, *children, missing_left])
    return np.vstack([splits, [[output, 0, -1, -1, 0] for output in outputs]])
