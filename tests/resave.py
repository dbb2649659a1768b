"""The ways in which editors and spreadsheets save a file again without changing what it says."""

import codecs
import unicodedata


def _lines(text):
    return text.splitlines()


def _accented(text):
    """Accents in labels, comments and names, each in place of one plain letter."""
    for plain, accented in (
        ("DADOS GERAIS", "DÁDÔS GERAIS"),
        ("ORDEM", "ÓRDÉM"),
        ("HISTOR", "HISTÓR"),
        ("ORDER", "ÓRDÊR"),
        ("RIBEIRAO", "RIBEIRÃO"),
        ("FORMULA", "FÓRMULA"),
        ("STATIONS", "STÁTIÕNS"),
    ):
        text = text.replace(plain, accented)
    return text


TEXT_FORMS = {
    "crlf": lambda t: "\r\n".join([*_lines(t), ""]).encode("latin-1"),
    "cr": lambda t: "\r".join([*_lines(t), ""]).encode("latin-1"),
    "utf-8 mark": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: _accented(t).encode("utf-16"),
    "utf-16 big-endian": lambda t: codecs.BOM_UTF16_BE + t.encode("utf-16-be"),
    "utf-16 with no mark": lambda t: t.encode("utf-16-le"),
    "latin-1 accents": lambda t: _accented(t).encode("latin-1"),
    "utf-8 accents": lambda t: _accented(t).encode(),
    "decomposed accents": lambda t: unicodedata.normalize("NFD", _accented(t)).encode(),
    "stripped": lambda t: "\n".join(line.rstrip() for line in _lines(t)).encode() + b"\n",
    "padded": lambda t: "".join(f"{line:<140}\n" for line in _lines(t)).encode(),
    "blank lines": lambda t: ("\n" + "\n\n".join(_lines(t)) + "\n \n\n").encode(),
    "no final newline": lambda t: t.rstrip("\r\n").encode(),
    "ctrl-z": lambda t: t.encode("latin-1") + b"\x1a",
}


def resave_deck(deck, form):
    for path in deck.iterdir():
        data = path.read_bytes()
        if b"\0" not in data:
            path.write_bytes(TEXT_FORMS[form](data.decode("latin-1")))


def _fixed(rows):
    return [f"{r[0]:>6}{r[1]:>5}" + "".join(f"{cell:>10}" for cell in r[2:]) for r in rows]


def _decimals(rows, mark):
    return [[*r[:2], *(f"{cell}{mark}00" for cell in r[2:])] for r in rows]


def _used(rows, weeks):
    return [r[: 2 + weeks] for r in rows]


FORECAST_FORMS = {
    "tabs": lambda rows, _: ["\t".join(r) for r in rows],
    "semicolons": lambda rows, _: [";".join(r) + ";" for r in rows],
    "commas": lambda rows, _: [",".join(r) for r in rows],
    "quoted": lambda rows, _: [",".join(f'"{c}"' for c in r) for r in _decimals(rows, ",")],
    "single spaces": lambda rows, _: [" ".join(r) for r in rows],
    "decimal points": lambda rows, _: _fixed(_decimals(rows, ".")),
    "decimal commas": lambda rows, _: _fixed(_decimals(rows, ",")),
    "semicolons and decimal commas": lambda rows, _: [";".join(r) for r in _decimals(rows, ",")],
    "spaces and decimal commas": lambda rows, _: [" ".join(r) for r in _decimals(rows, ",")],
    "header": lambda rows, _: ["   NUM POSTO   SEM 1     SEM 2", *_fixed(rows)],
    "header with no counter": lambda rows, _: [
        "Posto;1;2;3;4;5;6",
        *(";".join(r[1:]) for r in rows),
    ],
    "named columns in another order": lambda rows, _: [
        "Semana 5;Semana 4;Semana 3;Semana 2;Semana 1;Posto;N",
        *(";".join(r[6::-1]) for r in rows),
    ],
    "reversed": lambda rows, _: _fixed(rows[::-1]),
    "extra and repeated stations": lambda rows, _: _fixed(
        [*rows, rows[0], ["999", "319", *rows[0][2:]]]
    ),
    "nothing in unused weeks": lambda rows, weeks: _fixed(_used(rows, weeks)),
    "zeros in unused weeks": lambda rows, weeks: _fixed(
        [(r + ["0"] * 6)[:8] for r in _used(rows, weeks)]
    ),
}


def resave_forecast(path, form, weeks):
    rows = [line.split() for line in path.read_text().splitlines() if line.strip()]
    path.write_text("\n".join(FORECAST_FORMS[form](rows, weeks)) + "\n")
