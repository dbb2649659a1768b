from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gevazp_compat import InputError
from gevazp_compat.river.formula import parse_formula
from tests.helpers import edit, generated


def value(text):
    return float(parse_formula(text).evaluate(lambda station: np.array(station * 10.0)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1+2*3-4/8", 6.5),
        ("8-3-2", 3),
        ("8/4/2", 1),
        ("-vaz(2)*-.5 =", 10),
        ("Max( 1 ; MIN(2.;3) )", 2),
        ("SE(1~1;1;0)+SE(1@0;2;0)+SE(1!2;4;0)+SE(2=2;8;0)+SE(1<>1;16;0)", 13),
        ("SE(1>0 OU 1>2 E 1>2;1;0)", 1),
        ("SE((1>0|1>2)&1>2;1;0)", 0),
        ("SE(VAZ(0)>0;1/VAZ(0);7)", 7),
        ("+".join(["1"] * 900), 900),
    ],
    ids=lambda item: str(item)[:30],
)
def test_known_values(text, expected):
    assert value(text) == expected


def test_flows_are_read_in_single_precision():
    result = parse_formula("VAZ(1)*3").evaluate(lambda station: np.array(0.1))
    assert result == float(np.float32(0.1)) * 3 != 0.1 * 3


@pytest.mark.parametrize(
    "text", ["", "1+", "1>2", "SE(1;2;3)", "1E3", "MAX(1,2)", "VAZ(1.5)", "1.2.3", "abs(1)"]
)
def test_malformed_formulas_are_refused(text):
    with pytest.raises(InputError):
        parse_formula(text)


def _combine(parts):
    return st.one_of(
        st.builds(lambda a, b: (f"({a[0]}+{b[0]})", a[1] + b[1]), parts, parts),
        st.builds(
            lambda a, b, c: (f"({a[0]}-{b[0]}*{c[0]})", a[1] - b[1] * c[1]), parts, parts, parts
        ),
        st.builds(lambda a: (f"-{a[0]}", -a[1]), parts),
        st.builds(lambda a, b: (f"min({a[0]}; {b[0]})", min(a[1], b[1])), parts, parts),
        st.builds(
            lambda a, b, c: (f"SE({a[0]}<={b[0]};{c[0]};1)", c[1] if a[1] <= b[1] else 1),
            parts,
            parts,
            parts,
        ),
    )


leaves = st.integers(0, 99).flatmap(
    lambda n: st.sampled_from([(f"{n}.5", n + 0.5), (f"VAZ({n})", n * 10.0)])
)


@settings(max_examples=200)
@given(st.recursive(leaves, _combine, max_leaves=12))
def test_any_formula_has_the_value_it_was_built_with(pair):
    assert value(pair[0]) == pair[1]


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from([*"()+-*/;<>=~@!&|1.E", "VAZ(", "SE(", "MAX(", "2)", "²"]), max_size=12
    )
)
def test_any_text_is_a_formula_or_our_error(words):
    with suppress(InputError):
        assert isinstance(value("".join(words)), float)


def test_a_months_own_rule_wins_and_sets_follow_the_study_year(example):
    deck = example("parallel")
    sets = "   32     0     1    11\n   32     0     2    22\n   32     4     2    44\n"
    (deck / "regras.dat").write_text(
        f"a\nb\n   31     0          VAZ(9)\n{sets} 9999\nc\nd\ne\n   32      1      2\n 9999\n"
    )
    canal = [month[9, 0] for month in generated(deck).flows("artificial_total")]
    assert canal == [11] * 10 + [22] * 3 + [44] + [22] * 8


def test_a_rule_wins_over_a_supplied_flow(deck):
    edit(deck / "regras.dat", " 9999", "    7     0          100\n 9999")
    assert generated(deck).tree.coupling_weeks[:, 31].tolist() == [10] * 5
