"""NEWAVE's runs of October 2023 and August 2024: their printed series and their energy."""

import numpy as np
import pytest
from inewave.newave import Vazaos

import gevazp_compat as gevazp
from gevazp_compat.energy.newave import newave_model
from gevazp_compat.energy.series import each_series
from gevazp_compat.formats.newave.lister import read_listing
from gevazp_compat.stochastic.model.correlation import spectrum
from tests.helpers import ok


@pytest.fixture(scope="module")
def run(official):
    return official / "newave/202310"


@pytest.fixture(scope="module")
def scenarios(run):
    return gevazp.generate(gevazp.load_deck(run / "input"))


def test_all_16_printed_plants_are_newaves_belo_monte_too(run):
    out = ok("verify", run).out
    assert "16 plants, 7 series, 51 months" in out and out.endswith("within 0.02 m3/s\n")
    assert ok("verify", run / "input", run / "official/qincruh288.out").out.endswith("identical\n")
    other = gevazp.verify(gevazp.load_deck(run / "input", max_order=5), run / "official")
    assert not other and 156 in other.stations


def test_every_plant_of_the_forward_scenarios_follows_our_model(run, scenarios):
    """Their noise is unknown, but 90 directions span it: the other 55 or so test every law.

    The noise that we infer for each plant must lie in that span, to the rounding of its flow.
    """
    model = scenarios.plan.model
    months = np.fromfile(run / "official/vazaof.dat").reshape(33, 165, 4)
    months = months[:, [series.row for series in model.series.series]]
    past = [months[n % 12] for n in range(9, 21)]
    for n, flows in enumerate(months[21:], start=9):
        law, matrix, past = (
            model.par.law(n % 12, past),
            model.mixer(n % 12).matrix,
            [*past[1:], flows],
        )
        above = flows - law.lower
        assert np.all(above[~law.sigma.any(axis=1)] == 0) and above.min() > -0.006
        kept = law.sigma.all(axis=1) & (above > 0.004).all(axis=1)
        weights = 1 / ((0.003 / above[kept] / law.sigma[kept]).max(axis=1, keepdims=True) + 1e-5)
        noise = np.log(above[kept] / law.scale[kept]) / law.sigma[kept] * weights
        basis, sizes, _ = np.linalg.svd(spectrum(matrix)[1][kept] * weights, full_matrices=False)
        basis = basis[:, sizes > 1e-9 * sizes[0]]
        left = np.sqrt(np.mean((noise - basis @ (basis.T @ noise)) ** 2, axis=1))
        assert kept.sum() >= 146 and basis.shape[1] == 90
        assert np.max(left / np.sqrt(1 - np.sum(basis**2, axis=1))) < 2


def test_the_24_printed_plants_of_version_30_are_newaves(official):
    out = ok("verify", official / "newave/202408").out
    assert "24 plants, 10 series, 53 months" in out and "24 of the deck's 166 plants" in out
    assert "noise: that of NEWAVE's final simulation\n" in out


@pytest.mark.parametrize("name", ["202310", "202408"])
def test_the_energy_of_each_series_is_newaves_to_the_rounding_of_its_listings(official, name):
    run = official / "newave" / name
    scenarios = gevazp.generate(run / "input")
    study, model = scenarios.study, newave_model(scenarios.study)
    ours, names = each_series(study, model, scenarios.incrementals()), []
    for n, region in enumerate(model.regions):
        kind = {"ree": f"{region.code:03d}", "submarket": f"m{region.code:03d}", "system": "sin"}
        names.append(f"eafb{kind[region.level]}.out")
        theirs = read_listing(run / "official" / names[-1])[1][study.start.index :]
        print(name, region.name, np.abs(ours[:, n] - theirs).max())
        assert np.abs(ours[:, n] - theirs).max() < 0.52
    assert len(names) == 17


def test_the_table_of_energy_has_the_mean_and_the_median_of_newaves_series(run):
    table = gevazp.energy(run / "input").query("name == 'SE'")
    theirs = read_listing(run / "official/eafbm001.out")[1][9:]
    for block, expected in (("month", theirs.mean(axis=1)), ("p50", np.median(theirs, axis=1))):
        rows = table.query(f"block == '{block}'")
        assert rows["index"].tolist() == list(range(1, 52))
        assert rows.mwmed.tolist() == pytest.approx(expected, abs=0.52)


def test_ccees_deck_is_within_the_evidence_and_its_warnings_say_so(official, tmp_path):
    deck = official / "ccee/NW202509.zip"
    result = ok("run", deck, "--series", 200, "--no-reports", "--out", tmp_path)
    assert "noise: that of NEWAVE's final simulation\n" in result.out
    assert "JORDAO" in result.err and result.err.count("\n") == 2
    assert result.err.count("; NEWAVE's series are the same there\n") == 2
    assert ok("check", deck).err == ""


def test_inewave_reads_our_vazaos_whose_trend_is_that_of_newaves_own_file(run, scenarios, tmp_path):
    gevazp.write(scenarios, tmp_path)
    path, size = tmp_path / "vazaos.dat", {"numero_series": 7, "numero_uhes": 165}
    theirs = Vazaos.read(str(path), **size, numero_estagios=60, numero_estagios_th=12).series
    ours = np.array(gevazp.read_flows(path, scenarios.study).values)
    months = theirs.sort_values(["estagio", "uhe", "serie"]).valor.to_numpy().reshape(72, 165, 7)
    assert np.array_equal(months[21:], ours)
    assert ours[:4, :, 0][
        :, [p.code for p in scenarios.study.cascade.plants].index(1)
    ].tolist() == [63.26, 89.17, 235.12, 188.80]
    forward = np.fromfile(run / "official/vazaof.dat").reshape(33, 165, 4)
    assert np.array_equal(months[:21, :, :4], forward[:21])
