"""Timing whole processes, and the baselines that they are set against."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

GEVAZP = str(Path(sys.executable).with_name("gevazp"))

_CLUSTERING = """
from sklearn.cluster import KMeans
points = np.random.default_rng(0).standard_normal((50000, 152)).astype(np.float32)
job = lambda: KMeans(259, init="random", n_init=1, random_state=0).fit(points)
"""
_NORMALS = "job = lambda: np.random.default_rng(0).standard_normal(2000 * 52 * 159)"
"""As many as 2,000 series of the deck of 2025-09 draw."""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def once(*command):
    start = time.perf_counter()
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL)
    megabytes = float("nan")
    if hasattr(os, "wait4"):
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    if process.wait():
        raise SystemExit(f"failed: {command}")
    return Cost(time.perf_counter() - start, megabytes)


def best(*command, repeats=3, clearing=None):
    """The shortest time and the largest memory. ``clearing`` is a folder removed before each."""
    costs = []
    for _ in range(repeats):
        if clearing:
            shutil.rmtree(clearing, ignore_errors=True)
        costs.append(once(*command))
    return Cost(min(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def _in_a_child(setup, repeats):
    # A process's peak memory is inherited by those that it starts, so this one stays small.
    timing = f"print(min(timeit.repeat(job, number=1, repeat={repeats})))"
    code = f"import timeit, numpy as np\n{setup}\n{timing}"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def time_baseline(name):
    if name == "import numpy":
        return best(sys.executable, "-c", "import numpy", repeats=9).seconds
    return _in_a_child(_CLUSTERING, 1) if name == "clustering" else _in_a_child(_NORMALS, 3)
