"""Random recurrence rules as dateutil expands them, and a calendar as the holidays package exports it."""

import random
from datetime import datetime, timedelta

import holidays
from dateutil.rrule import rrulestr
from holidays.ical import ICalExporter
from writer import write

WEEKDAYS = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"]
END = datetime(2030, 12, 31)
draw = random.Random(5545)


def number(day):
    return day.toordinal() - datetime(1970, 1, 1).toordinal()


def some(choices):
    return ",".join(map(str, draw.sample(list(choices), draw.randint(1, 3))))


def places(most):
    return [*range(-most, 0), *range(1, most + 1)]


def nth_weekdays(most):
    return [f"{place}{day}" for place in places(most) for day in WEEKDAYS]


def random_rule():
    months, weekdays = f"BYMONTH={some(range(1, 13))}", f"BYDAY={some(WEEKDAYS)}"
    month_days, positions = f"BYMONTHDAY={some(places(31))}", f"BYSETPOS={some(places(4))}"
    frequency, *parts = draw.choice(
        [
            *([name] for name in ("DAILY", "WEEKLY", "MONTHLY", "YEARLY")),
            *([name, months] for name in ("DAILY", "WEEKLY", "MONTHLY", "YEARLY")),
            *([name, weekdays] for name in ("DAILY", "WEEKLY", "MONTHLY", "YEARLY")),
            *([name, month_days] for name in ("DAILY", "MONTHLY", "YEARLY")),
            ["MONTHLY", f"BYDAY={some(nth_weekdays(5))}"],
            ["MONTHLY", weekdays, month_days],
            ["MONTHLY", weekdays, positions],
            ["YEARLY", months, f"BYDAY={some(nth_weekdays(4))}"],
            ["YEARLY", months, weekdays, positions],
            ["YEARLY", f"BYDAY={some(nth_weekdays(52))}"],
            ["YEARLY", f"BYYEARDAY={some(places(366))}"],
            ["YEARLY", f"BYWEEKNO={some([1, 2, 30, 52, 53, -1, -2])}", weekdays],
        ]
    )
    return ";".join([f"FREQ={frequency}", f"INTERVAL={draw.randint(1, 3)}", f"WKST={draw.choice(WEEKDAYS)}", *parts])


def random_event():
    """Its lines and its days. RFC 5545 asks that the start be one of the rule's days."""
    while True:
        rule = random_rule()
        after = datetime(2020, 1, 1) + timedelta(draw.randrange(1500))
        if start := next(iter(rrulestr(f"{rule};UNTIL={END:%Y%m%d}", dtstart=after)), None):
            until = start + timedelta(draw.randrange(1500))
            rule += draw.choice([f";COUNT={draw.randint(1, 12)}", f";UNTIL={until:%Y%m%d}"])
            days = [day for day in rrulestr(rule, dtstart=start) if day <= END]
            return f"DTSTART;VALUE=DATE:{start:%Y%m%d}\nRRULE:{rule}", days


events = [random_event() for _ in range(400)]
china = holidays.country_holidays("CN", years=range(2020, 2026))
write(
    events=list("".join(f"{lines}|" for lines, _ in events).encode()),
    days=[[index, number(day)] for index, (_, days) in enumerate(events) for day in days],
    exported=list(ICalExporter(china).generate(return_bytes=True)),
    exported_days=sorted(map(number, china)),
)
