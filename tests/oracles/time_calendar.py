"""Public holidays and weekends from the holidays package, and Easter from dateutil."""

import re
from datetime import date, timedelta
from pathlib import Path

import holidays
from dateutil.easter import EASTER_ORTHODOX, easter
from writer import write

YEARS = range(2015, 2036)
HEADER = Path(__file__).parents[2] / "include/loadcast/time/regions.hpp"
CODES = re.findall(r'\{"([A-Z-]+)",', HEADER.read_text())

# Days on which nearly nobody works, though the package files them under another category than public:
# for the codes that match, those of that category whose names match.
ALSO_OFF = [
    ("BR", "optional", "Carnival|Corpus Christi"),
    ("CA.*", "government", "Canada Day"),
    ("CA-ON", "optional", "Civic Holiday|Christmas Day"),
    ("CH-(?!ZH).*", "de_facto", ""),
    ("CH-(?!ZH).*", "optional", ""),
    ("DK", "optional", "Eve"),
    ("JP", "bank", ""),
    ("KR", "bank", ""),
    ("MA", "government", ""),
    ("SE", "de_facto", ""),
]


def number(day):
    return (day - date(1970, 1, 1)).days


def package(code, category="public"):
    country, _, region = code.partition("-")
    if country == "SE":  # The package counts every Sunday there unless told not to.
        return holidays.Sweden(years=YEARS, include_sundays=False, categories=category)
    return holidays.country_holidays(country, subdiv=region or None, years=YEARS, categories=category, language="en_US")


def with_next_working_days(days):
    for day in sorted(days):
        if day.weekday() >= 5:
            days.add(next(free for n in range(7) if (free := day + timedelta(n)).weekday() < 5 and free not in days))
    return days


def days_off(code):
    days = set(package(code))
    for codes, category, names in ALSO_OFF:
        if re.fullmatch(codes, code):
            days |= {day for day, name in package(code, category).items() if re.search(names, name)}
    if code == "AU":  # The observed days that every state has.
        days |= set.intersection(*(days_off(state) for state in CODES if state.startswith("AU-")))
    return with_next_working_days(days) if code == "IE" else days


write(
    easter=[[year, number(easter(year)), number(easter(year, EASTER_ORTHODOX))] for year in range(1900, 2400)],
    weekends=[[day in holidays.country_holidays(code[:2]).weekend for day in range(7)] for code in CODES],
    **{code: sorted(map(number, days_off(code))) for code in CODES},
)
