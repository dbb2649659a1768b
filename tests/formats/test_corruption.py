"""Seeded random damage to each input must end in a result or in our own message.

GEVAZP_CORRUPTIONS sets how many are tried on each file.
"""

import os
import random
import shutil
from contextlib import suppress
from itertools import islice

import numpy as np
import pytest

import gevazp_compat as gevazp
from tests.api.test_import_deck import publish
from tests.helpers import edit, history_of, ok, set_block, set_general, zipped

COUNT = int(os.environ.get("GEVAZP_CORRUPTIONS", "80"))
WORDS = [
    b"-",
    b"0",
    b"9",
    b"99999",
    b".",
    b",",
    b";",
    b" ",
    b"\n",
    b"\t",
    b"e9",
    b"nan",
    b"(",
    b'"',
    b"\xe7",
    b"\0",
    b"\xff\xff\xff\x7f",
    b"\xc2\xb2",
]
DECK_FILES = {
    "decomp": "caso.dat arquivos.dat gevazp.dat rv0 dadger.rv0 hidr.dat postos.dat vazoes.dat prevs.rv0 modif.dat regras.dat",  # noqa: E501
    "prospective": "prospec.dat",
    "tree": "gevazp.dat config.dat bacias.dat vazpast.dat",
    "newave": "confhd.dat dger.dat",
    "energy": "engnat.dat ree.dat",
    "table": "series.csv",
}


def corruptions(path):
    """Damage the file in place, again and again; binary files mostly where they hold something."""
    original, chance = path.read_bytes(), random.Random(path.name)
    content = np.flatnonzero(np.frombuffer(original, "u1")).tolist()
    for _ in range(COUNT):
        data = bytearray(original)
        for _ in range(chance.choice([1, 1, 2, 5])):
            at, word = chance.choice(content), chance.choice([*WORDS, chance.randbytes(1)])
            lines = data.splitlines(keepends=True) or [b""]
            match chance.choice(["overwrite"] * 5 + ["insert", "delete", "cut", "lines"]):
                case "overwrite":
                    data[at : at + len(word)] = word
                case "insert":
                    data[at:at] = word
                case "delete":
                    del data[at : at + chance.randint(1, 12)]
                case "cut":
                    del data[at:]
                case _:
                    lines[chance.randrange(len(lines))] = chance.choice([b"", chance.choice(lines)])
                    data = bytearray(b"".join(lines))
        path.write_bytes(data)
        yield


def write_dger(deck, **lines):
    values = {4: 1, 6: 3, 7: 2026, 19: 4, 20: 3, 21: 1931, 34: 2, 73: 1, 83: 3}
    values |= {int(key.removeprefix("line")): value for key, value in lines.items()}
    rows = (f"{f'LINE {n}':<21}{values.get(n, 0):4d}" for n in range(2, 88))
    (deck / "dger.dat").write_text("\n".join(["A TITLE", *rows]))


@pytest.mark.parametrize(
    ("kind", "name"), [(kind, name) for kind, names in DECK_FILES.items() for name in names.split()]
)
def test_decks(example, kind, name):
    deck = example(kind)
    if kind in ("decomp", "prospective"):
        set_block(deck, line10="N")
    elif kind == "tree":
        set_general(deck, line3=0)
    elif kind == "newave":
        write_dger(deck)
    size = {"series": 4, "years": 1} if kind in ("newave", "energy", "table") else {}
    assert gevazp.load_deck(deck, **size).openings
    for _ in corruptions(deck / name):
        with suppress(gevazp.InputError):
            study = gevazp.load_deck(deck, **size)
            if sum(study.nodes) < 5000:
                scenarios = gevazp.generate(study, cache=study.options.aggregation == "noise")
                assert all(
                    np.isfinite(month).all() for month in scenarios.flows("artificial_incremental")
                )
                assert study.kind != "decomp" or np.isfinite(scenarios.tree.probabilities).all()


@pytest.mark.parametrize(
    "name", ["vazoes.rv0", "noise.npz", "probvaz.dat", "qpast.dat", "vaztotgd.dat"]
)
def test_outputs_read_back(deck, name):
    set_block(deck, line9=3)
    ok("run", deck)
    ok("noise", deck / "vazoes.rv0", "--deck", deck, "-o", deck / "noise.npz")
    study, tree = gevazp.load_deck(deck), gevazp.read_tree(deck / "vazoes.rv0")
    readers = {
        "vazoes.rv0": lambda path: gevazp.compare(path, tree).count,
        "noise.npz": lambda path: gevazp.generate(study, noise=path, cache=True).flows()[0],
        "probvaz.dat": gevazp.read_probabilities,
        "qpast.dat": lambda path: gevazp.read_past_flows(path).totals,
        "vaztotgd.dat": lambda path: gevazp.read_flows(path, study).values[0],
    }
    for _ in corruptions(deck / name):
        with suppress(gevazp.InputError):
            assert np.isfinite(readers[name](deck / name)).all()


@pytest.mark.parametrize(
    ("name", "suffix"),
    [
        (name, ".csv")
        for name in ("vazoes.dat", "postos.dat", "prevs.rv0", "vazpast.dat", "vazoes.rv0")
    ]
    + [("prevs.rv0", ".xlsx")],
)
def test_tables(deck, tmp_path, name, suffix):
    set_block(deck, line9=2)
    ok("run", deck, "--no-reports")
    history_of(deck / "vazoes.dat")[:3].tofile(deck / "vazoes.dat")
    table, back = tmp_path / f"table{suffix}", tmp_path / name
    gevazp.convert(deck / name, table)
    for _ in corruptions(table):
        with suppress(gevazp.InputError):
            gevazp.convert(table, back)
            assert back.stat().st_size


@pytest.mark.parametrize("name", ["dadger.rv0", "hidr.dat", "ree.dat", "mlt.dat", "vazoes.rv0"])
def test_inflow_energy(deck, name):
    set_block(deck, line9=3)
    change = f"{'AC    3  COTVOL        1         440.25':<69}MAR  3 2026"
    edit(
        deck / "dadger.rv0", "VI ", f"SB   1   SE\nEZ    7\n{change}\nAC    3  JUSENA        7\nVI "
    )
    (deck / "ree.dat").write_text("a\nb\nc\n   1 CLARO         1\n   2 ESCURO        3\n 999\n")
    history_of(deck / "vazoes.dat")[:12].tofile(deck / "mlt.dat")
    ok("run", deck, "--no-reports")
    for _ in corruptions(deck / name):
        with suppress(gevazp.InputError):
            assert np.isfinite(gevazp.energy(deck)["mwmed"]).all()


def test_a_text_history(deck):
    history_of(deck / "vazoes.dat")[:24].tofile(deck / "vazoes.dat")
    gevazp.convert(deck / "vazoes.dat", deck / "h.txt")
    for _ in corruptions(deck / "h.txt"):
        with suppress(gevazp.InputError):
            gevazp.convert(deck / "h.txt", deck / "vazoes.dat")
            assert len(history_of(deck / "vazoes.dat")) % 12 == 0


def test_a_zip(deck):
    history = gevazp.load_deck(deck).history
    for _ in corruptions(archive := zipped(deck)):
        with suppress(gevazp.InputError):
            assert np.array_equal(gevazp.load_deck(archive).history, history)


@pytest.mark.parametrize("name", ["DC/VAZOES.RV0", "DC/DADGER.RV0", "NW/VAZOES.DAT"])
def test_an_import(deck, tmp_path, name):
    set_block(deck, line7="0003 0002", line9=3)
    sources = publish(deck)
    for _ in islice(corruptions(tmp_path / name), COUNT // 6):
        shutil.rmtree(tmp_path / "new", ignore_errors=True)
        with suppress(gevazp.InputError):
            gevazp.import_deck(*sources, tmp_path / "new", rules=deck / "regras.dat", cache=True)
            assert gevazp.load_deck(tmp_path / "new").openings
