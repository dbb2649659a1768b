import numpy as np
import pytest
from idecomp.decomp import Vazoes

import gevazp_compat as gevazp
from gevazp_compat import statistics
from tests.helpers import generated


def assert_idecomp_agrees(path):
    ours, theirs = gevazp.read_tree(path), Vazoes.read(str(path))
    blocks = {
        "natural_weeks": theirs.previsoes,
        "natural": theirs.cenarios_gerados,
        "coupling_weeks": theirs.previsoes_com_postos_artificiais,
        "coupling": theirs.cenarios_calculados_com_postos_artificiais,
        "past_months": theirs.observacoes_mensais,
    }
    for block, frame in blocks.items():
        assert np.array_equal(frame.iloc[:, -320:], ours.to_frame(block)), block
    assert np.allclose(theirs.probabilidades.iloc[-len(ours.natural) :, -1], ours.probabilities)


def test_load_generate_write_read(deck, tmp_path):
    scenarios = gevazp.generate(gevazp.load_deck(str(deck)))
    assert gevazp.write(scenarios, tmp_path / "out") == [tmp_path / "out/vazoes.rv0"]
    frame = gevazp.read_tree(tmp_path / "out/vazoes.rv0").to_frame()
    assert frame.equals(scenarios.tree.to_frame())
    assert frame.index.get_level_values("probability").to_numpy().sum() == pytest.approx(1)
    assert (
        np.abs(scenarios.to_frame("incremental")[2].to_numpy() - frame[2].to_numpy()).max() <= 0.5
    )
    assert_idecomp_agrees(tmp_path / "out/vazoes.rv0")


def test_errors_are_ours(tmp_path, example):
    with pytest.raises(gevazp.InputError, match="folder not found"):
        gevazp.load_deck(tmp_path / "nowhere")
    with pytest.raises(gevazp.GevazpError, match="only a DECOMP study"):
        _ = generated(example("tree")).tree


def test_every_public_name_exists():
    for module in (gevazp, statistics):
        assert [name for name in module.__all__ if not hasattr(module, name)] == []
