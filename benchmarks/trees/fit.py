"""fit.py forest|boosting ROWS TREES: prints the peer's CPU time for the fit, and its test error."""

import sys
import time

import lightgbm
import numpy as np
import table
from sklearn.ensemble import RandomForestRegressor

x, y = table.read("train", int(sys.argv[2]))
trees = int(sys.argv[3])
start = time.process_time()
if sys.argv[1] == "forest":
    model = RandomForestRegressor(trees, min_samples_leaf=5, max_features=0.5, random_state=0).fit(x, y)
else:
    # Column-wise is LightGBM's faster way on one thread; naming it also spares the trial of both.
    settings = {"max_depth": 6, "num_leaves": 64, "learning_rate": 0.05, "min_data_in_leaf": 20, "lambda_l2": 1}
    settings |= {"max_bin": 255, "num_threads": 1, "force_col_wise": True, "verbose": -1}
    model = lightgbm.train(settings, lightgbm.Dataset(x, y), trees)
print("seconds", time.process_time() - start)
x, y = table.read("test")
print("error", np.sqrt(np.mean((model.predict(x) - y) ** 2)))
