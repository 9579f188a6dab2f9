import pickle

import lightgbm
import numpy as np
import pandas as pd
import pytest
import xgboost
from lightgbm import LGBMRegressor
from loadcast import models
from sklearn import ensemble, preprocessing
from sklearn.base import clone
from sklearn.compose import TransformedTargetRegressor
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LinearRegression
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVR, LinearSVR, NuSVR
from sklearn.tree import DecisionTreeRegressor
from xgboost import XGBRegressor, XGBRFRegressor

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")


def table(seed, holes, rows=600):
    """Decimals and whole numbers repeat, and so fall on thresholds. Only new rows lack the hour."""
    random = np.random.default_rng(seed)
    x = pd.DataFrame(
        {
            "air temperature": random.normal(8, 9, rows).round(1),
            "hour": random.integers(-3, 21, rows).astype(float),
            "lag": random.normal(500, 80, rows),
            "price": random.uniform(0, 0.9, rows).round(2),
        }
    )
    y = 40 + np.abs(x.iloc[:, 0] - 12) + 5 * np.sin(x["hour"] / 2) + x["lag"] / 30 - 9 * x["price"]
    if holes:
        x = x.mask(random.random(x.shape) < [0.1, 0.1 * seed, 0.1, 0.1])
        y += 20 * x["price"].isna()
    return x, y


def few(kind, **options):
    return kind(n_estimators=12, **({"verbose": -1} if kind is LGBMRegressor else {}), **options)


def scaled(model, *scalers):
    return make_pipeline(*(scalers or [StandardScaler()]), model)


WITH_HOLES = [
    DecisionTreeRegressor(random_state=0),
    few(ensemble.RandomForestRegressor, random_state=0),
    few(ensemble.ExtraTreesRegressor, random_state=0),
    ensemble.HistGradientBoostingRegressor(max_iter=12),
    ensemble.HistGradientBoostingRegressor(max_iter=12, loss="quantile", quantile=0.8, max_bins=20),
    few(XGBRegressor),
    few(XGBRegressor, tree_method="exact", gamma=300, base_score=3),
    few(XGBRegressor, booster="dart", rate_drop=0.3),
    few(XGBRegressor, objective="reg:absoluteerror"),
    few(XGBRFRegressor),
    few(LGBMRegressor),
    few(LGBMRegressor, use_missing=False, objective="huber"),
    few(LGBMRegressor, boosting_type="rf", subsample=0.6, subsample_freq=1),
    few(LGBMRegressor, boosting_type="dart"),
    few(LGBMRegressor, min_child_samples=1000),
    scaled(few(XGBRegressor)),
    scaled(ensemble.HistGradientBoostingRegressor(max_iter=12), preprocessing.MinMaxScaler()),
    scaled(few(ensemble.RandomForestRegressor, random_state=0), preprocessing.RobustScaler()),
    scaled(few(ensemble.RandomForestRegressor, random_state=0), preprocessing.MaxAbsScaler()),
    scaled(few(XGBRegressor), preprocessing.MinMaxScaler()),
    TransformedTargetRegressor(few(ensemble.ExtraTreesRegressor, random_state=0), transformer=StandardScaler()),
]
WITHOUT_HOLES = [
    few(ensemble.GradientBoostingRegressor, loss="huber"),
    few(ensemble.GradientBoostingRegressor, init="zero"),
    SVR(),
    SVR(epsilon=1000),
    scaled(SVR(C=30)),
    scaled(SVR(kernel="poly", degree=2, coef0=1), preprocessing.MinMaxScaler((-1, 1)), "passthrough"),
    scaled(NuSVR(kernel="linear"), preprocessing.MaxAbsScaler(), StandardScaler(with_std=False)),
    scaled(LinearSVR(random_state=0)),
    MLPRegressor(hidden_layer_sizes=(8,), max_iter=20, random_state=0),
    scaled(MLPRegressor(hidden_layer_sizes=(9, 5, 3), activation="tanh", max_iter=20, random_state=0)),
    TransformedTargetRegressor(
        scaled(MLPRegressor(activation="logistic", max_iter=20, random_state=0)),
        transformer=preprocessing.MinMaxScaler(),
    ),
]


@pytest.mark.parametrize("source", WITH_HOLES + WITHOUT_HOLES, ids=lambda model: " ".join(repr(model).split())[:40])
def test_python_and_a_device_predict_as_the_source(source, device, tmp_path):
    holes = any(source is other for other in WITH_HOLES)
    x, y = table(0, holes)
    source = clone(source).fit(x, y)
    rows = pd.concat([x, table(1, holes)[0]])
    expected = source.predict(rows)
    np.testing.assert_allclose(models.convert(source, dtype="float64").predict(rows), expected, rtol=2e-6)

    converted = pickle.loads(pickle.dumps(clone(models.convert(source)))).fit(x, -y)
    converted.save(tmp_path / "model.lcm")
    np.testing.assert_array_equal(models.load(tmp_path / "model.lcm").predict(rows), converted.predict(rows))
    for answers in device(tmp_path / "model.lcm", [str(len(rows)), *map(str, rows.to_numpy().ravel())]).T:
        np.testing.assert_allclose(answers, expected, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("source", [WITH_HOLES[at] for at in (0, 3, 5, 10)], ids=lambda model: type(model).__name__)
def test_inputs_on_and_beside_every_threshold_go_the_sources_way(source, dtype):
    random = np.random.default_rng(2)
    values = np.unique(np.append(random.normal(size=60), 0).astype(dtype))
    x = random.choice(values, (2000, 1))
    source = clone(source).fit(x, np.sin(50 * x[:, 0]))
    middles = ((values[1:].astype(float) + values[:-1]) / 2).astype(dtype)
    near = np.concatenate([values, middles, values.astype("float32"), middles.astype("float32")])
    near = near[near != 0]
    rows = np.concatenate([[0], near, np.nextafter(near, 9), np.nextafter(near, -9)]).astype(dtype)[:, None]
    np.testing.assert_allclose(models.convert(source, dtype=dtype).predict(rows), source.predict(rows), atol=1e-5)


def test_boosters_and_early_stopping():
    (x, y), (held_x, held_y) = table(0, True), table(1, True)
    held = [(held_x, held_y.sample(frac=1, random_state=0).to_numpy() / 2 + held_y / 2)]
    by_xgboost = XGBRegressor(early_stopping_rounds=5).fit(x, y, eval_set=held, verbose=False)
    booster = by_xgboost.get_booster()
    by_lightgbm = lightgbm.train(
        {"verbose": -1},
        lightgbm.Dataset(x, y),
        valid_sets=[lightgbm.Dataset(*held[0])],
        callbacks=[lightgbm.early_stopping(5, verbose=False)],
        keep_training_booster=True,
    )
    assert by_xgboost.best_iteration + 1 < booster.num_boosted_rounds()
    assert by_lightgbm.best_iteration < by_lightgbm.num_trees()
    for source, rows in ((by_xgboost, held_x), (booster, xgboost.DMatrix(held_x)), (by_lightgbm, held_x)):
        np.testing.assert_allclose(models.convert(source).predict(held_x), source.predict(rows), rtol=1e-5)


def categories(x, y):
    return x.assign(hour=x["hour"].astype(int).astype("category")), y


def two_targets(x, y):
    return x, np.column_stack([y, y])


class Doubled(DecisionTreeRegressor):
    def predict(self, x):
        return 2 * super().predict(x)


@pytest.mark.parametrize(
    ("source", "change", "words"),
    [
        (few(XGBRegressor, enable_categorical=True), categories, "categorical"),
        (few(LGBMRegressor), categories, "categorical"),
        (ensemble.HistGradientBoostingRegressor(max_iter=2), categories, "categorical"),
        (few(XGBRegressor, objective="count:poisson"), None, "count:poisson"),
        (few(LGBMRegressor, objective="tweedie"), None, "tweedie"),
        (few(LGBMRegressor, reg_sqrt=True), None, "sqrt"),
        (ensemble.HistGradientBoostingRegressor(max_iter=2, loss="gamma"), None, "gamma"),
        (MLPRegressor(loss="poisson", max_iter=1), lambda x, y: (x / 1000, y), "poisson"),
        (few(LGBMRegressor, linear_tree=True), None, "linear trees"),
        (few(LGBMRegressor, zero_as_missing=True), None, "zero_as_missing"),
        (few(XGBRegressor, missing=-1), None, "missing=-1"),
        (few(XGBRegressor, booster="gblinear"), None, "gblinear"),
        (few(XGBRegressor), two_targets, "multi-output"),
        (few(XGBRegressor, objective="reg:quantileerror", quantile_alpha=[0.1, 0.9]), None, "multi-output"),
        (DecisionTreeRegressor(), two_targets, "multi-output"),
        (MLPRegressor(max_iter=1), two_targets, "multi-output"),
        (few(ensemble.GradientBoostingRegressor, init=LinearRegression()), None, "init=LinearRegression"),
        (SVR(kernel="sigmoid"), None, "kernel='sigmoid'"),
        (scaled(SVR(kernel="poly", coef0=-1)), None, "coef0"),
        (MLPRegressor(activation="identity", max_iter=1), None, "activation='identity'"),
        (MLPRegressor(hidden_layer_sizes=(600,), max_iter=1), None, "hidden_layer_sizes"),
        (scaled(SVR(), preprocessing.PolynomialFeatures()), None, "PolynomialFeatures"),
        (scaled(SVR(), preprocessing.MinMaxScaler(clip=True)), None, "clip=True"),
        (TransformedTargetRegressor(SVR(), func=np.log, inverse_func=np.exp), None, "FunctionTransformer"),
        (few(ensemble.AdaBoostRegressor), None, "AdaBoostRegressor"),
        (few(ensemble.RandomForestClassifier), lambda x, y: (x, y > 60), "classifier"),
        (Doubled(), None, "Doubled faithfully"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_kept_is_refused_by_name(source, change, words):
    data = table(0, False, 200)
    source.fit(*(change(*data) if change else data))
    with pytest.raises(ValueError, match="cannot convert .*" + words):
        models.convert(source)


def test_an_unfitted_model_and_infinite_inputs_are_refused():
    with pytest.raises(NotFittedError):
        models.convert(XGBRegressor())
    with pytest.raises(ValueError, match="infinity"):
        models.convert(DecisionTreeRegressor().fit([[0], [1]], [0, 1])).predict([[np.inf]])
