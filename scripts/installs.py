"""``make install-test``: installs outside the checkout, and the oldest and newest dependencies.

It needs the network and a few minutes. The git install takes the last commit.
"""

import configparser
import os
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from scripts import ROOT


def call(*words, cwd=ROOT):
    print("+", *words, flush=True)
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run([str(word) for word in words], cwd=cwd, env=env, check=True)


def environment(folder, *requirements):
    venv.create(folder, with_pip=True)
    scripts = folder / ("Scripts" if os.name == "nt" else "bin")
    call(scripts / "python", "-m", "pip", "install", "--quiet", *requirements)
    return scripts


def try_out(folder, requirement):
    scripts = environment(folder, requirement)
    call(scripts / "gevazp", "example", "demo", cwd=folder)
    call(scripts / "gevazp_L", cwd=folder / "demo")
    call(scripts / "gevazp", "batch", ".", "prevs.rv0", "--out", "runs", cwd=folder / "demo")
    for data in ("generation/starter.npz", "recovery/brazil.toml", "energy/basins.toml"):
        assert any(folder.rglob(f"site-packages/gevazp_compat/{data}")), data
    call(
        scripts / "gevazp",
        "stationarity",
        "vazoes.dat",
        "--station",
        1,
        "-o",
        "a.html",
        cwd=folder / "demo",
    )
    for page in ROOT.glob("man/**/*.[15]"):
        section = page.parent.relative_to(ROOT) / f"man{page.suffix[1]}"
        assert (folder / "share" / section / page.name).is_file(), page


def oldest():
    config = configparser.ConfigParser()
    config.read(ROOT / "setup.cfg")
    extras = config["options.extras_require"]
    floors = " ".join([config["options"]["install_requires"], extras["plot"], extras["xlsx"]])
    return [f"{name}=={floor}" for name, floor in re.findall(r"(\S+)>=(\S+)", floors)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        call(sys.executable, "-m", "build", "--outdir", work)
        (wheel,) = work.glob("*.whl")
        try_out(work / "wheel", wheel)
        try_out(work / "git", f"git+{ROOT.as_uri()}")
        for label, pins in {"oldest": oldest(), "newest": []}.items():
            scripts = environment(work / label, f"{wheel}[test]", *pins)
            call(scripts / "python", "-m", "pytest", "-q", "-n", "auto", "--maxprocesses", 4)
