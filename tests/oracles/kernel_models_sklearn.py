"""scikit-learn's nearest neighbours, and an RBF network worked out from its definition, on synthetic rows."""

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.linear_model import Ridge
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from writer import write

random = np.random.default_rng(0)
z = random.normal(size=(334, 3))
rows = (z * [1, 30, 0.01] + [0, 500, 1]).astype(np.float32).astype(float)
x, y = rows[:301], np.sin(2 * z[:301, 0]) + z[:301, 1] * z[:301, 2]
queries = rows[297:]  # The first four are training rows.


def neighbours(count, weights):
    model = KNeighborsRegressor(count, weights=weights, algorithm="kd_tree")
    return make_pipeline(StandardScaler(), model).fit(x, y).predict(queries)


def rbf(sets):
    grid = MinMaxScaler((0, sets - 1)).fit(x)
    centres = []
    for row in grid.transform(x):
        if all(np.mean((row - centre) ** 2) > 1 for centre in centres):
            centres.append(np.round(row))
    variances = 2**2 * np.sort(cdist(centres, centres, "sqeuclidean"))[:, 1:3].mean(1)
    seen, asked = (np.exp(-cdist(grid.transform(at), centres, "sqeuclidean") / (2 * variances)) for at in (x, queries))
    return len(centres), Ridge(alpha=1e-3).fit(seen, y).predict(asked)


centres, outputs = rbf(9)
write(
    x=x,
    y=y,
    queries=queries,
    uniform=neighbours(10, "uniform"),
    weighted=neighbours(70, "distance"),
    centres=centres,
    rbf=outputs,
)
