"""Public holidays from the holidays package, and Easter from dateutil."""

import re
from datetime import date
from pathlib import Path

import holidays
from dateutil.easter import EASTER_ORTHODOX, easter
from writer import write


def number(day):
    return (day - date(1970, 1, 1)).days


def days_off(code):
    country, _, region = code.partition("-")
    if country == "SE":  # The package counts every Sunday there unless told not to.
        return holidays.Sweden(years=range(2015, 2036), include_sundays=False)
    return holidays.country_holidays(country, subdiv=region or None, years=range(2015, 2036))


header = Path(__file__).parents[2] / "include/loadcast/time/regions.hpp"
codes = re.findall(r'\{"([A-Z-]+)",', header.read_text())
write(
    easter=[[year, number(easter(year)), number(easter(year, EASTER_ORTHODOX))] for year in range(1900, 2400)],
    **{code: sorted(map(number, days_off(code))) for code in codes},
)
