"""Has openpyxl, XlsxWriter and zipfile write synthetic files, in a folder beside the file named on the command line."""

import sys
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import openpyxl
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

FOLDER = Path(sys.argv[1]).with_suffix("")
FOLDER.mkdir(exist_ok=True)
# All files named same_* hold these loads.
TIMES = [datetime(2025, 1, 31, 23, 30) + timedelta(minutes=15 * row) for row in range(4)]
LOADS = [1.5, 0.1, 1234.567, -2]
ROWS = list(zip(TIMES, LOADS, strict=True))
HEADER = ["Zeit", "Verbrauch (kWh)"]
DAYS = [["Tag", "Verbrauch (kWh)"], [datetime(2025, 1, 31), 1.6], [datetime(2025, 2, 1), 1232.567]]


def book(name, sheets, formats=(), hidden=(), epoch=None):
    workbook = openpyxl.Workbook(iso_dates=name.endswith("iso"))
    workbook.remove(workbook.active)
    workbook.epoch = epoch or workbook.epoch
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
        for column, code in formats:
            for cell in sheet[column]:
                cell.number_format = code
    workbook.save(FOLDER / f"{name}.xlsx")


plain = [HEADER, *ROWS]
book("same_plain", {"Sheet1": plain})
book("same_iso", {"Sheet1": plain})
book("same_1904", {"Sheet1": plain}, epoch=CALENDAR_MAC_1904)
book("same_text", {"Sheet1": [HEADER, *([f"{at:%d.%m.%Y %H:%M}", str(load).replace(".", ",")] for at, load in ROWS)]})
serials = [[(at - datetime(1899, 12, 30)) / timedelta(days=1), load] for at, load in ROWS]
book("same_serial", {"Sheet1": [HEADER, *serials]})
book("same_format", {"Sheet1": [["x", "y"], *serials]}, [("A", "[$-407]d/\\ mmm/\\ yy;@"), ("B", '[Red]0.0 "kWh"')])
book("same_parts", {"Sheet1": [["Date", "Time", "kWh"], *([at.date(), at.time(), load] for at, load in ROWS)]})
shares = [[at, 0.3, load] for at, load in ROWS]
book("same_percent", {"Sheet1": [["Time", "Load", "Meter"], *shares]}, [("B", "0%")])
titles = [[None, "Lastgang; Zähler <1>"], [None, "Von", TIMES[0]], [], []]
indented = [[None, *row] for row in [*plain, ["Summe", sum(LOADS)]]]
gas = [["Zeit", "Verbrauch"], *([TIMES[0] + timedelta(minutes=5 * row), 9] for row in range(9))]
weather = [["Zeit", "Temperatur"], *([TIMES[0] + timedelta(minutes=15 * row), row] for row in range(6))]
sheets = {"Info": [["Kunde", "A & B"]], "Tage": DAYS, "Daten": titles + indented, "Gas": gas, "Wetter": weather}
book("same_sheets", {**sheets, "Alt": plain, "Leer": []}, hidden=["Alt"])
book("same_months", {"Februar": [HEADER, *ROWS[2:]], "Januar": [["Lastgang"], HEADER, *ROWS[:2]]})
book("two_meters", {"Haus": plain, "Garage": [HEADER, *([at, 7] for at in TIMES)]})
book("needs_option", {"Tage": DAYS, "Daten": [["Zeit", "HT", "NT"], *([at, load, -load] for at, load in ROWS)]})
ends = [[TIMES[0].date(), clock, 1] for clock in (time(23, 30), time(23, 45), timedelta(days=1))]
book("ends", {"Sheet1": [["Date", "Time", "kWh"], *ends]})

for name, options in {"same_rich": {}, "same_inline": {"constant_memory": True}}.items():
    with xlsxwriter.Workbook(FOLDER / f"{name}.xlsx", options) as workbook:
        sheet = workbook.add_worksheet()
        sheet.merge_range("A1:C1", "Report")
        sheet.write_row("A3", ["Start", "Price"])
        sheet.write_rich_string("C3", "Us", workbook.add_format({"bold": True}), "age\n(kWh)")
        for row, (at, load) in enumerate(ROWS, 3):
            sheet.write_datetime(row, 0, at, workbook.add_format({"num_format": 22}))
            sheet.write_formula(row, 1, "=1/0", None, "#DIV/0!")
            sheet.write_formula(row, 2, f"=0+{load}", None, load)

with zipfile.ZipFile(FOLDER / "same_zipped.zip", "w", zipfile.ZIP_DEFLATED) as archive:
    archive.writestr("export/load.csv", "".join(f"{at},{load}\n" for at, load in plain))

Path(sys.argv[1]).write_text("\n".join(sorted(path.name for path in FOLDER.glob("same_*"))) + "\n")
