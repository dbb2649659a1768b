"""Running the command, and editing decks."""

import io
import os
import shutil
import subprocess
import sysconfig
from contextlib import redirect_stderr, redirect_stdout
from datetime import date
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
import openpyxl
import xlwt

import gevazp_compat as gevazp
from gevazp_compat.cli import console
from gevazp_compat.cli.main import main
from gevazp_compat.messages import PORTUGUESE
from scripts.catalogue import english_in

ROOT = Path(__file__).parents[1]
BIN = Path(sysconfig.get_path("scripts"))
_NOT_OURS = {"dry", "wet", "model", "year", "month", "in"} | {"set", "out", "log"}
"""Names that the tests give, and abbreviations that are Portuguese too."""


class Result(NamedTuple):
    status: int
    out: str
    err: str


def cli(*words, terminal=False):
    """Each line that a test prints is also put into Portuguese, and must then hold no English."""
    out, err = io.StringIO(), io.StringIO()
    out.isatty = err.isatty = lambda: terminal
    watching = mock.patch.object(console, "spoken", wraps=console.spoken)
    with redirect_stdout(out), redirect_stderr(err), watching as shown:
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
    assert "internal error" not in err.getvalue(), err.getvalue()
    lines = (line for (line,), _ in shown.call_args_list if not line.startswith(("{", "[")))
    for line in map(PORTUGUESE, lines):
        assert english_in(line) <= _NOT_OURS, line
    return Result(status, out.getvalue(), err.getvalue())


def ok(*words, terminal=False):
    result = cli(*words, terminal=terminal)
    assert result.status == 0, result
    return result


def refused(*words):
    """The message of a command that must fail."""
    result = cli(*words)
    assert result.status != 0, result
    return result.err


def environment(**extra):
    return os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"} | extra


def spawn(*words, cwd=None, command="gevazp", **extra):
    """The installed command, in a process of its own."""
    words = [str(word) for word in (BIN / command, *words)]
    done = subprocess.run(words, cwd=cwd, env=environment(**extra), capture_output=True, text=True)
    return Result(done.returncode, done.stdout, done.stderr)


def edit(path, old, new):
    data = path.read_bytes()
    assert old.encode() in data, f"{old!r} is not in {path}"
    path.write_bytes(data.replace(old.encode(), new.encode(), 1))


def set_block(deck, **values):
    """``line9="4 3"`` sets the ninth line of the dadger's block."""
    path = next(deck.glob("dadger.*"))
    lines = path.read_bytes().splitlines()
    start = next(
        n for n, line in enumerate(lines) if line.startswith(b"& VAZOES") and b"=>" in lines[n + 1]
    )
    for key, value in values.items():
        number = start + int(key.removeprefix("line"))
        lines[number] = lines[number][:39] + str(value).encode()
    path.write_bytes(b"\n".join(lines) + b"\n")


def set_general(deck, **values):
    """``line19=0`` sets line 19 of gevazp.dat."""
    lines = (deck / "gevazp.dat").read_text().splitlines()
    for key, value in values.items():
        number = int(key.removeprefix("line")) - 1
        lines[number] = f"{lines[number][:30]}{value:4d}"
    (deck / "gevazp.dat").write_text("\n".join(lines) + "\n")


def history_of(path, width=320):
    return np.fromfile(path, "<i4").reshape(-1, width)


def add_station(deck, station, like, flows_from):
    """A station with the years of another, whose flows ``flows_from`` makes of the history."""
    flows, records = history_of(deck / "vazoes.dat"), np.fromfile(deck / "postos.dat", "V20")
    flows[:, station - 1], records[station - 1] = flows_from(flows), records[like - 1]
    flows.tofile(deck / "vazoes.dat")
    records.tofile(deck / "postos.dat")


def scale_forecast(source, target, factor):
    flows = forecast_of(source)
    return write_forecast(target, {n: [f * factor for f in row] for n, row in flows.items()})


def generated(deck, **choices):
    return gevazp.generate(gevazp.load_deck(deck, **choices), cache=True)


def tree_bytes(deck, *flags):
    ok("run", deck, "--no-reports", *flags)
    return next(
        path for path in deck.iterdir() if path.name.lower().startswith("vazoes.rv")
    ).read_bytes()


def snapshot(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def zipped(folder, whole=False):
    """A zip beside the folder, of its contents or of the folder itself."""
    places = (folder.parent, folder.name) if whole else (folder,)
    return Path(shutil.make_archive(folder, "zip", *places))


def forecast_of(path):
    """The weekly flows by station."""
    rows = (line.split() for line in path.read_text().splitlines() if line.strip())
    return {int(station): [float(flow) for flow in flows] for _, station, *flows in rows}


def write_forecast(path, flows):
    """From weekly flows by station."""
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = enumerate(flows.items(), start=1)
    path.write_text(
        "".join(f"{n:6}{s:5}" + "".join(f"{f:10.0f}" for f in row) + "\n" for n, (s, row) in rows)
    )
    return path


def _save_xls(path, sheets):
    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name[0] == "_")
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell == "#N/A!":
                    sheet.row(r).set_cell_error(c, cell)
                else:
                    sheet.write(r, c, cell, *[day] * isinstance(cell, date))
    book.save(path)


def save(path, rows, **sheets):
    """A table, as Brazilian Excel saves it. A sheet whose name starts with _ is hidden."""
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, content in (sheets | {"data": rows}).items():
            sheet = book.create_sheet(name)
            sheet.sheet_state = "hidden" if name[0] == "_" else "visible"
            for row in content:
                sheet.append(row)
        book.active = len(sheets)
        book.save(path)
    elif path.suffix == ".xls":
        _save_xls(path, sheets | {"data": rows})
    else:
        lines = (";".join(str(cell).replace(".", ",") for cell in row) for row in rows)
        path.write_text("\r\n".join(lines), encoding="cp1252")
    return path
