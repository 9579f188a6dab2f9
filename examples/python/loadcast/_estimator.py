"""What the scikit-learn estimators share."""

import copyreg
import warnings
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, DTypeLike, NDArray
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _core
from ._values import Array, FilePath, note_text, plain, write_file

Self = TypeVar("Self", bound="Estimator")

LONGEST_NOTE = 65535


def restore(file: bytes) -> _core.Model:
    return _core.load_model(file)


copyreg.pickle(_core.Model, lambda model: (restore, (model.save(""),)))


def is_wide(dtype: DTypeLike) -> bool:
    if dtype is None or np.dtype(dtype) not in (np.float32, np.float64):
        raise ValueError(f"dtype must be float32 or float64, not {dtype!r}")
    return bool(np.dtype(dtype) == np.float64)


class Estimator(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """A model of the library, once it is fitted, converted or loaded."""

    _takes_missing: bool = False
    _model: _core.Model
    _wide: bool

    def predict(self, X: ArrayLike) -> NDArray[np.floating[Any]]:
        """In the model's dtype."""
        check_is_fitted(self)
        rows = validate_data(self, X, reset=False, **self._checks())
        return self._model.predict(rows).astype(np.float64 if self._wide else np.float32)

    def save(self, path: FilePath) -> None:
        """Replaces `path`, in one step, by a model file that `loadcast::load` takes in C++."""
        check_is_fitted(self)
        note = note_text({"inputs": list(getattr(self, "feature_names_in_", ()))})
        write_file(path, self._model.save(note if len(note.encode()) <= LONGEST_NOTE else ""))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self._takes_missing
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def _checks(self) -> dict[str, Any]:
        return {"dtype": np.float64, "order": "C", "ensure_all_finite": "allow-nan" if self._takes_missing else True}

    def _adopt(self: Self, model: _core.Model, wide: bool, names: Any) -> Self:
        fitted: dict[str, Any] = {"_model": model, "_wide": wide, "n_features_in_": model.inputs()}
        if names is not None and len(names) == model.inputs():
            fitted["feature_names_in_"] = np.asarray(names, dtype=object)
        else:
            self.__dict__.pop("feature_names_in_", None)
        if len(importances := model.importances()):
            fitted["feature_importances_"] = importances
        if len(coefficients := model.coefficients()):
            fitted |= {"coef_": coefficients[:-1], "intercept_": float(coefficients[-1])}
        self.__dict__.update(fitted)
        return self


@dataclass(kw_only=True, eq=False, repr=False)
class Trained(Estimator):
    """Its fields are the options of the C++ model `_kind`, and `dtype`."""

    _kind: ClassVar[str]
    dtype: DTypeLike = "float32"

    def fit(self: "Fitted", X: ArrayLike, y: ArrayLike) -> "Fitted":
        """Rows are oldest first, since a model that holds some out takes the last. A failure keeps the old fit."""
        wide = is_wide(self.dtype)
        options = {name: plain(name, value) for name, value in self.get_params().items() if name != "dtype"}
        trial = type(self)()
        rows, targets = validate_data(trial, X, y, y_numeric=True, **self._checks())
        model = _core.fit_model(self._kind, wide, options, rows, np.ascontiguousarray(targets, np.float64))
        if model.hit_limit():
            warnings.warn(f"{self._kind} reached its limit before it converged", ConvergenceWarning, stacklevel=2)
        self.n_iter_ = model.iterations()
        return self._adopt(model, wide, getattr(trial, "feature_names_in_", None))


Fitted = TypeVar("Fitted", bound=Trained)


class Frozen(Estimator):
    """A model that was trained elsewhere, as `convert` returns it. Neither `fit` nor `clone` changes it."""

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> "Frozen":
        """Only checks the columns."""
        self.predict(X)
        return self

    def predict(self, X: ArrayLike) -> NDArray[np.floating[Any]]:
        """In the model's dtype."""
        names = list(getattr(self, "feature_names_in_", ()))
        if isinstance(X, pd.DataFrame) and [str(name).replace(" ", "_") for name in X.columns] == names:
            return super().predict(X.set_axis(names, axis="columns"))  # LightGBM keeps names in this form.
        return super().predict(X)

    def __sklearn_clone__(self) -> "Frozen":
        return self

    @staticmethod
    def _of(model: _core.Model, wide: bool, names: Any, takes_missing: bool) -> "Frozen":
        frozen = Frozen()._adopt(model, wide, names)
        frozen._takes_missing = takes_missing
        return frozen


def dense(values: Any) -> Array:
    return np.ascontiguousarray(values.toarray() if hasattr(values, "toarray") else values, np.float64)
