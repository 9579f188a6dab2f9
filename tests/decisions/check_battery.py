"""Compares the battery example's plans with ones that can be worked out on paper."""

from datetime import datetime, timedelta
from math import isclose

import battery
import numpy as np

midnight = datetime(2024, 5, 6)
outlook = battery.Outlook([midnight + timedelta(hours=hour) for hour in range(24)], {}, 1.0)

# A lone spike of 10 kW over 1 kW is cut by all that the battery can give.
spiky = np.where(np.arange(24) == 12, 10.0, 1.0)
powers, limit = battery.Planner(battery.Battery(kwh=4, kw=2)).plan(outlook, spiky[None], 0, 0)
assert isclose(limit, 8) and isclose(powers[0, 12], -2)

# With the day's peak set already, a full charge at night's price serves the dear evening.
powers, limit = battery.Planner(battery.Battery(kwh=1, kw=2)).plan(outlook, np.ones((2, 24)), 0, 5)
assert isclose(limit, 5) and isclose(powers[1, :6].sum(), 1 / 0.95) and isclose(powers[1, 16:21].sum(), -0.95)

idle = battery.bill([battery.Outlook(outlook.times, {"actual": spiky}, 1.0)], battery.Battery(1, 1), None)
assert isclose(idle, 0.20 + battery.PEAK_PRICE)
print("The battery's plans are right.")
