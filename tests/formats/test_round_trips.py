"""What each writer writes, its reader gives back."""

from dataclasses import replace

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from gevazp_compat.files.tables import table, writer
from gevazp_compat.formats.decomp import hidr, vazoes_rv
from gevazp_compat.formats.decomp.dadger import read_dadger
from gevazp_compat.formats.gevazp import (
    arquivos,
    basins,
    config,
    flow_file,
    gevazp_dat,
    postos,
    prevs,
    probvaz,
    qpast,
    vazoes,
    vazpast,
)
from gevazp_compat.formats.gevazp.modif import read_modifications
from gevazp_compat.formats.gevazp.regras import read_rules
from gevazp_compat.formats.newave import confhd, engnat
from gevazp_compat.formats.ours import noise_file, tree_sheet

names = st.text("ABC.-_ 1", min_size=1, max_size=12).map(str.strip).filter(bool)
any_names = st.text("AÇã=+'\",; 1", max_size=12).map(str.rstrip)
codes = st.integers(1, 320)
flows = st.integers(0, 99_999_999).map(lambda hundredths: hundredths / 100)
widths = st.sampled_from([320, 600])
randoms = st.integers(0, 2**32).map(np.random.default_rng)


def saved(folder, data, name="file"):
    (folder / name).write_bytes(data)
    return folder / name


@given(st.dictionaries(codes, st.tuples(*[st.none() | flows] * 5, flows), min_size=1))
@example(rows={1: (None, None, None, None, 0.0, 100000.01)})
def test_forecast(tmp_path, rows):
    read = prevs.read_forecast(saved(tmp_path, prevs.encode_forecast(rows)))
    assert read == rows


@given(
    st.dictionaries(codes, st.builds(vazpast.TrendRow, names, st.tuples(*[flows] * 12)), min_size=1)
)
def test_trend(tmp_path, rows):
    trend = vazpast.TrendFile(rows, (2026, 3))
    assert vazpast.read_trend(saved(tmp_path, vazpast.encode_trend(trend))) == trend


@given(st.lists(st.builds(postos.Station, any_names, codes, codes), min_size=1, max_size=4), widths)
def test_stations(tmp_path, some, width):
    stations = tuple((some * width)[:width])
    assert postos.read_stations(saved(tmp_path, postos.encode_stations(stations))) == stations


@given(st.dictionaries(codes, st.builds(hidr.Registered, names, codes, codes), max_size=5))
def test_registry(tmp_path, plants):
    read = hidr.read_registry(saved(tmp_path, hidr.encode_registry(plants)))
    assert {code: plant for code, plant in read.items() if plant.name} == plants


@given(randoms, st.integers(1, 40), widths)
def test_history(tmp_path, rng, months, width):
    history = rng.integers(-50, 90_000, (months, width))
    assert np.array_equal(
        vazoes.read_history(saved(tmp_path, vazoes.encode_history(history)), width).flows, history
    )


@st.composite
def trees(draw):
    rng, width = draw(randoms), draw(widths)
    openings = tuple(draw(st.lists(st.integers(1, 4), min_size=1, max_size=3)))
    ahead, observed = draw(st.integers(0, 6)), draw(st.integers(0, 5))
    nodes, weeks = int(np.cumprod(openings).sum()), max(ahead, 1)
    blocks = (
        rng.integers(-999, 99_999, (n, width)) for n in (weeks, nodes, weeks, nodes, 11, observed)
    )
    plants, nw = (tuple(draw(st.lists(codes, max_size=4))) for _ in range(2))
    dates = draw(st.integers(0, 6)), draw(st.integers(1, 12)), 2026, 110002
    probabilities = rng.uniform(1e-5, 1, nodes).astype("f4")
    return vazoes_rv.Tree(
        plants, nw, openings, ahead, *dates, probabilities, *blocks, draw(st.booleans())
    )


@given(trees(), st.booleans())
def test_tree_as_bytes_and_as_table(tmp_path, tree, brazilian):
    data = vazoes_rv.encode_tree(tree)
    read = vazoes_rv.read_tree(saved(tmp_path, data))
    assert all(np.array_equal(value, getattr(read, name)) for name, value in vars(tree).items())
    text = writer.encode_table(tmp_path / "t.csv", *tree_sheet.tree_sheet(read), brazilian)
    assert vazoes_rv.encode_tree(tree_sheet.tree_from_table(saved(tmp_path, text, "t.csv"))) == data


@given(randoms, st.integers(1, 7), st.sampled_from([1, 3, 1333, 2000, 2001, 4000, 4001]))
def test_parallel_flows(tmp_path, rng, plants, series):
    layout, months = flow_file.ParallelLayout(plants, series), rng.uniform(size=(2, plants, series))
    with (tmp_path / "file").open("wb") as stream:
        for first in range(0, series, 4000):
            for month, values in enumerate(months):
                layout.write(stream, month, first, values[:, first : first + 4000])
    assert np.array_equal(layout.read(tmp_path / "file"), months)


@given(randoms, widths, st.integers(1, 700))
def test_small_binary_files(tmp_path, rng, width, count):
    values = rng.uniform(0.01, 1, (3, count))
    nodes = flow_file.read_nodes(saved(tmp_path, flow_file.encode_nodes(values, width)), width, 3)
    assert np.array_equal(nodes, values)
    data = probvaz.encode_probabilities(values[0], width)
    assert np.array_equal(probvaz.read_probabilities(saved(tmp_path, data)), values[0].astype("f4"))
    assert np.array_equal(
        engnat.read_energy(saved(tmp_path, engnat.encode_energy(values)), 3)[0], values
    )
    past = qpast.PastFlows(*rng.uniform(size=(2, 12, width)))
    read = qpast.read_past_flows(saved(tmp_path, qpast.encode_past_flows(past)))
    assert np.array_equal([read.incrementals, read.totals], [past.incrementals, past.totals])


@given(
    randoms,
    st.lists(codes, min_size=1, max_size=5),
    st.lists(st.integers(1, 9), min_size=1, max_size=3),
)
def test_noise(tmp_path, rng, stations, openings):
    draws = tuple(rng.normal(size=(len(stations), count)) for count in openings)
    weights = tuple(rng.dirichlet(np.ones(count)) for count in openings)
    noise = noise_file.Noise(
        tuple(stations), 1, 2026, 4, (1931, 2024), "digest", True, draws, weights
    )
    read = noise_file.read_noise(saved(tmp_path, noise_file.encode_noise(noise)))
    np.testing.assert_equal(vars(replace(read, source=noise.source)), vars(noise))


plant_rows = st.builds(
    config.PlantRow,
    codes,
    names,
    codes,
    codes,
    codes,
    st.sampled_from(["EX", "NC", "PN"]),
    codes,
    codes,
    st.booleans(),
    codes,
    codes,
    st.booleans(),
    codes,
    st.just(""),
    st.booleans(),
)


@given(st.lists(plant_rows, min_size=1, max_size=4))
def test_plant_lists(tmp_path, rows):
    read = config.read_configuration(saved(tmp_path, config.encode_configuration(rows)))
    assert [row[:13] for row in read] == [row[:13] for row in rows]
    read = confhd.read_confhd(saved(tmp_path, confhd.encode_confhd(rows)))
    assert [row[:8] for row in read] == [row[:8] for row in rows]
    assert [row.modified for row in read] == [row.modified for row in rows]


@given(
    names,
    st.lists(codes, min_size=24, max_size=24),
    st.integers(0, 1),
    st.dictionaries(codes, names),
)
def test_control_files(tmp_path, name, openings, switch, numbered):
    general = gevazp_dat.General(name, openings=tuple(openings), wide=switch, compensate=switch)
    assert gevazp_dat.read_general(saved(tmp_path, gevazp_dat.encode_general(general))) == general
    files = arquivos.FileList(report=name.replace(" ", "_"))
    assert arquivos.read_file_list(saved(tmp_path, arquivos.encode_file_list(files))) == files
    assert basins.read_basins(saved(tmp_path, basins.encode_names(numbered))) == numbered


@given(st.dictionaries(codes, st.tuples(codes, codes), max_size=5), st.integers(0, 12))
def test_files_that_we_only_read(deck, tmp_path, pairs, month):
    def text(template):
        rows = (template.format(key, *pair, month) for key, pair in pairs.items())
        return saved(tmp_path, "\n".join(["a", "b", *rows, " 9999"]).encode())

    assert read_modifications(text(" vincr  {:3d} {:3d} {:3d}")).lateral == pairs
    rules = read_rules(text("{0:5d}{3:6d}          VAZ({1})+{2}")).rules
    assert {r.station: (r.month, r.formula) for r in rules} == {
        key: (month, f"VAZ({a})+{b}") for key, (a, b) in pairs.items()
    }
    changes = text("AC  {0:3d}  NUMPOS    {1:5d}\nAC  {0:3d}  NUMPOS    {2:5d}").read_bytes()
    dadger = read_dadger(saved(tmp_path, changes + b"\n" + (deck / "dadger.rv0").read_bytes()))
    assert dadger.stations == {key: last for key, (_, last) in pairs.items()}


@given(
    st.lists(st.tuples(any_names, st.floats(-1e9, 1e9, width=32)), min_size=1, max_size=5),
    st.sampled_from(["t.csv", "t.xlsx"]),
    st.booleans(),
)
def test_tables(tmp_path, rows, name, brazilian):
    data = writer.encode_table(tmp_path / name, ["name", "value"], iter(rows), brazilian)
    read = table.read_table(saved(tmp_path, data, name), lambda keys: "name" in keys, "")
    assert read.texts("name") == [row[0] for row in rows]
    assert np.allclose(read.reals([1])[:, 0], [row[1] for row in rows], rtol=1e-14, atol=0)
