"""scikit-learn's MLP on synthetic rows: its test error, and three exact steps of Adam from given weights."""

import warnings

import numpy as np
from sklearn.neural_network import MLPRegressor
from writer import write

warnings.simplefilter("ignore")  # Fits stop at their limit on purpose.
random = np.random.default_rng(0)
rows = random.uniform(-1.7, 1.7, size=(2000, 3))
targets = np.sin(1.5 * rows[:, 0]) + 0.5 * rows[:, 1] * rows[:, 2] + random.normal(scale=0.3, size=2000)
x, y, test_x, test_y = rows[:1000], targets[:1000], rows[1000:], targets[1000:]

errors = []
for seed in range(3):
    model = MLPRegressor(hidden_layer_sizes=(8,), activation="tanh", batch_size=50, learning_rate_init=0.01)
    model.set_params(random_state=seed).fit(x, y)
    errors.append(np.sqrt(np.mean((model.predict(test_x) - test_y) ** 2)))

# A fit whose rate is next to nothing makes the layers. The warm start then begins with a fresh Adam.
model = MLPRegressor(hidden_layer_sizes=(19, 5), activation="tanh", batch_size=len(y), alpha=0.01 * len(y))
model.set_params(learning_rate_init=1e-9, max_iter=1, random_state=0, warm_start=True).fit(x, y)
parts = {f"weights{index}": values.copy() for index, values in enumerate(model.coefs_)}
parts |= {f"biases{index}": values.copy() for index, values in enumerate(model.intercepts_)}
before = model.predict(x)
after = model.set_params(learning_rate_init=0.01, max_iter=3).fit(x, y).predict(x)
write(x=x, y=y, test_x=test_x, test_y=test_y, error=np.mean(errors), before=before, after=after, **parts)
