import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gevazp_compat.reports.legacy.fortran import Format


def test_a_row_and_its_header():
    layout = Format("I3,',',2X,A5,2(F7.2,','),E11.3")
    assert layout.rows(
        [7, -12345], ["ab", "abcdefg"], [[0.5, -0.001], [123456.789, -3]], [0.8044, -0.0099996]
    ) == (b"  7,  ab      0.50,   0.00,  0.804E+00\n-12345,  abcde 123456.79,  -3.00, -0.100E-01\n")
    assert layout.header(["N", "NAME", "X"]) == b"  N,  NAME       X,\n"
    with pytest.raises(ValueError, match="not a number"):
        layout.rows(float("nan"))


@settings(max_examples=150)
@given(
    st.lists(st.integers(-(10**11), 10**11) | st.integers(-999, 999), min_size=1),
    st.integers(1, 9),
    st.integers(0, 4),
)
def test_fixed_fields_are_pythons(scaled, width, decimals):
    values = [n / 10**decimals for n in scaled]
    expected = "".join(f"{value:{width}.{decimals}f}\n" for value in values)
    assert Format(f"F{width}.{decimals}").rows(values).decode() == expected


@given(st.lists(st.floats(-1e30, 1e30), min_size=1))
def test_exponent_fields_keep_three_digits(values):
    for value, text in zip(values, Format("E10.3").rows(values).decode().splitlines(), strict=True):
        assert len(text) == 10 and text[1:3] == "0." and (text[3] != "0" or float(text) == 0)
        assert float(text) == pytest.approx(value, rel=5.1e-3, abs=1e-99)
