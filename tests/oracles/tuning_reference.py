"""Folds, cross-validation and feature elimination by scikit-learn; ACF and PACF by statsmodels. Synthetic data."""

import numpy as np
from sklearn.feature_selection import RFECV
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import TimeSeriesSplit, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from statsmodels.tsa.stattools import acf, pacf
from writer import write

random = np.random.default_rng(4)

folds = []
for rows, count, test, gap, most in [(100, 3, 0, 0, 0), (103, 10, 0, 2, 0), (57, 4, 5, 3, 20), (5, 4, 0, 0, 0)]:
    splitter = TimeSeriesSplit(count, test_size=test or None, gap=gap, max_train_size=most or None)
    for index, (train, held) in enumerate(splitter.split(np.arange(rows))):
        folds.append([rows, count, test, gap, most, index, train[0], len(train), held[0], len(held)])

x = random.normal(size=(120, 11))
y = 20 + x @ [0, 3, 0, 0, -1, 0, 0.5, 0, 0, 2, 0] + 0.5 * random.normal(size=120)
x *= random.uniform(0.1, 10, size=11)
model = make_pipeline(StandardScaler(), LinearRegression())
split = TimeSeriesSplit(4, gap=2)
scorings = ["neg_mean_absolute_error", "neg_mean_squared_error", "neg_mean_absolute_percentage_error"]
losses = [-cross_val_score(model, x, y, cv=split, scoring=scoring).mean() for scoring in scorings]
eliminations = [
    RFECV(model, step=step, cv=split, scoring=scorings[0], importance_getter=lambda fit: fit[-1].coef_).fit(x, y)
    for step in (1, 3)
]

series = random.normal(size=3000)
for at in range(24, len(series)):
    series[at] += 0.4 * series[at - 1] + 0.4 * series[at - 24]
series += 100
gappy = np.where(random.uniform(size=len(series)) < 0.1, np.nan, series)

write(
    folds=folds,
    x=x,
    y=y,
    losses=losses,
    ranks=[fit.ranking_ for fit in eliminations],
    elimination_losses=[-fit.cv_results_["mean_test_score"].max() for fit in eliminations],
    series=series,
    known=np.isfinite(gappy),
    acf=acf(series, nlags=60),
    gappy_acf=acf(gappy, nlags=60, missing="conservative"),
    pacf=pacf(series, nlags=60, method="ywm"),
)
