"""``python -m tests.benchmarks [GROUP ...]``: exits 1 if a target is missed."""

import compileall
import os
import random
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import GEVAZP, baseline, best, once

DATA = Path(os.environ.get("GEVAZP_OFFICIAL_DATA") or sys.exit("set GEVAZP_OFFICIAL_DATA"))
PMO = DATA / "pmo/202509-rv0/input"
NEWAVE = DATA / "samples/newave-202509"
missed = []


def report(job, cost, against, ratio_limit, memory_limit=None):
    name, seconds = against if isinstance(against, tuple) else (against, baseline(against))
    ratio = cost.seconds / seconds
    met = ratio <= (ratio_limit or ratio) and not cost.megabytes > (memory_limit or cost.megabytes)
    missed.extend([job] * (not met))
    print(
        f"{job:<34}{cost.seconds:7.2f} s = {ratio:5.2f} x {name} ({seconds:.2f} s; "
        f"limit {ratio_limit}), {cost.megabytes:.0f} MB (limit {memory_limit}) "
        + ("ok" if met else "MISSED"),
        flush=True,
    )


def run(work):
    command = GEVAZP, "run", PMO, "--out", work / "run"
    bare, cache = (*command, "--no-reports"), work / "cache"
    report("PMO run, empty cache", best(*bare, clearing=cache), "clustering", 0.5, 300)
    report("the same, every report", best(*command, clearing=cache), "clustering", 1)
    report("with a seed, no cache", best(*bare, "--seed", 1, "--no-cache"), "clustering", 0.5, 300)
    report("PMO run, cached", best(*command, "--no-reports", repeats=9), "import numpy", 3)


def kernel(work):
    command = GEVAZP, "run", PMO, "--out", work / "run", "--no-reports", "--no-cache", "--emulate"
    os.environ["NUMBA_CACHE_DIR"] = str(work / "numba")
    report("version 10, very first run", once(*command, 10), "clustering", None, 600)
    report("version 10, no cache", best(*command, 10), "clustering", 1.2, 600)
    report("version 11, no cache", best(*command, 11), "clustering", 2.5, 600)


def _forecasts(folder, count):
    folder.mkdir()
    rows = [line.split() for line in (PMO / "prevs.rv0").read_text().splitlines()]
    for number in range(count):
        factor = random.Random(number).uniform(0.6, 1.5)
        lines = (
            f"{n:>6}{station:>5}" + "".join(f"{int(flow) * factor:10.0f}" for flow in flows)
            for n, station, *flows in rows
        )
        (folder / f"rain{number:04d}.rv0").write_text("\n".join(lines))
    return folder


def batch(work):
    def command(count):
        forecasts = _forecasts(work / f"rain{count}", count)
        return GEVAZP, "batch", PMO, forecasts, "--out", work / "batch"

    small = best(*command(200), clearing=work / "cache")
    report("batch of 200", small, "clustering", 2)
    large = best(*command(2000), repeats=1, clearing=work / "cache")
    report(
        "batch of 2,000", large, ("batch of 200", small.seconds), 11, round(1.1 * small.megabytes)
    )


def series(work):
    def command(count, years):
        size = "--series", count, "--years", years
        return GEVAZP, "run", NEWAVE, *size, "--out", work / "series", "--no-reports", "--no-cache"

    def fresh(count, years):
        return best(*command(count, years), clearing=work / "series")

    small = fresh(2000, 5)
    report("2,000 series of 5 years", small, "18M normals", 10)
    for count, years in ((20000, 5), (2000, 44)):
        against = "2,000 of 5", small.seconds
        report(f"{count:,} series of {years} years", fresh(count, years), against, 12, 500)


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


GROUPS = {group.__name__: group for group in (run, kernel, batch, series, statistics)}

# An installed package has its bytecode; a checkout may have been told not to write it.
compileall.compile_dir(Path(__file__).parents[2] / "gevazp_compat", quiet=1)
for name in sys.argv[1:] or GROUPS:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GEVAZP_CACHE_DIR"] = str(Path(folder, "cache"))
        GROUPS[name](Path(folder))
sys.exit(bool(missed))
