"""Whatever the layout and the names, a table gives back its own flows or is refused."""

from datetime import date, timedelta

import numpy as np
from hypothesis import event, given, settings
from hypothesis import strategies as st

from gevazp_compat.errors import InputError
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.formats.gevazp.prevs import scan_forecast
from gevazp_compat.formats.gevazp.vazoes import read_history
from tests.helpers import save

AWKWARD = [
    *("14 DE JULHO", "7 DE ABRIL", "25 MAIO", "MAR", "SET 2", "RIO DE JANEIRO 2", "JUN 2025"),
    *("3 IRMAOS", "S. SIMAO", "S 1", "SEMANA", "SEMANA 2", "P 4", "POSTO 9", "P.AFONSO 123"),
    *("MEDIA", "TOTAL", "MLT", "DATA", "ANO", "MES", "1931", "12/03", "A (B)", "LAGO (2)", "1E2"),
]
LABELS = {
    "number": lambda n, name: n,
    "word": lambda n, name: f"Posto {n}",
    "name first": lambda n, name: f"{name} ({n})",
    "number first": lambda n, name: f"{n} - {name}",
    "blank between": lambda n, name: f"{n} {name}",
}
WEEKS = [date(2025, 8, 30) + timedelta(7 * week) for week in range(5)]
MONTHS = [date(year, month, 1) for year in (1931, 1932) for month in range(1, 13)]
MESES = ["jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez"]
DAY_FORMS = [
    lambda d: d,
    "{:%d/%m/%Y}".format,
    "{:%d/%m}".format,
    lambda d: f"{d.day}-{MESES[d.month - 1]}",
]
MONTH_FORMS = [
    lambda d: d,
    "{:%Y-%m}".format,
    "{:%m/%Y}".format,
    lambda d: f"{MESES[d.month - 1]}/{d:%y}",
]


def down_the_side(series, dates, corner="Posto"):
    return [[corner, *dates], *([label, *flows] for label, _, flows in series)]


def with_no_corner(series, dates):
    return down_the_side(series, dates, corner="")


def with_names(series, dates):
    return [["Nome", "Posto", *dates], *([name, label, *flows] for label, name, flows in series)]


def along_the_top(series, dates, corner="Data"):
    rows = ([when, *(flows[n] for _, _, flows in series)] for n, when in enumerate(dates))
    return [[corner, *(label for label, _, _ in series)], *rows]


def top_with_no_corner(series, dates):
    return along_the_top(series, dates, corner="")


def long_form(series, dates):
    rows = (
        [name, label, when, flow]
        for label, name, flows in series
        for when, flow in zip(dates, flows, strict=True)
    )
    return [["Usina", "Posto", "Data", "Vazão"], *rows]


def numbered_weeks(series, dates):
    return with_names(series, [f"Semana {n}" for n in range(1, 6)])


def year_and_month(series, dates):
    header, *rows = along_the_top(series, MONTHS)
    return [["Ano", "Mês", *header[1:]], *([d.year, d.month, *flows] for d, *flows in rows)]


def by_year(series, dates, blocks=False):
    rows = (
        ["" if blocks and n else label, 1931 + n, *flows[12 * n : 12 * n + 12]]
        for label, _, flows in series
        for n in range(2)
    )
    return [["", "", *MESES] if blocks else ["Posto", "Ano", *MESES], *rows]


def in_blocks(series, dates):
    return by_year(series, dates, blocks=True)


def with_no_header(series, dates):
    if len(dates) == len(WEEKS):
        return [[n, label, *flows] for n, (label, _, flows) in enumerate(series, start=1)]
    return by_year(series, dates)[1:]


SHARED = [down_the_side, with_no_corner, with_names, along_the_top, top_with_no_corner, long_form]
FORECASTS = [*SHARED, with_no_header, numbered_weeks]
HISTORIES = [*SHARED, with_no_header, year_and_month, by_year, in_blocks]


def check_any_layout(data, names, directory, folder):
    """Return whether the table was read. ``names`` is a strategy of names by station."""
    is_history, names = data.draw(st.booleans()), data.draw(names)
    layout = data.draw(st.sampled_from(HISTORIES if is_history else FORECASTS))
    form = data.draw(st.sampled_from(MONTH_FORMS if is_history else DAY_FORMS))
    label = LABELS[data.draw(st.sampled_from(list(LABELS)))]
    dates = list(map(form, MONTHS if is_history else WEEKS))
    random = np.random.default_rng(data.draw(st.integers(0, 9)))
    # Flows that could as well be stations, or years.
    flows = {n: random.integers(1, random.choice([300, 2100]), len(dates)).tolist() for n in names}
    rows = layout([(label(n, name), name, flows[n]) for n, name in names.items()], dates)
    path = save(folder / data.draw(st.sampled_from(["a.csv", "a.csv", "a.xlsx", "a.xls"])), rows)
    try:
        if is_history:
            history = read_history(path, 320, directory)
            columns = np.flatnonzero(history.flows.any(axis=0)).tolist()
            found = {n + 1: history.flows[:, n].tolist() for n in columns}
            assert history.first_year == 1931, rows
        else:
            found = {n: list(row[:5]) for n, row in scan_forecast(path, directory).whole().items()}
    except InputError as error:
        event(f"refused: {layout.__name__}")
        return str(error)
    assert found == flows, rows
    return None


def by_station(names):
    return st.dictionaries(st.integers(1, 320), st.sampled_from(names), min_size=1, max_size=4)


@settings(max_examples=600)
@given(st.data())
def test_awkward_names_give_the_same_flows_or_a_refusal(tmp_path, data):
    check_any_layout(data, by_station(AWKWARD), Directory(tmp_path), tmp_path)


@settings(max_examples=300)
@given(st.data())
def test_real_names_give_the_same_flows(official, tmp_path, data):
    directory = Directory(official / "pmo/202509-rv0/input")
    named = [(n, name) for n, name in directory.stations.items() if name]
    others = st.lists(st.sampled_from(named), min_size=2, max_size=4).map(dict)
    names = others.map(lambda some: some | {284: directory.stations[284]})
    assert check_any_layout(data, names, directory, tmp_path) is None
