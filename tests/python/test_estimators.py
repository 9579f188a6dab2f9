import numpy as np
import pandas as pd
import pytest
from loadcast import _core, models
from sklearn import linear_model
from sklearn.utils.estimator_checks import check_dataframe_column_names_consistency, check_estimator

CLASSES = [getattr(models, name) for name in models.__all__ if name not in ("Frozen", "convert", "load")]
each_class = pytest.mark.parametrize("model", CLASSES)
pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")

X = pd.DataFrame(np.random.default_rng(0).normal(size=(300, 3)), columns=["a", "b", "c"])
Y = 2 * X["a"] - X["b"] + np.sin(3 * X["c"])


@each_class
@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_scikit_learns_checks_pass(model, dtype):
    results = check_estimator(model(dtype=dtype), on_fail=None, on_skip=None)
    others = {result["check_name"]: result["exception"] for result in results if result["status"] != "passed"}
    others.pop("check_array_api_input", None)  # It skips itself unless SciPy is set up for other array libraries.
    assert len(results) > 40 and not others
    check_dataframe_column_names_consistency(model.__name__, model(dtype=dtype))


@each_class
def test_the_defaults_are_the_librarys(model):
    defaults = _core.fit_model(model._kind, False, {}, X.to_numpy().copy(), Y.to_numpy()).options()
    own = {name: list(value) if name == "hidden" else value for name, value in model().get_params().items()}
    assert own == defaults | {"dtype": "float32"}


@each_class
def test_a_file_keeps_the_model_its_options_and_its_columns(model, tmp_path):
    fitted = model(dtype="float64", **({"seed": np.int64(7)} if hasattr(model, "seed") else {})).fit(X, Y)
    fitted.save(tmp_path / "model.lcm")
    loaded = models.load(tmp_path / "model.lcm")
    assert type(loaded) is model and loaded.get_params() == fitted.get_params()
    np.testing.assert_array_equal(loaded.predict(X), fitted.predict(X))
    with pytest.raises(ValueError, match="same order"):
        loaded.predict(X[["c", "b", "a"]])


def test_ridge_regression_is_scikit_learns():
    ours, theirs = models.Linear(l2=30, standardise=False).fit(X, Y), linear_model.Ridge(alpha=30).fit(X, Y)
    np.testing.assert_allclose([*ours.coef_, ours.intercept_], [*theirs.coef_, theirs.intercept_], atol=1e-5)
    assert ours.feature_importances_.argmax() == 0


def test_a_device_predicts_the_same(device, tmp_path):
    rows = X.mask(X > 1.5)
    fitted = models.GradientBoosting(trees=20).fit(rows, Y)
    fitted.save(tmp_path / "model.lcm")
    answers = device(tmp_path / "model.lcm", [str(len(rows)), *map(str, rows.to_numpy().ravel())])
    np.testing.assert_array_equal(answers[:, 0], fitted.predict(rows))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"activation": "swish"}, "activation must be one of relu"),
        ({"hidden": [4] * 5}, "hidden may list up to 4"),
        ({"max_epochs": 2.5}, "max_epochs must be a whole number"),
        ({"learning_rate": -1}, "learning_rate must be from"),
        ({"dtype": "int32"}, "dtype must be"),
    ],
)
def test_a_bad_option_is_named_and_the_old_fit_stays(options, words):
    model = models.Mlp(max_epochs=2).fit(X, Y)
    before = model.predict(X)
    with pytest.raises(ValueError, match=words):
        model.set_params(**options).fit(X[["a"]], Y)
    np.testing.assert_array_equal(model.predict(X), before)
