"""The library's answers as frames."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._clock import Clock
from ._site import WEATHER
from ._values import Array, Table

QUANTITIES = pd.Index(["sum", "peak"], name="quantity")


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """What `Forecaster.backtest` returns."""

    forecasts: pd.DataFrame
    """By origin and time: `lead`, `actual`, `forecast`, `mean`, the quantiles, and last week's load as `naive`."""
    totals: pd.DataFrame
    """By origin and quantity, which is `sum` or `peak` over the horizon: `actual`, `mean` and the quantiles."""
    scores: "pd.Series[float]"
    """Over all forecasts: `mae`, `rmse`, `bias`, `naive_mae`, `mape`, `r2`, `pinball` and `coverage`."""
    scores_by_lead: pd.DataFrame
    """The same for each lead. Lead 0 is the interval that starts at the origin."""
    findings: pd.DataFrame
    """As `Forecaster.findings`."""

    def __repr__(self) -> str:
        return f"Backtest from {len(self.totals) // 2} origins\n{self.scores.to_string()}"


def quantile_columns(levels: Sequence[float], cells: Array) -> dict[str, Array]:
    """`cells` lie row by row."""
    return {f"q{level}": cells[at :: len(levels)] for at, level in enumerate(levels)}


def quality_of(answer: Table, clock: Clock) -> dict[str, Any]:
    """In plain types, since pandas writes a frame's attrs to files as JSON."""
    times = {name: clock.times(answer[name])[0] for name in ("lacked_from", "changed_at")}
    return {
        "lacked": [name for name, lacked in zip((*WEATHER, "inputs"), answer["lacked"], strict=True) if lacked],
        **{name: None if pd.isna(time) else time.isoformat() for name, time in times.items()},
        "load_age_seconds": int(answer["load_age"][0]),
        "fallback": bool(answer["fallback"][0]),
        "abnormal": bool(answer["abnormal"][0]),
    }


def forecast_frame(answer: Table, question: _core.Question, clock: Clock) -> pd.DataFrame:
    columns = {"forecast": answer["forecast"], "mean": answer["mean"]}
    columns |= quantile_columns(question.levels, answer["quantiles"])
    if question.limit is not None:
        columns["exceedance"] = answer["exceedance"]
    columns |= {f"path{at + 1}": answer["paths"][at :: question.paths] for at in range(question.paths)}
    return pd.DataFrame(columns, index=clock.times(answer["time"], "time"))


def totals_frame(answer: Table, question: _core.Question, clock: Clock) -> pd.DataFrame:
    columns: dict[str, Any] = {"mean": answer["total"], **quantile_columns(question.levels, answer["total_quantiles"])}
    if question.limit is not None:
        columns["exceedance"] = answer["peak_exceedance"]
    return pd.DataFrame(columns | {"time": clock.times(answer["peak_time"])}, index=QUANTITIES)


def findings_frame(rows: Sequence[tuple[str, int, int, str]], clock: Clock) -> pd.DataFrame:
    frame = pd.DataFrame(list(rows), columns=["fault", "count", "latest", "description"]).set_index("fault")
    return frame.assign(latest=clock.times(frame["latest"].to_numpy())).astype({"count": "int64"})


def backtest_of(tables: dict[str, Table], levels: Sequence[float], findings: pd.DataFrame, clock: Clock) -> Backtest:
    made, totals = tables["forecasts"], tables["totals"]
    count = len(totals["total"]) // 2

    def by_origin(by_lead: Array) -> Array:
        return by_lead.reshape(-1, count).T.ravel()

    origins = clock.times(made["time"][:count], "origin")
    steps = len(made["time"]) // count
    columns: dict[str, Any] = {"lead": np.tile(np.arange(steps), count)}
    columns |= {name: by_origin(made[name]) for name in ("actual", "forecast", "mean")}
    planes = made["quantiles"].reshape(len(levels), steps * count)
    columns |= {f"q{level}": by_origin(plane) for level, plane in zip(levels, planes, strict=True)}
    columns["naive"] = by_origin(made["naive"])
    index = pd.MultiIndex.from_arrays([origins.repeat(steps), clock.times(by_origin(made["time"]), "time")])

    names = ["mae", "rmse", "bias", "naive_mae", "mape", "r2", "pinball", "coverage"]
    scores = pd.DataFrame(tables["scores"], index=pd.RangeIndex(-1, steps, name="lead"))[names]
    return Backtest(
        forecasts=pd.DataFrame(columns, index=index),
        totals=pd.DataFrame(
            {"actual": totals["actual"], "mean": totals["total"]} | quantile_columns(levels, totals["total_quantiles"]),
            index=pd.MultiIndex.from_arrays(
                [origins.repeat(2), np.tile(QUANTITIES, count)], names=["origin", "quantity"]
            ),
        ),
        scores=scores.iloc[0].rename(None),
        scores_by_lead=scores.iloc[1:],
        findings=findings,
    )
