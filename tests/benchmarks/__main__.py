"""``python -m tests.benchmarks [GROUP ...]``: exits 1 if a target is missed.

A baseline is timed before, between and after the jobs, and its fastest time counts.
"""

import compileall
import os
import random
import shutil
import sys
import tempfile
from contextlib import chdir
from datetime import date, timedelta
from pathlib import Path

import xlsxwriter

from tests.benchmarks.measure import GEVAZP, best, once, time_baseline

DATA = Path(os.environ.get("GEVAZP_OFFICIAL_DATA") or sys.exit("set GEVAZP_OFFICIAL_DATA"))
PMO = DATA / "pmo/202509-rv0/input"
NEWAVE = DATA / "samples/newave-202509"
BASELINES = ("clustering", "import numpy", "normals")
fastest, jobs = {}, []


def time_again(name):
    seconds = time_baseline(name)
    fastest[name] = min(seconds, fastest.get(name, seconds))


def report(job, cost, against, ratio_limit, memory_limit=None):
    """``against`` names a baseline, which is now timed again, or an earlier job."""
    jobs.append((job, cost, against, ratio_limit, memory_limit))
    print(f"timed: {job}", file=sys.stderr, flush=True)
    fastest[job] = cost.seconds
    if against in BASELINES:
        time_again(against)


def met(job, cost, against, ratio_limit, memory_limit):
    ratio = cost.seconds / fastest[against]
    good = ratio <= (ratio_limit or ratio) and not cost.megabytes > (memory_limit or cost.megabytes)
    print(
        f"{job:<36}{cost.seconds:7.2f} s = {ratio:5.2f} x {against} ({fastest[against]:.3f} s; "
        f"limit {ratio_limit}), {cost.megabytes:.0f} MB (limit {memory_limit}) "
        + ("ok" if good else "MISSED")
    )
    return good


def run(work):
    shutil.copytree(PMO, work / "deck", copy_function=shutil.copyfile)
    (work / "deck").chmod(0o755)
    with chdir(work / "deck"):
        report("the run with no arguments", best(GEVAZP, repeats=9), "import numpy", 6.6)
    command = GEVAZP, "run", PMO, "--out", work / "run"
    bare, cache = (*command, "--no-reports"), work / "cache"
    report("no reports, cached", best(*bare, repeats=9), "import numpy", 2.6)
    report("no reports, empty cache", best(*bare, clearing=cache), "clustering", 0.5, 300)
    report("every report, empty cache", best(*command, clearing=cache), "clustering", 1)
    report("with a seed, no cache", best(*bare, "--seed", 1, "--no-cache"), "clustering", 0.5, 300)


def kernel(work):
    flags = "--out", work / "run", "--no-reports", "--no-cache", "--emulate"
    command = GEVAZP, "run", PMO, *flags
    os.environ["NUMBA_CACHE_DIR"] = str(work / "numba")
    report("version 10, very first run", once(*command, 10), "clustering", None, 600)
    report("version 10, no cache", best(*command, 10), "clustering", 1.4, 600)
    report("version 11, no cache", best(*command, 11), "clustering", 2.7, 600)
    satellites = GEVAZP, "run", DATA / "satellites/v6-201810-rv1/input", *flags, 6
    report("satellites, no cache", best(*satellites), "clustering", 0.5)


def _forecasts(folder, names):
    """Each is the deck's own forecast, scaled, with a sixth week like its fifth."""
    folder.mkdir()
    rows = [line.split() for line in (PMO / "prevs.rv0").read_text().splitlines()]
    for number, name in enumerate(names):
        factor = random.Random(number).uniform(0.6, 1.5)
        lines = (
            f"{n:>6}{station:>5}"
            + "".join(f"{int(flow) * factor:10.0f}" for flow in [*flows[:5], flows[4]])
            for n, station, *flows in rows
        )
        (folder / name).write_text("\n".join(lines))
    return folder


def batch(work):
    def command(count):
        forecasts = _forecasts(work / f"rain{count}", (f"rain{n:04d}.rv0" for n in range(count)))
        return GEVAZP, "batch", PMO, forecasts, "--out", work / "batch"

    small = best(*command(200), clearing=work / "cache")
    report("batch of 200", small, "clustering", 1.1)
    large = best(*command(2000), repeats=1, clearing=work / "cache")
    report("batch of 2,000", large, "batch of 200", 11, round(1.1 * small.megabytes))


def chain(work):
    steps = [(month, k) for month, count in ((9, 4), (10, 5), (11, 4)) for k in range(count)]

    def command(count):
        names = (f"2025{m:02d}-prevs-M{n:03d}.rv{k}" for n in range(count) for m, k in steps)
        return GEVAZP, "chain", PMO, _forecasts(work / f"rain{count}", names), "--out", work / "out"

    report("20 chains of 13", best(*command(20), clearing=work / "cache"), "clustering", 1.8, 200)
    large = best(*command(200), repeats=1, clearing=work / "cache")
    report("200 chains of 13", large, "20 chains of 13", 11)


def tables(work):
    def command(years):
        path, draw = work / f"daily{years}.csv", random.Random(0).randrange
        rows = (
            f"{date(2010, 1, 1) + timedelta(n)};" + ";".join(f"{draw(9999)},5" for _ in range(320))
            for n in range(int(365.25 * years))
        )
        path.write_text("\n".join(["data;" + ";".join(map(str, range(1, 321))), *rows]))
        return GEVAZP, "convert", path, work / "vazoes.txt"

    small = best(*command(1))
    report("a daily table of 1 year", small, "import numpy", None)
    large = best(*command(10))
    report(
        "a daily table of 10 years",
        large,
        "a daily table of 1 year",
        10,
        round(10 * small.megabytes),
    )


def workbook(work):
    """ONS's daily workbook has this size. Its 30 s are some fifteen clusterings."""
    path, draw = work / "daily.xlsx", random.Random(0).uniform
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet, day = book.add_worksheet(), book.add_format({"num_format": "dd/mm/yyyy"})
        sheet.write_row(0, 0, ["Data", *(f"RIO ({n})" for n in range(1, 161))])
        for n in range(35_000):
            sheet.write_datetime(n + 1, 0, date(1931, 1, 1) + timedelta(n), day)
            sheet.write_row(n + 1, 1, [round(draw(10, 5000), 2) for _ in range(160)])
    cost = once(GEVAZP, "convert", path, work / "vazoes.dat")
    report("the daily workbook", cost, "clustering", 15, 1000)


def series(work):
    deck, page = DATA / "ccee/NW202509.zip", work / "page.html"

    def fresh(count, years):
        size = "--series", count, "--years", years, "--no-reports", "--no-cache"
        return best(GEVAZP, "run", deck, *size, "--out", work / "series", clearing=work / "series")

    usual = "2,000 series of 5 years"
    report(usual, fresh(2000, 5), "normals", 12, 300)
    energy = best(GEVAZP, "energy", deck, "--series", 2000, "--no-cache", "-o", page)
    report("their energy, with its page", energy, "normals", 12, 300)
    for count, years in ((20000, 5), (2000, 44)):
        report(f"{count:,} series of {years} years", fresh(count, years), usual, 12, 500)


def statistics(work):
    page = "-o", work / "page.html"
    one_series = GEVAZP, "stationarity", NEWAVE / "VAZOES.DAT", "--station", 169
    report("stationarity", best(*one_series), "clustering", 2)
    report(
        "validate energy", best(GEVAZP, "validate", DATA / "samples/energy", *page), "clustering", 5
    )
    report(
        "validate a NEWAVE deck", once(GEVAZP, "validate", NEWAVE, *page), "clustering", None, 1000
    )
    skill = GEVAZP, "hindcast", DATA / "pmo/202601-rv0/input", "--from", 2010, "--to", 2024
    report("hindcast", best(*skill, "--log-flows", *page), "clustering", 5, 1000)


GROUPS = {
    group.__name__: group
    for group in (run, kernel, batch, chain, tables, workbook, series, statistics)
}

# An installed package has its bytecode; a checkout may have been told not to write it.
compileall.compile_dir(Path(__file__).parents[2] / "gevazp_compat", quiet=1)
for name in BASELINES:
    time_again(name)
for name in sys.argv[1:] or GROUPS:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GEVAZP_CACHE_DIR"] = str(Path(folder, "cache"))
        GROUPS[name](Path(folder))
for name in BASELINES:
    time_again(name)
sys.exit(not all([met(*job) for job in jobs]))  # noqa: C419
