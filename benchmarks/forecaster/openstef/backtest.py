"""backtest.py FOLDER ORIGINS EVERY_HOURS: OpenSTEF 4's forecasts of the next 24 hours, for each real series.

The settings are those of its Liander 2024 benchmark: seven quantiles, four rolling aggregates, a fit each week on the
last 90 days, and 14 days of context. Its own backtest forecaster runs them, and hides the loads after each origin.
Each FOLDER/SERIES.MODEL.f32 that is absent gets floats: the CPU seconds of all fits and of all forecasts, then
[origin][lead][0.1, 0.5, 0.9], with NaN where it gave no forecast.
"""

import os
import sys
import time
import zoneinfo
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from openstef_beam.backtesting.backtest_forecaster import BacktestForecasterConfig
from openstef_beam.backtesting.restricted_horizon_timeseries import RestrictedHorizonVersionedTimeSeries
from openstef_beam.benchmarking.baselines.openstef4 import OpenSTEF4BacktestForecaster
from openstef_core.datasets import TimeSeriesDataset, VersionedTimeSeriesDataset
from openstef_core.types import LeadTime, Q
from openstef_models.presets import ForecastingWorkflowConfig, create_forecasting_workflow
from openstef_models.presets.forecasting_workflow import LocationConfig

FOLDER = Path(os.environ["LOADCAST_DATA"]) / "series"
WEATHER = ("temperature", "irradiance", "cloud", "wind", "humidity")
DAY = timedelta(days=1)


def place(zone: str) -> LocationConfig:
    """The zone's country and city, for OpenSTEF's holidays and sun. Its default is the Netherlands."""
    table = next(path for root in zoneinfo.TZPATH if (path := Path(root) / "zone.tab").exists())
    country, digits = next(row[:2] for row in map(str.split, table.read_text().splitlines()) if row[2:3] == [zone])

    def degrees(text: str, width: int) -> float:
        return float(text[0] + "1") * (int(text[1:width]) + int(text[width : width + 2]) / 60)

    middle = len(digits) // 2
    coordinate = {"latitude": degrees(digits[:middle], 3), "longitude": degrees(digits[middle:], 4)}
    return LocationConfig(coordinate=coordinate, country_code=country)


def dataset(name: str, zone: str, step: timedelta) -> VersionedTimeSeriesDataset:
    """A load is known once its interval has ended, and weather and holidays from the start.

    The index is on the site's clock, since OpenSTEF takes the weekday and the hour from it.
    """
    table = pd.read_csv(FOLDER / f"{name}.csv")
    table.index = pd.DatetimeIndex(pd.to_datetime(table.time, utc=True), name="timestamp").tz_convert(zone)
    parts = [table[["load"]].assign(available_at=table.index + step)]
    if known := [column for column in (*WEATHER, "holiday") if column in table]:
        parts.append(table[known].astype(float).interpolate().assign(available_at=table.index[0]))
    return VersionedTimeSeriesDataset([TimeSeriesDataset(part, sample_interval=step) for part in parts])


def forecaster(model: str, zone: str, step: timedelta) -> OpenSTEF4BacktestForecaster:
    # As in that benchmark, the model is named last, so that both weigh all rows alike.
    workflow = ForecastingWorkflowConfig(
        model_id="benchmark",
        model="flatliner",
        horizons=[LeadTime(DAY)],  # Its benchmark's three days would deny XGBoost the last two days' loads.
        quantiles=[Q(level) for level in (0.05, 0.1, 0.3, 0.5, 0.7, 0.9, 0.95)],
        rolling_aggregate_features=["mean", "median", "max", "min"],
        mlflow_storage=None,
        sample_interval=step,
        location=place(zone),
        radiation_column="irradiance",
        wind_speed_column="wind",
        temperature_column="temperature",
        relative_humidity_column="humidity",
    ).model_copy(update={"model": model})
    windows = BacktestForecasterConfig(
        requires_training=True,
        predict_length=DAY,  # Its benchmark's seven days would only cost it time.
        predict_min_length=step,
        predict_context_length=14 * DAY,
        predict_context_min_coverage=0.5,
        training_context_length=90 * DAY,
        training_context_min_coverage=0.5,
        predict_sample_interval=step,
    )
    return OpenSTEF4BacktestForecaster(
        config=windows, workflow_template=create_forecasting_workflow(workflow), cache_dir=Path(os.devnull)
    )


def backtest(name: str, facts: pd.Series, model: str, origins: int, every: timedelta) -> NDArray[np.float32]:
    step, first = timedelta(minutes=int(facts.step_minutes)), pd.Timestamp(facts.first_origin).tz_convert(facts.zone)
    data = dataset(name, facts.zone, step)
    peer = forecaster(model, facts.zone, step)
    forecasts = np.full((origins, DAY // step, 3), np.nan)
    fits, fitting, forecasting = 0, 0.0, 0.0
    for index in range(origins):
        origin = first + index * every
        known = RestrictedHorizonVersionedTimeSeries(data, origin)
        loads = known.get_window(origin - DAY, origin + DAY).data["load"]
        assert loads[loads.index >= origin].isna().all(), "the peer would see the future"
        began = time.process_time()
        if origin >= first + 7 * fits * DAY:
            peer.fit(known)
            fits += 1
        fitted = time.process_time()
        made = peer.predict(known)
        fitting += fitted - began
        forecasting += time.process_time() - fitted
        if made is not None:
            targets = pd.date_range(origin, periods=DAY // step, freq=step)
            forecasts[index] = made.data.reindex(targets)[["quantile_P10", "quantile_P50", "quantile_P90"]]
    return np.array([fitting, forecasting, *forecasts.ravel()], np.float32)


def main(folder: str, origins: str, every_hours: str) -> None:
    for name, facts in pd.read_csv(FOLDER / "index.csv").set_index("name").iterrows():
        for model in ("xgboost", "gblinear"):
            if not (out := Path(folder) / f"{name}.{model}.f32").exists():
                print(f"OpenSTEF: {name}, {model}", file=sys.stderr)
                backtest(name, facts, model, int(origins), timedelta(hours=int(every_hours))).tofile(out)


if __name__ == "__main__":
    main(*sys.argv[1:])
