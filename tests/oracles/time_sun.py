"""The sun's elevation from astral, which follows NOAA's equations."""

from datetime import UTC, datetime

import numpy as np
from astral import Observer
from astral.sun import elevation
from writer import write

random = np.random.default_rng(1)
rows = []
for _ in range(1000):
    seconds = int(random.uniform(0.6e9, 2.8e9))
    latitude, longitude = random.uniform(-89, 89), random.uniform(-180, 180)
    degrees = elevation(Observer(latitude, longitude), datetime.fromtimestamp(seconds, UTC), with_refraction=False)
    rows.append([seconds, latitude, longitude, np.sin(np.radians(degrees))])
write(heights=rows)
