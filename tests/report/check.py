"""Opens a report in headless Chromium at two widths, runs checks.js on it and takes screenshots beside it."""

import html
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SCREENS = {"desktop": (1240, 2750), "phone": (375, 5100)}
NOTE_ERRORS = "<script>var errors = []; onerror = message => errors.push(message);</script>"


def check(report, name, width, height):
    """A frame sets the width, since Chromium's window cannot be as narrow as a phone."""
    page = report.read_text().replace("<style>", NOTE_ERRORS + "<style>", 1)
    checks = Path(__file__).with_name("checks.js").read_text()
    with tempfile.TemporaryDirectory() as folder:
        harness = Path(folder) / "harness.html"
        harness.write_text(
            f"<!doctype html><meta charset=utf-8><body style='margin:0'><script>{checks}</script>"
            f"<iframe style='border:0;width:{width}px;height:{height}px' onload='run(this)' "
            f'srcdoc="{html.escape(page)}"></iframe>'
        )
        command = ["chromium", "--headless", "--disable-gpu", "--hide-scrollbars", "--disable-background-networking"]
        command += ["--no-sandbox"] if os.geteuid() == 0 else []  # Chromium will not start as root without it.
        command += [f"--user-data-dir={folder}", f"--window-size={width},{height}", "--dump-dom"]
        command += [f"--screenshot={report.with_name(name + '.png')}", harness.as_uri()]
        dom = subprocess.run(command, capture_output=True, text=True, timeout=300, check=True).stdout
    outcome = re.search(r'data-outcome="([^"]*)"', dom)
    print(f"{name}: {html.unescape(outcome[1]) if outcome else 'the checks did not run'}")
    return outcome is not None and outcome[1] == "passed"


if __name__ == "__main__":
    passed = [check(Path(sys.argv[1]).resolve(), name, *size) for name, size in SCREENS.items()]
    sys.exit(0 if all(passed) else 1)
