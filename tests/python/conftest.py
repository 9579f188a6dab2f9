"""These tests run outside the checkout, on the installed package. All their data is synthetic."""

import io
import os
import subprocess

import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def synthetic():
    """Makes a site that heats below 10 degrees, and is busy from 8 to 18 on its own clock."""

    def make(days=21, freq="h", tz="Europe/Berlin", start="2024-03-18"):
        index = pd.date_range(start, pd.Timestamp(start) + pd.Timedelta(days=days), freq=freq, tz=tz, inclusive="left")
        hours = np.asarray((index - index[0]) / pd.Timedelta(hours=1))
        temperature = 5 + 6 * np.sin(hours / 17)
        busy = (index.hour >= 8) & (index.hour < 18)
        noise = np.random.default_rng(1).normal(0, 0.5, len(index))
        load = 20 + 15 * busy + 1.5 * np.maximum(10 - temperature, 0) + noise
        return pd.DataFrame({"load": load, "temperature": temperature}, index=index)

    return make


@pytest.fixture(scope="session")
def device():
    """Runs device.cpp on a file, and gives the table that it prints."""

    def run(path, lines):
        done = subprocess.run([os.environ["DEVICE"], path], input="\n".join(lines), text=True, capture_output=True)
        assert done.returncode == 0, done.stderr
        return np.loadtxt(io.StringIO(done.stdout))

    return run
