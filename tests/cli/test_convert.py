import numpy as np
import openpyxl
import pandas as pd
import pytest
from inewave.newave import Vazoes, Vazpast

import gevazp_compat as gevazp
from tests.helpers import edit, generated, history_of, ok, refused, tree_bytes


def there_and_back(source, folder, suffix=".csv", *flags):
    table, back = folder / f"table{suffix}", folder / "back" / source.name
    ok("convert", source, table, *flags)
    ok("convert", table, back)
    assert back.read_bytes() == source.read_bytes(), source
    return back


@pytest.mark.parametrize("form", [[".csv"], [".csv", "--brazilian"], [".xlsx"]], ids=" ".join)
@pytest.mark.parametrize(
    "name", ["vazoes.dat", "postos.dat", "prevs.rv0", "vazpast.dat", "vazoes.rv0"]
)
def test_round_trips(example, tmp_path, name, form):
    deck = example("multimonth")
    tree_bytes(deck)
    history_of(deck / "vazoes.dat")[:60].tofile(deck / "vazoes.dat")
    there_and_back(deck / name, tmp_path, *form)


def test_inewave_reads_what_we_write(deck, tmp_path):
    history_of(deck / "vazoes.dat")[:24].tofile(deck / "vazoes.dat")
    history = Vazoes.read(str(there_and_back(deck / "vazoes.dat", tmp_path))).vazoes
    assert np.array_equal(history, history_of(deck / "vazoes.dat"))
    trend = Vazpast.read(str(there_and_back(deck / "vazpast.dat", tmp_path))).tendencia
    ours = pd.read_csv(tmp_path / "table.csv").iloc[:, 2:14]
    assert trend["valor"].tolist() == ours.to_numpy().ravel().tolist()


def test_a_table_as_a_brazilian_spreadsheet_saves_it(tmp_path):
    text = "Previsão de março;;;\r\n;;;\r\nPosto;Nome;Semana 1;Semana 2;Obs\r\n"
    text += "6;FURNAS;1.234,5;980;seco\r\n1;;2.000;7,25\r\n;;;\r\n"
    (tmp_path / "in.csv").write_bytes(text.encode("cp1252"))
    ok("convert", tmp_path / "in.csv", tmp_path / "prevs.rv0")
    assert " ".join((tmp_path / "prevs.rv0").read_text().split()) == "1 6 1234.5 980 2 1 2000 7.25"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1931;1;5\n1931;3;6", "line 3: 1931-03 follows a missing month"),
        ("1931;1;5\n1931;1;6", "1931-01: it is given twice, with another flow on line 3"),
        ("1931;2;5", "must start in January"),
        ("1931;1;1.234", "'1.234' could be 1234"),
        ("1931;1;1,234\n1931;2;980", "'1,234' could be 1234"),
        ("1931;1;", "line 2: station 6, 1931-01: the value is missing"),
        ("1931;1;5;9", "column number 4 has values, and no name"),
    ],
)
def test_doubtful_tables_are_refused(tmp_path, rows, message):
    (tmp_path / "in.csv").write_text(f"ano;mes;6\n{rows}\n")
    assert message in refused("convert", tmp_path / "in.csv", tmp_path / "vazoes.dat")
    assert not (tmp_path / "vazoes.dat").exists()


def test_names_stay_text(deck, tmp_path):
    edit(deck / "postos.dat", "NASCENTE", "=1+2,A;B")
    edit(deck / "postos.dat", "SERRA", " 'A+1")
    there_and_back(deck / "postos.dat", tmp_path)
    assert pd.read_csv(tmp_path / "table.csv")["name"][0] == "'=1+2,A;B"
    there_and_back(deck / "postos.dat", tmp_path, ".xlsx")
    cell = openpyxl.load_workbook(tmp_path / "table.xlsx").active["B2"]
    assert (cell.value, cell.data_type) == ("=1+2,A;B", "s")


def test_other_binary_outputs_become_tables(example, tmp_path):
    deck = example("tree")
    ok("run", deck)
    for name, rows in {
        "vaztotgd.dat": 60,
        "vazoesia.out": 60,
        "probvaz.dat": 60,
        "qpast.dat": 24,
    }.items():
        ok("convert", deck / name, tmp_path / f"{name}.csv")
        assert len(pd.read_csv(tmp_path / f"{name}.csv")) == rows
    expected = generated(deck).to_frame()[4]
    assert np.allclose(pd.read_csv(tmp_path / "vaztotgd.dat.csv")["4"], expected)


def test_vazoesc_goes_one_way(tmp_path):
    flows = np.tile(np.arange(1, 321, dtype="<i4"), (12, 1))
    flows.tofile(tmp_path / "vazoes.dat")
    gevazp.convert(tmp_path / "vazoes.dat", tmp_path / "vazoesc.dat")
    changed = {
        n + 1: int(f) for n, f in enumerate(history_of(tmp_path / "vazoesc.dat")[0]) if f != n + 1
    }
    assert changed == {169: 482, 172: 653, 173: 653, 175: 653, 176: 653, 178: 653}
    assert "no way back" in refused("convert", tmp_path / "vazoesc.dat", tmp_path / "vazoes.dat")


def test_a_forecast_comes_back_out_of_the_tree(deck):
    tree_bytes(deck)
    original = (deck / "prevs.rv0").read_bytes()
    (deck / "prevs.rv0").unlink()
    assert "give --deck" in refused("convert", deck / "vazoes.rv0", deck / "prevs.rv0")
    result = ok("convert", deck / "vazoes.rv0", deck / "prevs.rv0", "--deck", deck)
    assert "no value had to be estimated" in result.out
    assert (deck / "prevs.rv0").read_bytes() == original
    assert "would replace an input" in refused("convert", deck / "prevs.rv0", deck / "prevs.rv0")
