"""``make test-windows``: the tests on Windows's own Python under Wine, from the installed wheel.

It needs Wine, the network and micromamba, which fetches conda-forge's Python for Windows. That
comes with Microsoft's own C runtime, so the arithmetic is Windows's too. Arguments go to pytest.
"""

import os
import pty
import re
import shutil
import subprocess
import sys
from contextlib import suppress

from scripts import ROOT
from scripts.installs import call

WORK = ROOT / "build" / "windows"
PYTHON, WHEELS, COPY = WORK / "python", WORK / "wheels", WORK / "tests"


def wine(*words):
    """Under Wine, Python cannot write straight to a file, so its output comes through a pipe."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(["wine", PYTHON / "python.exe", *words], cwd=COPY, **pipes) as process:
        while output := process.stdout.read1():
            print(output.decode("cp1252", "replace"), end="", flush=True)
    if process.returncode:
        sys.exit(process.returncode)


def install():
    if not PYTHON.exists():
        source = "-c", "conda-forge", "--platform", "win-64"
        call("micromamba", "create", "-qy", "-p", PYTHON, *source, "python=3.11")
        # The host's pip lands here, and Windows would take this folder for Lib.
        shutil.rmtree(PYTHON / "lib", ignore_errors=True)
        wine("-m", "ensurepip")
    for old in WHEELS.glob("gevazp*"):
        old.unlink()
    call(sys.executable, "-m", "build", "--quiet", "--outdir", WHEELS)
    (wheel,) = WHEELS.glob("gevazp*.whl")
    target = "--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:"
    # pip judges by the host whether a package needs these two.
    wanted = f"{wheel}[test]", "colorama", "tzdata"
    call(sys.executable, "-m", "pip", "download", "--quiet", "-d", WHEELS, *target, *wanted)
    pip = "-m", "pip", "--isolated", "install", "-q", "--no-warn-script-location", "--no-index"
    wine(*pip, "--force-reinstall", "--no-deps", f"Z:{wheel}")
    wine(*pip, "--find-links", f"Z:{WHEELS}", "gevazp-compat[test]")


def try_a_console():
    """A real console in code page 850, whose language only Windows's own locale tells."""
    wine("-m", "gevazp_compat", "example", "previsão")
    script = r"chcp 850 & set LC_ALL=& set LANG=& ..\python\Scripts\gevazp.exe run previsão"
    screen, console = pty.openpty()
    ends = dict.fromkeys(("stdin", "stdout", "stderr"), console)
    # Wine takes Windows's locale from the name of the host's, which need not have a Brazilian one.
    (COPY / "pt_BR.UTF-8").symlink_to("/usr/lib/locale/C.utf8")
    brazilian = os.environ | {"LC_ALL": "pt_BR.UTF-8", "LOCPATH": str(COPY)}
    shown = b""
    with subprocess.Popen(["wine", "cmd", "/c", script], cwd=COPY, env=brazilian, **ends) as run:
        os.close(console)
        with suppress(OSError):
            while output := os.read(screen, 4096):
                shown += output
    text = re.sub(r"\x1b\[[\d;?]*\w", " ", shown.decode())
    print(text)
    assert run.returncode == 0 and {"850", "revisão", "ruído:"} <= set(text.split())


if __name__ == "__main__":
    os.environ |= {
        "WINEPREFIX": str(WORK / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",
        "LC_ALL": "C.UTF-8",
    }
    for name in ("PYTHONPATH", "GEVAZP_LANG"):
        os.environ.pop(name, None)
    if official := os.environ.get("GEVAZP_OFFICIAL_DATA"):
        os.environ["GEVAZP_OFFICIAL_DATA"] = f"Z:{os.path.abspath(official)}"
    # Without the source beside them, the tests can import only the wheel.
    shutil.rmtree(COPY, ignore_errors=True)
    shutil.copytree(ROOT, COPY, ignore=shutil.ignore_patterns(".*", "build", "gevazp_compat*"))
    install()
    try_a_console()
    wine("-m", "pytest", "-q", "-n", "auto", "--maxprocesses", "4", *sys.argv[1:])
