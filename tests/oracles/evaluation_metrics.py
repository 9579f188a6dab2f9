"""The metrics of scikit-learn, on an even and an odd number of values."""

import numpy as np
from sklearn import metrics
from writer import write


def scores(actual, forecast):
    naive = metrics.mean_absolute_error(actual[24:], actual[:-24])
    return [
        metrics.mean_absolute_error(actual, forecast),
        metrics.mean_squared_error(actual, forecast),
        np.sqrt(metrics.mean_squared_error(actual, forecast)),
        metrics.mean_absolute_percentage_error(actual, forecast),
        np.sqrt(metrics.mean_squared_log_error(actual, forecast)),
        metrics.median_absolute_error(actual, forecast),
        metrics.max_error(actual, forecast),
        metrics.r2_score(actual, forecast),
        metrics.explained_variance_score(actual, forecast),
        np.mean(forecast - actual),
        metrics.mean_absolute_error(actual, forecast) / naive,
        metrics.mean_pinball_loss(actual, forecast, alpha=0.9),
    ]


random = np.random.default_rng(1)
actual = random.gamma(9, 2, 200)
forecast = np.abs(actual + random.normal(0.7, 2, 200))
write(actual=actual, forecast=forecast, scores=[scores(actual, forecast), scores(actual[:-1], forecast[:-1])])
