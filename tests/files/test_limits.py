"""Inputs past the stated limits are refused before they are read."""

import io
import subprocess
import sys
import zipfile

import pytest

from tests.helpers import BIN, environment, save


def workbook(folder, row, rows):
    small, path = save(folder / "small.xlsx", [["posto", 1]]), folder / "big.xlsx"
    big = zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with zipfile.ZipFile(small) as source, big:
        for name in source.namelist():
            sheet = ["<worksheet><sheetData>", *[row] * rows, "</sheetData></worksheet>"]
            with io.TextIOWrapper(big.open(name, "w"), "utf-8") as stream:
                stream.writelines(sheet if "worksheets/" in name else [source.read(name).decode()])
    return [folder, "--forecast", path]


def one_line(folder):
    (folder / "line.csv").write_text("1," * 25_000_000)
    return [folder, "--history", folder / "line.csv"]


def bomb(folder):
    with zipfile.ZipFile(folder.parent / "d.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as z:
        for path in set(folder.iterdir()) - {folder / "vazoes.dat"}:
            z.write(path, path.name)
        with z.open("vazoes.dat", "w") as stream:
            stream.writelines(bytes(10**6) for _ in range(330))
    return [folder.parent / "d.zip"]


CASES = {
    "columns than the limit": lambda d: workbook(d, '<row><c r="XFD1"><v>1</v></c></row>', 20_000),
    "rows than the limit": lambda d: workbook(d, "<row><c><v>1</v></c></row>", 1_000_000),
    "cells than the limit": lambda d: workbook(d, '<row><c r="ZZ400000"><v>1</v></c></row>', 1),
    "once unpacked than the limit": lambda d: workbook(d, f"<row>{' ' * 10**6}</row>", 540),
    "a line is over the limit": one_line,
    "bytes is over the limit": bomb,
}


@pytest.mark.skipif(sys.platform != "linux", reason="ulimit -v is Linux's")
@pytest.mark.parametrize("cause", CASES)
def test_refused_within_300_mb(deck, cause):
    command = ["sh", "-c", 'ulimit -v 292000; exec "$@"', "sh", BIN / "gevazp", "check"]
    done = subprocess.run(
        [*command, *CASES[cause](deck)],
        capture_output=True,
        text=True,
        env=environment(OPENBLAS_NUM_THREADS="1"),
    )
    assert done.returncode == 1 and cause in done.stderr, done.stderr
