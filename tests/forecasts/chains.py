"""What the tests of chains share. Their deck is of March 2026."""

import csv

from tests.helpers import forecast_of, write_forecast


def place(deck, *names, like="202603-prevs-WET.rv0", factor=1):
    """Copies of one of the example's forecasts, in the folder ``rain``."""
    flows = forecast_of(deck / "forecasts" / like)
    for name in names:
        rows = {n: [f * factor for f in [*row, row[-1]][:6]] for n, row in flows.items()}
        whole = name.upper().endswith("REVF")
        write_forecast(deck / "rain" / name, {n: r[:1] for n, r in rows.items()} if whole else rows)
    return deck / "rain"


def summary(out):
    with (out / "summary.csv").open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def ran(out):
    return [row["step"] for row in summary(out) if row["status"] == "ok"]
