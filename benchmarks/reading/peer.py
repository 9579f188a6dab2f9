"""peer.py FILE offsets|bare: prints the CPU time of pandas.read_csv with each engine, and a checksum of the loads."""

import sys
import time
from collections.abc import Callable

import pandas as pd
import pyarrow

RUNS = 3
path, offsets = sys.argv[1], sys.argv[2] == "offsets"
pd.set_option("mode.max_threads", 1)
pyarrow.set_cpu_count(1)
pyarrow.set_io_thread_count(1)


def with_c() -> pd.DataFrame:
    """The default engine parses ISO dates as it reads, but leaves times with two offsets as text.

    For those this is the fastest way that was found: as objects, and without the cache of repeated dates.
    """
    if not offsets:
        return pd.read_csv(path, parse_dates=["time"], date_format="ISO8601")
    table = pd.read_csv(path, dtype={"time": object})
    table["time"] = pd.to_datetime(table["time"], utc=True, format="ISO8601", cache=False)
    return table


def least_seconds(read: Callable[[], pd.DataFrame]) -> float:
    times = []
    for _ in range(RUNS):
        start = time.process_time()
        table = read()
        times.append(time.process_time() - start)
        assert pd.api.types.is_datetime64_any_dtype(table["time"])
        del table
    return min(times)


def with_pyarrow() -> pd.DataFrame:
    return pd.read_csv(path, engine="pyarrow")


print("c", least_seconds(with_c))
print("pyarrow", least_seconds(with_pyarrow))
loads = with_pyarrow()
print("sum", (loads["time"].dt.as_unit("s").astype("int64") % 86400 * loads["load"]).sum())
