"""The Forecaster."""

from __future__ import annotations

import operator
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta, tzinfo
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from . import _core, _results
from ._clock import Time, index_at, zone_of
from ._site import Layout, Settings, holiday_list
from ._values import SECOND, FilePath, Span, duration, inspect, listed, plain, write_file

LEVELS = (0.1, 0.5, 0.9)


def _question(quantiles: Iterable[float], limit: float | None = None) -> _core.Question:
    question = _core.Question()
    question.levels = sorted({float(level) for level in quantiles})
    question.limit = None if limit is None else float(limit)
    return question


def _number(value: Any) -> float:
    return np.nan if pd.isna(value) else float(value)


def _weights(path: FilePath | None) -> bytes:
    file = b"" if path is None else Path(path).read_bytes()
    if path is not None and not file:
        raise ValueError(f"the weights file {path} is empty")
    return file


class Forecaster:
    """Learns one site's load, from a frame or reading by reading, and forecasts it.

    Data is a DataFrame with an index of times, or a Series of loads. Threads may share a Forecaster: they take turns.

    Parameters
    ----------
    method : 'auto' is the most accurate. 'edge' suits a small gateway, and 'tiny' a microcontroller or a new site.
    horizon : How far a forecast reaches.
    step : The length of an interval. By default, the usual spacing of the first data.
    tz : The site's time zone, by default the index's. Naive times are on this clock, and results come back on it.
    holidays : A region such as 'DE-BY', dates, or a list with both.
    weekend : The days off in each week, from 0 for Monday. By default the region's, or Saturday and Sunday.
    location : Latitude and longitude, for a site with PV.
    load_column : The column that is forecast.
    weather : Which of temperature, irradiance, cloud, wind and humidity to use. By default, those in the first data.
    inputs : Up to 8 further columns whose future is known, such as a tariff.
    kind : Whether a reading is a power, an interval's energy, or the energy so far.
    stamps : Which end of its interval the time of a reading names.
    lower_bound, upper_bound : No forecast lies beyond them.
    options : The method's options, and those of the readings, as {'trees': 100, 'cleaning.spikes': False}.
    weights : A file of your own pretrained weights, for 'tiny' and 'auto'.
    """

    def __init__(
        self,
        method: Literal["auto", "edge", "tiny"] = "auto",
        *,
        horizon: Span = "24h",
        step: Span | None = None,
        tz: str | tzinfo | None = None,
        holidays: Time | Iterable[Time] | None = None,
        weekend: Iterable[int] | None = None,
        location: tuple[float, float] | None = None,
        load_column: str = "load",
        weather: str | Iterable[str] | None = None,
        inputs: str | Iterable[str] = (),
        kind: Literal["power", "energy", "counter"] = "power",
        stamps: Literal["start", "end"] = "start",
        lower_bound: float | None = None,
        upper_bound: float | None = None,
        options: Mapping[str, float | Span] | None = None,
        weights: FilePath | None = None,
    ) -> None:
        latitude, longitude = (None, None) if location is None else map(float, location)
        given = {"kind": kind, "stamps": stamps, "lower_bound": lower_bound, "upper_bound": upper_bound}
        given |= {"latitude": latitude, "longitude": longitude}
        site = {name: plain(name, value) for name, value in given.items() if value is not None}
        site["horizon"] = duration("horizon", horizon)
        if step is not None:
            site["step"] = duration("step", step)
        self._settings: Settings | None = Settings(  # A loaded forecaster has its site from the file instead.
            method=str(method),
            site=site,
            options={
                str(name): (duration if isinstance(value, Span) else plain)(name, value)
                for name, value in (options or {}).items()
            },
            zone=None if tz is None else zone_of(tz),
            holidays=() if holidays is None else holiday_list(holidays),
            weekend=None if weekend is None else tuple(weekend),
            load=load_column,
            weather=None if weather is None else listed(weather),
            inputs=listed(inputs),
        )
        self._method = str(method)
        self._weights = _weights(weights)
        self._state: tuple[_core.Engine, Layout] | None = None
        self._lock = threading.RLock()

    def fit(self, data: pd.DataFrame | pd.Series[Any]) -> Forecaster:
        """Starts anew from a history. Rows after the last load may hold the weather forecast."""
        engine, layout = self._fresh(data, True)
        self._warn_of_refit(engine.learn(layout.table(data, True), True))
        with self._lock:
            self._state = engine, layout
        return self

    def update(self, data: pd.DataFrame | pd.Series[Any], *, refit: bool = True) -> Forecaster:
        """Goes on with the rows after `newest_reading`, and passes over the others. Refits when that is due."""
        with self._lock:
            engine, layout = state = self._state or self._fresh(data, True)
            self._warn_of_refit(engine.learn(layout.table(data, True), bool(refit)))
            self._state = state
        return self

    def observe(self, time: Time, reading: float, *, controlled: float = 0, refit: bool = True) -> None:
        """Takes one reading, in any order. A faulty one goes to `findings`. Refits when that is due.

        `controlled` is the part of the reading that you steer, such as a battery, which is not learned.
        """
        with self._running(time) as (engine, layout):
            engine.observe(layout.clock.second(time), _number(reading), _number(controlled))
            if refit and engine.refit_due():
                try:
                    engine.refit()
                except ValueError as error:
                    self._warn_of_refit(str(error))

    def expect(self, future: pd.DataFrame | pd.Series[Any]) -> None:
        """Takes weather and inputs. Beside `observe`, keep them a horizon ahead of the readings."""
        with self._lock:
            engine, layout = state = self._state or self._fresh(future, False)
            table = layout.table(future, False)
            if len(table) == 1:
                raise ValueError(
                    f"no column is among the weather and inputs, which are {layout.weather + layout.inputs}"
                )
            engine.expect(table)
            self._state = state

    def correct(self, time: Time, load: float) -> None:
        """Replaces the load of a past interval, as a validated value does. NaN withdraws it."""
        with self._running() as (engine, layout):
            engine.correct(layout.clock.second(time), _number(load))

    def mark_abnormal(self, start: Time, end: Time, abnormal: bool = True) -> None:
        """Marks a period, such as a vacation, as one not to learn from."""
        with self._running(start) as (engine, layout):
            engine.mark_abnormal(layout.clock.second(start), layout.clock.second(end), bool(abnormal))

    def refit(self) -> bool:
        """Trains the models of 'auto' now, and tells whether they were adopted. The others need no refit."""
        with self._running() as (engine, _):
            return engine.refit()

    def forecast(
        self,
        future: pd.DataFrame | pd.Series[Any] | None = None,
        *,
        origin: Time | None = None,
        quantiles: Iterable[float] = LEVELS,
        limit: float | None = None,
        paths: int = 0,
        seed: int = 0,
    ) -> pd.DataFrame:
        """A row for each interval of the horizon, from `origin` or else from after the newest reading.

        `future` gives weather and inputs. The columns are the median as `forecast`, `mean`, the quantiles as `q0.1`,
        the chance of passing `limit` as `exceedance`, and equally likely courses from `path1` on. The frame's `attrs`
        tell what the forecast lacked.
        """
        question = _question(quantiles, limit)
        if not (0 <= operator.index(paths) < 2**31 and 0 <= operator.index(seed) < 2**64):
            raise ValueError("paths or seed is negative or too large")
        question.paths, question.seed = int(paths), int(seed)
        return self._answer(future, question, origin=origin)

    def totals(
        self,
        future: pd.DataFrame | pd.Series[Any] | None = None,
        *,
        origin: Time | None = None,
        start: Time | None = None,
        end: Time | None = None,
        quantiles: Iterable[float] = LEVELS,
        limit: float | None = None,
    ) -> pd.DataFrame:
        """The rows `sum` and `peak` of the forecast's intervals, or of those from `start` to before `end`.

        The columns are `mean`, the quantiles, and for the peak its `exceedance` of `limit` and its likeliest `time`.
        """
        question = _question(quantiles, limit)
        question.totals = True
        return self._answer(future, question, origin=origin, start=start, end=end)

    def backtest(
        self,
        data: pd.DataFrame | pd.Series[Any],
        *,
        start: Time | None = None,
        end: Time | None = None,
        every: Span | None = None,
        quantiles: Iterable[float] = LEVELS,
    ) -> _results.Backtest:
        """Replays `data` to a new forecaster with these settings, and scores its forecasts. This one stays as it is.

        Origins lie `every` apart, from `start` to before `end`: by default about every 5 hours, over the second half
        of the data or its last year. Each forecast knows the earlier loads, and the data's weather for its horizon.
        """
        engine, layout = self._fresh(data, True)
        question = _question(quantiles)
        question.start, question.end = (None if time is None else layout.clock.second(time) for time in (start, end))
        stride = 0 if every is None else duration("every", every) // SECOND
        tables = engine.backtest(layout.table(data, True), question, stride)
        if failed := int(tables["summary"]["failed_refits"][0]):
            self._warn_of_refit(f"{failed} of them in this backtest")
        findings = _results.findings_frame(engine.findings(), layout.clock)
        return _results.backtest_of(tables, question.levels, findings, layout.clock)

    def accuracy(self, ahead: Span | None = None) -> pd.Series[Any]:
        """How its own forecasts have fared over about two weeks, `ahead` of their origins or at the horizon."""
        with self._running() as (engine, _):
            figures = engine.accuracy(None if ahead is None else duration("ahead", ahead) // SECOND)
        spans = {name: pd.Timedelta(seconds=figures.pop(name)[0]) for name in ("ahead", "span")}
        return pd.Series(spans | {name: float(values[0]) for name, values in figures.items()})

    @property
    def findings(self) -> pd.DataFrame:
        """What was dropped or repaired, by fault: its `count`, its `latest` time and a `description`."""
        with self._running() as (engine, layout):
            return _results.findings_frame(engine.findings(), layout.clock)

    @property
    def newest_reading(self) -> pd.Timestamp | None:
        with self._lock:
            if self._state is None or (time := self._state[0].newest_reading()) is None:
                return None
            return self._state[1].clock.times([time])[0]

    @property
    def refit_due(self) -> bool:
        with self._lock:
            return self._state is not None and self._state[0].refit_due()

    @property
    def memory_needed(self) -> int:
        """The bytes of the buffer in which a 64-bit device can run this forecaster."""
        with self._running() as (engine, _):
            return engine.memory_needed()

    @property
    def method(self) -> str:
        return self._method

    @property
    def step(self) -> pd.Timedelta:
        return self._span("step")

    @property
    def horizon(self) -> pd.Timedelta:
        return self._span("horizon")

    def save(self, path: FilePath) -> None:
        """Replaces `path`, in one step, by a model file that `Forecaster<float, Method>::load` takes in C++."""
        with self._running() as (engine, layout):
            file = engine.save(layout.note_text())
        write_file(path, file)

    @classmethod
    def load(cls, path: FilePath, *, tz: str | tzinfo | None = None, weights: FilePath | None = None) -> Forecaster:
        """Goes on from a file that Python, the tool or a device saved.

        A file that Python did not save lacks the name of its zone: `tz` gives it. No file holds the `weights`.
        """
        file = Path(path).read_bytes()
        self = cls()
        self._settings, self._weights = None, _weights(weights)
        engine = _core.load_engine(file)
        if not engine.set_weights(self._weights):
            warnings.warn("the file's forecaster learned with other pretrained weights: see `weights`", stacklevel=2)
        self._method, self._state = inspect(file)[0], (engine, Layout.of_file(file, engine, tz))
        return self

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            state = self._state and (self._state[0].save(""), self._state[1])
            return vars(self) | {"_state": state, "_lock": None}

    def __setstate__(self, kept: dict[str, Any]) -> None:
        vars(self).update(kept, _lock=threading.RLock())
        if kept["_state"] is not None:
            self._state = _core.load_engine(kept["_state"][0]), kept["_state"][1]
            self._state[0].set_weights(self._weights)

    def __repr__(self) -> str:
        with self._lock:
            if self._state is None:
                return f"<Forecaster {self._method}, without data>"
            layout = self._state[1]
            used = ", ".join((layout.load, *layout.weather, *layout.inputs))
            return f"<Forecaster {self._method} on {used}, in steps of {self.step}, up to {self.newest_reading}>"

    def _fresh(self, data: Any, with_load: bool) -> tuple[_core.Engine, Layout]:
        if self._settings is None:
            with self._running() as (engine, layout):
                return engine.blank(), layout
        engine, layout = self._settings.start(data, with_load)
        engine.set_weights(self._weights)
        return engine, layout

    @contextmanager
    def _running(self, first_time: Time | None = None) -> Iterator[tuple[_core.Engine, Layout]]:
        """Holds the lock. A call that may be the first gives its time, from which the clock follows."""
        with self._lock:
            if self._state is None and first_time is None:
                raise ValueError("the forecaster has had no data: call fit() or observe() first")
            state = self._state or self._fresh(pd.DataFrame(index=index_at(first_time)), False)
            yield state
            self._state = state

    def _answer(self, future: Any, question: _core.Question, **times: Time | None) -> pd.DataFrame:
        with self._running() as (engine, layout):
            for name, time in times.items():
                setattr(question, name, None if time is None else layout.clock.second(time))
            answer = engine.forecast({} if future is None else layout.table(future, False), question)
        frame = (_results.totals_frame if question.totals else _results.forecast_frame)(answer, question, layout.clock)
        frame.attrs.update(_results.quality_of(answer, layout.clock))
        if lacked := frame.attrs["lacked"]:
            warnings.warn(f"the forecast lacks {', '.join(lacked)} for some intervals: give `future`", stacklevel=3)
        return frame

    def _span(self, name: str) -> pd.Timedelta:
        with self._lock:
            if self._state is None and self._settings is not None and name in self._settings.site:
                given: pd.Timedelta = pd.Timedelta(self._settings.site[name])
                return given
            with self._running() as (engine, _):
                span = engine.site()[name]
        assert isinstance(span, timedelta)
        return pd.Timedelta(span)

    @staticmethod
    def _warn_of_refit(failure: str) -> None:
        if failure:
            warnings.warn(f"a refit failed, and the earlier models serve: {failure}", RuntimeWarning, stacklevel=3)
