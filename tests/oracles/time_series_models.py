"""Holt's smoothing and regression with autoregressive errors by statsmodels, and a causal filter by SciPy."""

import numpy as np
from scipy.signal import lfilter
from scipy.signal.windows import gaussian
from statsmodels.tsa.holtwinters import Holt
from statsmodels.tsa.statespace.sarimax import SARIMAX
from writer import write

random = np.random.default_rng(4)
series = 10 + np.cumsum(0.2 + random.normal(size=60))
start = {
    "initialization_method": "known",
    "initial_level": series[0],
    "initial_trend": ((series[1] - series[0]) + (series[3] - series[2])) / 2,
}
settings = {"smoothing_level": 0.6, "smoothing_trend": 0.2, "optimized": False}
plain = Holt(series[1:], **start).fit(**settings)
damped = Holt(series[1:], damped_trend=True, **start).fit(damping_trend=0.85, **settings)

x = random.normal(size=(1005, 3))
y = 4 + x @ [2, -1, 0.5] + lfilter([1], [1, -0.6, -0.25], 0.5 * random.normal(size=len(x)))
design = np.column_stack([np.ones(len(x)), x])
arx = SARIMAX(y[:1000], exog=design[:1000], order=(2, 0, 0)).fit(disp=False)

half = gaussian(9, std=1.5)[4:]
write(
    series=series,
    plain=plain.forecast(12),
    damped=damped.forecast(12),
    filtered=lfilter(half, 1, series) / lfilter(half, 1, np.ones(len(series))),
    x=x,
    y=y,
    arx_parameters=arx.params[:6],
    arx_forecast=arx.forecast(5, exog=design[1000:]),
)
