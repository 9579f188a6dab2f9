"""lightgbm_peer.py SERIES: times the backtest of tools/strong_peer.py, which comes with the real series.

That script builds one pipeline, LightGBM on top of a ridge and a profile. Its imports are not timed.
"""

import os
import runpy
import sys
import time
from pathlib import Path

import numpy as np

data = Path(os.environ["LOADCAST_DATA"])
peer = runpy.run_path(str(data / "../tools/strong_peer.py"))
began = time.process_time()
made = peer["forecasts"](peer["Series"](data / "series", sys.argv[1]))
print("seconds", time.process_time() - began)
print("error", np.nanmean(abs(made["lightgbm"] - made["actual"])))
print("forecasts", len(made["lightgbm"]))
