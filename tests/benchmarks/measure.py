"""Timing whole processes, and the baselines that they are set against."""

import os
import shutil
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

GEVAZP = str(Path(sys.executable).with_name("gevazp"))

_CLUSTERING = """
from sklearn.cluster import KMeans
points = np.random.default_rng(0).standard_normal((50000, 152)).astype(np.float32)
job = lambda: KMeans(259, init="random", n_init=1, random_state=0).fit(points)
"""
_NORMALS = "job = lambda: np.random.default_rng(0).standard_normal(18_000_000)"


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


def _best_of_three(setup):
    # In a child, because a process's peak memory is inherited by those that it starts.
    code = (
        f"import timeit, numpy as np\n{setup}\nprint(min(timeit.repeat(job, number=1, repeat=3)))"
    )
    return float(subprocess.check_output([sys.executable, "-c", code]))


@cache
def baseline(name):
    if name == "import numpy":
        return best(sys.executable, "-c", "import numpy", repeats=9).seconds
    return _best_of_three({"clustering": _CLUSTERING, "18M normals": _NORMALS}[name])
