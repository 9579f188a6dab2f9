import json
import pickle
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version

import dateutil.tz
import loadcast
import numpy as np
import pandas as pd
import pytest
import pytz
from loadcast import Forecaster
from pandas.testing import assert_frame_equal
from sklearn import metrics

QUICK = {"auto": {"trees": 10, "epochs": 1, "examples": 512}, "edge": {}, "tiny": {}}
each_method = pytest.mark.parametrize("method", QUICK)


def ahead(data, steps=24):
    """Without its last loads."""
    return data.assign(load=data["load"].iloc[:-steps])


def test_the_version_is_that_of_the_headers():
    assert loadcast.__version__ == version("loadcast")


@each_method
def test_a_forecast_follows_the_site_and_its_parts_agree(method, synthetic):
    data = synthetic()
    forecaster = Forecaster(method, options=QUICK[method]).fit(ahead(data))
    made = forecaster.forecast(quantiles=[0.9, 0.1], limit=36, paths=2)
    assert list(made) == ["forecast", "mean", "q0.1", "q0.9", "exceedance", "path1", "path2"]
    assert made.index.equals(data.index[-24:]) and made.index.dtype == data.index.dtype
    assert (made["forecast"] - data["load"]).abs().mean() < 2.5
    assert (made["q0.1"] < made["forecast"]).all() and (made["forecast"] < made["q0.9"]).all()
    assert json.loads(json.dumps(made.attrs))["lacked"] == []

    totals = forecaster.totals(limit=1000)
    assert totals.loc["sum", "mean"] == pytest.approx(made["mean"].sum(), rel=1e-5)
    assert totals.loc["peak", "exceedance"] < 0.01 and 8 <= totals.loc["peak", "time"].hour < 18
    window = forecaster.totals(start=made.index[3], end=made.index[6])
    assert window.loc["sum", "mean"] == pytest.approx(made["mean"].iloc[3:6].sum(), rel=1e-5)


@each_method
def test_a_device_goes_on_with_equal_forecasts_and_python_from_the_device(method, synthetic, device, tmp_path):
    data, path = synthetic(days=24), tmp_path / "site.lcm"
    forecaster = Forecaster(method, horizon="6h", holidays="DE", options=QUICK[method]).fit(ahead(data.iloc[:-72]))
    forecaster.save(path)
    lines, expected = [str(forecaster.memory_needed)], []
    for row in range(len(data) - 96, len(data) - 90):
        now, later = data.index[row], data.index[row + 7]
        forecaster.expect(data.loc[[later], "temperature"])
        forecaster.observe(now, data["load"][now], refit=False)
        expected.append(forecaster.forecast(quantiles=[0.9]))
        lines += [f"weather {later.timestamp()} {data['temperature'][later]}"]
        lines += [f"load {now.timestamp()} {data['load'][now]}", f"forecast {now.timestamp() + 3600}"]
    np.testing.assert_array_equal(device(path, lines), pd.concat(expected))

    assert_frame_equal(Forecaster.load(path, tz="Europe/Berlin").forecast(), forecaster.forecast())
    with pytest.raises(ValueError, match="does not name its time zone"):
        Forecaster.load(path).observe("2024-04-11", 1)


@each_method
def test_pickles_and_files_keep_everything(method, synthetic, tmp_path):
    data = ahead(synthetic()).rename(columns={"load": "kW"}).assign(**{"shift\nplan": lambda d: d.index.day % 2})
    data = data.tz_localize(None).set_axis(data.index.tz_localize(None).as_unit("ms"))
    blank = Forecaster(method, tz="Europe/Berlin", load_column="kW", inputs="shift\nplan", options=QUICK[method])
    forecaster = pickle.loads(pickle.dumps(blank)).fit(data.iloc[:-48])
    forecaster.save(tmp_path / "site.lcm")
    copies = [pickle.loads(pickle.dumps(forecaster)), Forecaster.load(tmp_path / "site.lcm")]
    expected = forecaster.update(data).forecast()
    for copy in copies:
        assert_frame_equal(copy.update(data).forecast(), expected, check_exact=True)
        assert_frame_equal(copy.fit(data).forecast(), blank.fit(data).forecast(), check_exact=True)


@pytest.mark.parametrize(
    ("change", "tz"),
    [
        *[(lambda d, unit=unit: d.set_axis(d.index.as_unit(unit)), None) for unit in ("s", "ms", "us", "ns")],
        (lambda d: d.tz_localize(None), "Europe/Berlin"),
        (lambda d: d.tz_convert("UTC"), "Europe/Berlin"),
        (lambda d: d.tz_convert(pytz.timezone("Europe/Berlin")), None),
        (lambda d: d.tz_convert(dateutil.tz.gettz("Europe/Berlin")), None),
        (lambda d: d.set_axis(d.index + pd.Timedelta("300ms")), None),
        (lambda d: d.sample(frac=1, random_state=0), None),
        (lambda d: d.convert_dtypes(), None),
    ],
)
def test_the_form_of_the_data_does_not_matter(change, tz, synthetic):
    data = ahead(synthetic(start="2024-10-10"))  # It has the hour that the clock shows twice.
    made = Forecaster("edge", tz=tz).fit(change(data)).forecast()
    np.testing.assert_array_equal(made, Forecaster("edge").fit(data).forecast())
    assert list(made.index.hour) == list(range(24)) and made.index.unit == change(data).index.unit
    assert (made.index.tz is None) == (change(data).index.tz is None)


@pytest.mark.parametrize(
    ("shape", "settings", "first"),
    [
        ({"tz": None}, {}, "2024-04-08"),
        ({"tz": "+05:30", "freq": "15min"}, {}, "2024-04-08"),
        ({"start": "2024-03-18 00:30", "tz": "Asia/Kolkata"}, {}, "2024-04-08 00:30"),
        ({"start": "2024-03-18 06:00", "freq": "D"}, {"horizon": "3D"}, "2024-04-08 06:00"),
        ({"freq": "5min"}, {"step": "h"}, "2024-04-08"),
        ({}, {"step": "15min", "kind": "energy"}, "2024-04-08"),
        ({}, {"stamps": "end"}, "2024-04-07 23:00"),
    ],
)
def test_a_forecast_starts_where_the_data_ends(shape, settings, first, synthetic):
    data = synthetic(**shape)["load"]
    forecaster = Forecaster("edge", **settings).fit(data)
    assert forecaster.newest_reading == data.index[-1]
    assert forecaster.forecast().index[0] == pd.Timestamp(first, tz=data.index.tz)


def test_a_counter_gives_the_forecasts_of_its_energies(synthetic):
    energy = synthetic()["load"]
    counter = energy.cumsum().shift(1, fill_value=0)
    expected = Forecaster("edge", kind="energy").fit(energy.iloc[:-1]).forecast()
    assert_frame_equal(Forecaster("edge", kind="counter").fit(counter).forecast(), expected, rtol=1e-3)


def test_gaps_and_faults_become_findings(synthetic):
    data = synthetic()["load"]
    data.iloc[100:110], data.iloc[200] = np.nan, -9999
    forecaster = Forecaster("edge").fit(data)
    assert forecaster.findings["count"].to_dict() == {"sentinel": 1, "gap": 11}
    assert forecaster.findings.loc["sentinel", "latest"] == data.index[200]
    assert_frame_equal(Forecaster("edge").fit(data.dropna()).forecast(), forecaster.forecast())
    forecaster.observe("2024-04-08", pd.NA)
    assert forecaster.findings.loc["not_finite", "count"] == 1


def test_streaming_learns_what_a_fit_does(synthetic):
    data = synthetic()["load"]
    streamed, fitted = Forecaster("edge", step="h"), Forecaster("edge").fit(data)
    for now, reading in data.items():
        streamed.observe(now, reading + 3, controlled=3)
    assert_frame_equal(streamed.forecast(), fitted.forecast(), rtol=1e-4)
    assert streamed.accuracy("1h")["ahead"] == pd.Timedelta("1h") and 0 < streamed.accuracy()["mae"] < 15
    streamed.correct(data.index[-2], 2 * data.iloc[-2])
    assert not np.allclose(streamed.forecast(), fitted.forecast())
    streamed.mark_abnormal("2024-04-08", "2024-04-09")
    assert streamed.forecast().attrs["abnormal"]


def test_auto_refits_when_due_unless_told_not_to(synthetic):
    data = synthetic(days=30)["load"]
    forecaster = Forecaster(options=QUICK["auto"]).update(data.iloc[:-1], refit=False)
    assert forecaster.refit_due
    forecaster.observe(data.index[-1], data.iloc[-1])
    assert not forecaster.refit_due


def test_weather_and_holidays_reach_the_forecast(synthetic):
    data = synthetic(days=28)
    forecaster = Forecaster("edge").fit(data.iloc[:-24])
    with pytest.warns(UserWarning, match="lacks temperature"):
        assert forecaster.forecast().attrs["lacked"] == ["temperature"]
    mild = forecaster.forecast(data)
    assert_frame_equal(forecaster.forecast(data.assign(load=1e6)), mild)
    assert (forecaster.forecast(data.iloc[-24:] - 4) - mild)["forecast"].mean() > 2

    load = (
        data["load"].where(data.index.day_of_week < 5, 5 + data["load"] / 10).loc[:"2024-03-31"]
    )  # Easter Monday is next.
    means = [
        Forecaster("edge", **days).fit(load).forecast()["forecast"].mean()
        for days in ({}, {"holidays": "DE"}, {"holidays": ["2024-04-01"]}, {"holidays": data.loc["2024-04-01"].index})
    ]
    assert means[1] < means[0] - 5 and means[2] < means[0] - 5 and means[2] == means[3]
    with pytest.warns(UserWarning, match=r"\['Temp'\] are not used"):
        Forecaster("edge").fit(data.rename(columns={"temperature": "Temp"}))


@pytest.mark.parametrize(("region", "own", "other"), [("IL", (4, 5), (5, 6)), ("DE", (5, 6), ()), (None, (5, 6), (6,))])
def test_the_weekend_is_the_regions_unless_it_is_given(region, own, other, synthetic):
    load = synthetic()["load"].loc[:"2024-04-06"]  # A Sunday is next.
    default, same, changed = (
        Forecaster("edge", holidays=region, horizon="48h", **given).fit(load).forecast()
        for given in ({}, {"weekend": own}, {"weekend": other})
    )
    assert default.equals(same) and not default.equals(changed)


@pytest.mark.parametrize("freq", ["h", "15min"])
def test_naive_times_in_the_repeated_hour_may_be_sorted_or_reversed(freq, synthetic):
    load = synthetic(days=2, freq=freq, start="2024-10-26")["load"]
    expected, naive = Forecaster("edge").fit(load).forecast().tz_localize(None), load.tz_localize(None)
    for rows in (naive, naive.sort_index(kind="stable"), naive.iloc[::-1]):
        assert_frame_equal(Forecaster("edge", tz="Europe/Berlin").fit(rows).forecast(), expected, check_exact=True)


@pytest.mark.parametrize("kind", ["power", "energy"])
def test_a_forecast_starts_after_all_the_steps_of_the_last_reading(kind, synthetic):
    data = synthetic(days=4)
    forecaster = Forecaster("edge", step="15min", kind=kind).fit(data.iloc[:-30])
    forecast = forecaster.forecast(data.iloc[-30:])
    assert forecast.index[0] == data.index[-30] and forecast.attrs["load_age_seconds"] == 0


@each_method
def test_a_backtest_scores_as_scikit_learn_does_and_sees_no_future(method, synthetic):
    data, forecaster = synthetic(), Forecaster(method, horizon="6h", options=QUICK[method])
    data.iloc[-20, 0] = np.nan
    result = forecaster.backtest(data, start="2024-04-04", every="7h")
    rows = result.forecasts.dropna()
    origins, times = (rows.index.get_level_values(name) for name in ("origin", "time"))
    assert origins[0] == pd.Timestamp("2024-04-04", tz="Europe/Berlin") and forecaster.newest_reading is None
    assert (times == origins + pd.to_timedelta(rows["lead"].to_numpy(), "h")).all()
    np.testing.assert_allclose(rows["actual"], data["load"][times], rtol=1e-6)
    pinball = np.mean([metrics.mean_pinball_loss(rows["actual"], rows[f"q{q}"], alpha=q) for q in (0.1, 0.5, 0.9)])
    assert result.scores["pinball"] == pytest.approx(pinball, rel=1e-5)
    errors = (rows["actual"] - rows["forecast"]).abs()
    np.testing.assert_allclose(result.scores_by_lead["mae"], errors.groupby(rows["lead"]).mean(), rtol=1e-5)
    sums = result.forecasts["mean"].groupby("origin").sum()
    np.testing.assert_allclose(result.totals.xs("sum", level="quantity")["mean"], sums, rtol=1e-5)

    data.loc["2024-04-04":, "load"] *= 3
    changed = forecaster.backtest(data, start="2024-04-04", every="7h", quantiles=[])
    np.testing.assert_array_equal(changed.forecasts["forecast"].iloc[:6], result.forecasts["forecast"].iloc[:6])


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda d: Forecaster("best").fit(d), ValueError, "auto, edge, tiny"),
        (lambda d: Forecaster(horizon=24), TypeError, "horizon must be a duration"),
        (lambda d: Forecaster(horizon="90min").fit(d), ValueError, "whole number of steps"),
        (lambda d: Forecaster(tz="Mars/Base"), ValueError, "no time zone 'Mars/Base'"),
        (lambda d: Forecaster(holidays="Atlantis").fit(d), ValueError, "no region"),
        (lambda d: Forecaster(kind="gas").fit(d), ValueError, "kind must be one of"),
        (lambda d: Forecaster(inputs="load"), ValueError, "is the load"),
        (lambda d: Forecaster(inputs="price").fit(d), ValueError, "no column 'price'"),
        (lambda d: Forecaster(options={"tree": 5}).fit(d), ValueError, "no option 'tree'.*trees"),
        (lambda d: Forecaster(options={"trees": -5}).fit(d), ValueError, "trees is negative"),
        (lambda d: Forecaster(options={"refit_every": 5}).fit(d), ValueError, "must be a duration"),
        (lambda d: Forecaster(weights=__file__).fit(d), ValueError, "weights"),
        (lambda d: Forecaster().fit(d.reset_index()), TypeError, "index must hold times"),
        (lambda d: Forecaster().fit(d.to_numpy()), TypeError, "DataFrame or Series"),
        (lambda d: Forecaster().fit(d[["temperature"]]), ValueError, "no column 'load'"),
        (lambda d: Forecaster().fit(d.assign(load="high")), ValueError, "'load' must hold numbers"),
        (lambda d: Forecaster().fit(d.iloc[:0]), ValueError, "step is unknown"),
        (lambda d: Forecaster(step="h").fit(d * np.nan), ValueError, "no load"),
        (lambda d: Forecaster(tz="CET").observe("2024-03-31 02:30", 1), ValueError, "step is unknown"),
        (lambda d: Forecaster(tz="CET", step="h").observe("2024-03-31 02:30", 1), ValueError, "skips or repeats"),
        (lambda d: Forecaster(step="h").observe(1700000000, 1), TypeError, "a time must be"),
        (lambda d: Forecaster("edge").fit(d.tz_localize(None)).update(d), ValueError, "first ones had none"),
        (lambda d: Forecaster().forecast(), ValueError, "no data"),
        (lambda d: Forecaster("edge").fit(d).forecast(quantiles=[90]), ValueError, "between 0 and 1"),
        (lambda d: Forecaster("edge").fit(d).forecast(origin="2020-01-01"), ValueError, "check the clock"),
        (lambda d: Forecaster("edge").fit(d).totals(end="2030-01-01"), ValueError, "within the horizon"),
        (lambda d: Forecaster("edge").fit(d).expect(d[["load"]]), ValueError, "no column is among"),
        (lambda d: Forecaster("edge").fit(d).save("no/such/folder.lcm"), OSError, "no/such/folder.lcm"),
        (lambda d: Forecaster("edge").backtest(d, start="2030-01-01"), ValueError, "start earlier"),
        (lambda d: Forecaster.load(__file__), ValueError, "model file"),
    ],
)
def test_errors_name_their_cause(call, error, words, synthetic):
    with pytest.raises(error, match=words):
        call(synthetic(days=4))


def test_threads_may_share_a_forecaster(synthetic, tmp_path):
    data = synthetic(days=30)["load"]
    shared, alone = (Forecaster(options=QUICK["auto"]).fit(data.iloc[:240]) for _ in range(2))
    jobs = [lambda: shared.update(data), shared.forecast, shared.refit, lambda: shared.fit(data.iloc[:240])]
    jobs += [lambda: shared.save(tmp_path / "site.lcm"), lambda: pickle.loads(pickle.dumps(shared)).forecast()]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda job: job(), jobs * 4))
    assert_frame_equal(shared.fit(data.iloc[:240]).forecast(), alone.forecast())
    assert np.isfinite(Forecaster.load(tmp_path / "site.lcm").forecast()).all(axis=None)


def test_a_long_job_lets_other_threads_run_and_ctrl_c_stop_it(synthetic):
    data, main = synthetic(days=1500, freq="15min"), threading.main_thread().ident
    forecaster = Forecaster("tiny").fit(data.iloc[:96])

    def interrupt_inside_the_library():
        while True:  # Only a call without the GIL lets this thread see `fit` as the innermost frame twice in a row.
            frame = sys._current_frames()[main]
            place = frame.f_lasti
            time.sleep(0.01)
            if frame.f_code.co_name == "fit" and sys._current_frames()[main] is frame and frame.f_lasti == place:
                return signal.pthread_kill(main, signal.SIGINT)

    threading.Thread(target=interrupt_inside_the_library, daemon=True).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    with pytest.raises(KeyboardInterrupt):
        forecaster.fit(data)
    signal.signal(signal.SIGINT, previous)
    assert forecaster.newest_reading == data.index[95]
