"""Electric load forecasts from pandas. `loadcast.models` has the scikit-learn estimators and `convert`."""

from . import _core
from ._forecaster import Forecaster
from ._results import Backtest

__all__ = ["Backtest", "Forecaster"]
__version__ = ".".join(map(str, _core.version))
