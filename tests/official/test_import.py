"""The public decks, and the files that users keep."""

import shutil
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat.formats.decomp.vazoes_rv import encode_tree
from tests.helpers import cli, forecast_of, history_of, ok, spawn, tree_bytes
from tests.official.runs import RUNS, Run


def wrong_values(ours, theirs):
    return np.count_nonzero(np.frombuffer(ours, "<i4") != np.frombuffer(theirs, "<i4"))


@pytest.mark.parametrize(("week", "name"), [(1, "vazoes.rv0"), (3, "vazoes.rv2")])
def test_from_ccees_zips_to_the_official_file(official, tmp_path, week, name):
    decomp = official / f"ccee/DC202509-sem{week}.zip"
    ok("import", decomp, official / "ccee/NW202509.zip", "-o", tmp_path)
    assert spawn(cwd=tmp_path).status == 0
    with zipfile.ZipFile(decomp) as file:
        (theirs,) = (file.read(entry) for entry in file.namelist() if entry.lower() == name)
    assert (tmp_path / name).read_bytes() == theirs


def public_files(run, folder):
    revision = run.path.suffix[1:]
    public = f"dadger.{revision}", revision, "hidr.dat", "vazoes.dat", "postos.dat"
    for path in (run.path, *(run.deck / file for file in public)):
        shutil.copyfile(path, folder / path.name)


# The five of the 19 later revisions that the README does not call byte-identical.
NOT_IDENTICAL = {"202501-rv1", "202501-rv3", "202502-rv3", "202506-rv1", "202512-rv2"}


@pytest.mark.parametrize("name", RUNS[1:])
def test_each_run_from_its_public_files_alone(official, tmp_path, name):
    run = Run(official, name)
    public_files(run, tmp_path)
    assert gevazp.import_deck(tmp_path, tmp_path, tmp_path / "deck", cache=True)
    wrong = wrong_values(tree_bytes(tmp_path / "deck"), run.path.read_bytes())
    print(name, "wrong values:", wrong)
    assert gevazp.load_deck(tmp_path / "deck").forecast_notes == ()
    assert wrong <= (3 if name in NOT_IDENTICAL else 0)


@pytest.mark.parametrize(("station", "more"), [(121, 4), (288, 50)])
def test_a_preliminary_history_is_corrected(official, tmp_path, station, more):
    public_files(Run(official, "202502-rv0"), tmp_path)
    flows, january = history_of(tmp_path / "vazoes.dat"), 12 * (2025 - 1931)
    flows[january] = np.rint(flows[january] * 1.08)
    flows[january - 1, station - 1] += more
    flows.tofile(tmp_path / "vazoes.dat")
    result = gevazp.import_deck(tmp_path, tmp_path, tmp_path / "deck", cache=True)
    assert result.verification.identical


def test_a_deck_of_2020_is_written_and_not_trusted(official, tmp_path):
    zips = official / "ccee/DC202003-sem3.zip", official / "ccee/NW202509.zip"
    result = cli("import", *zips, "-o", tmp_path)
    print(result.out, result.err)
    assert result.status == 1 and "do not trust" in result.err
    mismatches = gevazp.verify(tmp_path, cache=True).mismatches
    assert all(m.station for m in mismatches) and len({m.station for m in mismatches}) <= 14


def test_the_xingus_two_columns_add_up_to_its_hidden_flow(official, tmp_path):
    run = Run(official, "202502-rv2")
    ok("convert", run.path, tmp_path / "prevs.rv2", "--deck", run.deck)
    assert forecast_of(tmp_path / "prevs.rv2")[288][0] == pytest.approx(14394, abs=0.5)


def test_vazedits_own_files(official, tmp_path):
    folder = official / "vazedit"
    for source, target in (("vazoes.txt", "vazoes.dat"), ("vazoes.dat", "vazoes.txt")):
        ok("convert", folder / source, tmp_path / target)
        assert (tmp_path / target).read_bytes() == (folder / target).read_bytes()
    ok("convert", folder / "vazoes.csv", tmp_path / "vazoes.dat")
    assert history_of(tmp_path / "vazoes.dat")[:2, 0].tolist() == [180, 371]
    assert "long-term means" in ok("show", folder / "MLT.DAT").out


def test_a_run_of_version_8_1_6_is_byte_identical(official, tmp_path):
    decomp = shutil.copytree(official / "energy/202304-rv0", tmp_path / "decomp")
    result = gevazp.import_deck(
        decomp, official / "newave/202310/input", tmp_path / "deck", cache=True
    )
    assert result.verification.identical and result.verification.version == "8.1.6"


@pytest.mark.parametrize(
    ("wrong", "largest", "trusted"), [(32, 1, True), (32, 2, False), (20, 2, True), (150, 1, False)]
)
def test_a_deck_is_trusted_if_few_of_its_values_are_off_by_a_rounding(
    official, tmp_path, wrong, largest, trusted
):
    public_files(Run(official, "202509-rv0"), tmp_path)
    tree = gevazp.read_tree(tmp_path / "vazoes.rv0")
    natural = tree.natural.copy()
    natural[:wrong, 124] += largest
    (tmp_path / "vazoes.rv0").write_bytes(encode_tree(replace(tree, natural=natural)))
    result = gevazp.import_deck(tmp_path, tmp_path, tmp_path / "deck", cache=True)
    assert (result.verification.count, bool(result)) == (wrong, trusted)
