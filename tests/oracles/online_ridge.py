"""Ridge regression with exponential row weights, by scikit-learn."""

import numpy as np
from sklearn.linear_model import Ridge
from writer import write

random = np.random.default_rng(3)
x = random.normal(size=(400, 19)) + np.arange(19) * 10
y = x @ random.normal(size=19) + np.linspace(0, 5, 400) * (x[:, 0]) + random.normal(size=400)
model = Ridge(alpha=2.5).fit(x, y, sample_weight=0.5 ** (np.arange(400)[::-1] / 80))
write(x=x, y=y, coefficients=model.coef_, predictions=model.predict(x))
