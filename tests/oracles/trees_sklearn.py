"""scikit-learn's tree models on a synthetic table."""

import numpy as np
from sklearn.ensemble import (
    AdaBoostRegressor,
    ExtraTreesRegressor,
    GradientBoostingRegressor,
    HistGradientBoostingRegressor,
    RandomForestRegressor,
)
from sklearn.tree import DecisionTreeRegressor
from writer import write

TRAIN = 600
random = np.random.default_rng(0)
x = random.uniform(-1, 1, (2100, 6)).astype(np.float32).astype(float)
x[:, 4] = random.integers(0, 7, len(x))
y = 3 * np.sin(3 * x[:, 0] * x[:, 1]) + 4 * x[:, 2] ** 2 + 2 * x[:, 3] + (x[:, 4] > 4) + random.normal(0, 1, len(x))

# Few enough distinct values for a bin each, so that binning leaves no room to differ. Column 3 lacks its top values.
coarse = np.round(x * 32) / 32
coarse[(x[:, 3] > 0.6) | (random.random(len(x)) < 0.05), 3] = np.nan
coarse[random.random(len(x)) < 0.1, 2] = np.nan


def fitted(model, table=x):
    return model.fit(table[:TRAIN], y[:TRAIN])


def error(make):
    """The test error, averaged over three seeds."""
    return np.mean([np.mean(np.abs(fitted(make(seed)).predict(x[TRAIN:]) - y[TRAIN:])) for seed in range(3)])


def ada_boost(loss):
    tree = DecisionTreeRegressor(max_depth=6)
    return error(lambda seed: AdaBoostRegressor(tree, n_estimators=30, loss=loss, random_state=seed))


def nodes_of(tree):
    fields = [tree.feature, tree.children_left, tree.children_right, tree.missing_go_to_left]
    threshold = np.minimum(tree.threshold, np.finfo(float).max)
    return np.column_stack([np.where(tree.children_left < 0, tree.value.ravel(), threshold), *fields])


tree = fitted(DecisionTreeRegressor(min_samples_leaf=8, max_depth=7, random_state=0))
forest = {"n_estimators": 40, "min_samples_leaf": 3, "max_features": 0.5}
shape = {"learning_rate": 0.2, "max_depth": 4, "min_samples_leaf": 15, "max_leaf_nodes": None}
boosted = fitted(HistGradientBoostingRegressor(max_iter=20, l2_regularization=2, **shape), coarse)
upper = fitted(HistGradientBoostingRegressor(loss="quantile", quantile=0.8, max_iter=60, **shape)).predict(x[TRAIN:])
exported = fitted(RandomForestRegressor(20, min_samples_leaf=4, random_state=0), coarse)

write(
    x=x,
    y=y,
    coarse=coarse,
    tree=tree.predict(x),
    tree_importances=tree.feature_importances_,
    forest_error=error(lambda seed: RandomForestRegressor(**forest, random_state=seed)),
    forest_importances=fitted(RandomForestRegressor(**forest, random_state=0)).feature_importances_,
    extra_error=error(lambda seed: ExtraTreesRegressor(**forest, random_state=seed)),
    ada_errors=[ada_boost(loss) for loss in ("linear", "square", "exponential")],
    boosted=boosted.predict(coarse[:TRAIN]),
    huber_error=error(
        lambda seed: GradientBoostingRegressor(loss="huber", n_estimators=40, subsample=0.8, random_state=seed, **shape)
    ),
    pinball=np.mean(np.maximum(0.8 * (y[TRAIN:] - upper), 0.2 * (upper - y[TRAIN:]))),
    nodes=np.concatenate([nodes_of(member.tree_) for member in exported.estimators_]),
    sizes=[member.tree_.node_count for member in exported.estimators_],
    exported=exported.predict(coarse),
)
