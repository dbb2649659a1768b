import numpy as np
import pytest

import gevazp_compat as gevazp
from tests.analysis.comparison.test_compare import tampered
from tests.api.test_run import assert_idecomp_agrees
from tests.cli.test_run import posix, run_batch_script
from tests.helpers import ok, spawn, tree_bytes
from tests.official.runs import FIRST_REVISIONS, RUNS, Run
from tests.resave import FORECAST_FORMS, TEXT_FORMS, resave_deck, resave_forecast


@pytest.mark.parametrize("name", FIRST_REVISIONS[1:])
def test_plain_gevazp_writes_the_official_file(official, real_deck, name):
    deck = real_deck(name)
    assert spawn(cwd=deck, GEVAZP_EMULATE="10.0.0").status == 0
    assert (deck / "vazoes.rv0").read_bytes() == Run(official, name).path.read_bytes()


@pytest.mark.parametrize("name", [run for run in RUNS if run not in FIRST_REVISIONS[1:]])
def test_other_runs_differ_only_where_their_past_is_estimated(official, name):
    run = Run(official, name)
    result = gevazp.verify(run.study, run.path, cache=True)
    allowed = run.reached_by_estimates()
    rest = [m for m in result.mismatches if m.station not in allowed.get(m.block, ())]
    tie = [("natural", 288, 1, 1)] * (name == "202501-rv3")
    assert [(m.block, m.station, m.values, m.largest) for m in rest] == tie


@pytest.mark.parametrize("name", FIRST_REVISIONS[1:])
def test_a_seed_gives_the_official_distributions(official, name):
    run = Run(official, name)
    result = gevazp.compare(run.ours(seed=1931).tree, run.path, deck=run.study)
    assert result and "as distributions" in str(result), str(result)


def test_the_quoted_figures_of_version_11(official):
    study = gevazp.load_deck(official / "v11/202609-rv1/input")
    scenarios = gevazp.generate(study)
    (weights,), (totals,), model = scenarios.weights(), scenarios.flows(), scenarios.plan.model
    sizes = np.rint(weights * 50_000)
    assert (*sizes[:2], sizes.min(), round(sizes.std(), 2)) == (182, 184, 168, 10.32)
    product = sizes.astype(np.float32) * np.float32(1 / 50_000)
    assert np.sum(product != scenarios.tree.probabilities) == 94
    camargos, funil = (totals[study.cascade.stations.tolist().index(n)] for n in (1, 211))
    assert camargos[0] == pytest.approx(51.676758, abs=1e-6)
    assert [camargos @ weights, funil[0]] == pytest.approx([56.3444, 100.8977], abs=5e-5)
    assert funil @ weights == pytest.approx(110.7, abs=0.05)
    pair = next(scenarios.blocks()).values[[model.stations.index(n) for n in (1, 211)]]
    covariance = np.cov(pair, aweights=weights)
    assert covariance[0, 1] / np.sqrt(np.diag(covariance).prod()) == pytest.approx(
        0.51466, abs=5e-6
    )


def test_a_plant_on_station_300_has_the_total_of_those_above_it(official, tmp_path):
    ok("run", official / "v11/202609-rv1/input", "--out", tmp_path)
    totals = (np.fromfile(tmp_path / name) for name in ("vaztotgd.dat", "vazoesta.out"))
    assert [flows.reshape(-1, 320).any(axis=0).sum() for flows in totals] == [166, 163]


@pytest.mark.parametrize("name", ["202003-rv0", "202509-rv0", "202511-rv0"])
def test_the_worked_model(official, name):
    run = Run(official, name)
    scenarios, worked = run.ours(), run.worked_model()
    model, law = scenarios.plan.model, next(scenarios.blocks()).law
    assert sorted(model.stations) == sorted(worked)
    for index, row in enumerate(map(worked.get, model.stations)):
        assert model.par.order[index].tolist() == [int(n) for n in row["orders_jan_to_dec"].split()]
        ours = law.lower[index, 0], np.log(law.scale[index, 0]), law.sigma[index, 0]
        # The file has ten significant digits.
        assert ours == pytest.approx(
            [float(row[k]) for k in ("lower_bound", "log_mean", "log_sd")], abs=1e-6, rel=1e-9
        )


def test_our_noise_is_statistically_the_official_noise(official):
    runs = [Run(official, name) for name in FIRST_REVISIONS]
    ours = np.mean([run.noise_figures(run.ours(seed=1931).tree) for run in runs], axis=0)
    theirs = np.mean([run.noise_figures(run.tree) for run in runs], axis=0)
    print("spread, deviations, correlations: ours", ours, "official", theirs)
    spread, deviations, correlations = ours / theirs
    assert 0.7 <= spread <= 1.3 and deviations <= 1.3 and correlations <= 1.15


@pytest.mark.parametrize("name", ["202501-rv0", "202509-rv0"])
@pytest.mark.parametrize("how", ["week", "swap", "scale", "shuffle"])
def test_compare_catches_tampering(official, name, how):
    run = Run(official, name)
    tree = run.ours(seed=1931).tree
    for station, other in ((6, 24), (275, 266), (74, 156)):
        result = gevazp.compare(tampered(tree, how, station, other), run.tree)
        assert station in {difference.station for difference in result.differences}


def test_plain_gevazp_in_a_real_deck_on_one_thread_or_two(real_deck, tmp_path):
    deck, outputs = real_deck("202509-rv1"), []
    for threads in "12":
        cache = str(tmp_path / threads)
        assert spawn(cwd=deck, OPENBLAS_NUM_THREADS=threads, GEVAZP_CACHE_DIR=cache).status == 0
        outputs.append(
            [(deck / name).read_bytes() for name in ("vazoes.rv1", "vaztotgd.dat", "gevazp.rel")]
        )
    assert outputs[0] == outputs[1] and not (deck / "gevazp.err").exists()
    assert_idecomp_agrees(deck / "vazoes.rv1")


@posix
def test_the_batch_script_on_a_real_deck(real_deck):
    assert run_batch_script(real_deck("202509-rv1"), "rv1") == 0


@pytest.mark.parametrize("form", [*TEXT_FORMS, *FORECAST_FORMS, "names"])
def test_a_real_deck_saved_in_other_ways(real_deck, form):
    deck = real_deck("202509-rv1")
    clean = tree_bytes(deck)
    if form in TEXT_FORMS:
        resave_deck(deck, form)
    elif form in FORECAST_FORMS:
        resave_forecast(deck / "prevs.rv1", form, weeks=5)
    else:
        deck = deck.rename(deck.with_name("revisão 1"))
        for path in deck.iterdir():
            path.rename(path.with_name(path.name.title()))
    ok("run", deck, "--no-reports", "--out", deck / "out")
    assert (deck / "out/vazoes.rv1").read_bytes() == clean
