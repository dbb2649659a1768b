"""What the public readers of GEVAZP's reports rely on: titles, counted blanks and columns."""

import re
from itertools import combinations, takewhile
from types import SimpleNamespace

import numpy as np
import pytest

import gevazp_compat as gevazp
from tests.helpers import add_station, edit, forecast_of, generated, history_of, ok, set_block

HISTORY = "SERIE  DE  VAZOES  INCREMENTAIS  DO  POSTO  "
SPATIAL = "CORRELACAO ESPACIAL {} MENSAL/ANUAL ENTRE OS SUBSISTEMAS ({})"
TREND = "VAZOES {} PARA A TENDENCIA HIDROLOGICA"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A later revision, with a thirteenth plant whose incremental is always zero."""
    deck = tmp_path_factory.mktemp("reports")
    gevazp.write_example(deck)
    set_block(deck, line7="0003 0002")
    add_station(deck, 13, 12, lambda flows: flows[:, 11])
    registry = np.fromfile(deck / "hidr.dat", "V792")
    registry[12] = registry[11].tobytes().replace(b"BAIXO VERDE \x0c", b"SEM BACIA   \x0d")
    registry.tofile(deck / "hidr.dat")
    edit(deck / "dadger.rv0", "VI ", "UH   13   2\nAC   12  NUMJUS       13\nVI ")
    edit(deck / "prevs.rv0", "    12   20", "0 13 203 215 207 189 175\n0 77 9 9 9 9 9\n    12   20")
    ok("run", deck)
    scenarios = generated(deck)
    return SimpleNamespace(
        deck=deck,
        text=(deck / "gevazp.rel").read_text("latin-1"),
        scenarios=scenarios,
        tree=scenarios.tree,
        rows=scenarios.study.cascade.rows,
    )


def under(text, title, skip=1):
    """The lines of the first table whose title stands alone on its line, less its heading."""
    rest = text[re.search(rf"\n +{re.escape(title)}\n", text).end() :]
    return list(takewhile(str.strip, rest.split("\n")))[skip:]


def numbers(lines, first=0):
    return np.array([line[first:].split() for line in lines], float)


def test_general_data(run):
    head = run.text.partition("NUMERO DE ABERTURAS")[0]
    found = dict(re.findall(r"(?m)^ {5}(\S+(?: \S+)*)  +(\S.*)$", head))
    expected = {
        "ARQUIVO DE REVISAO DO PMO :": "rv0",
        "NUMERO DE SEGMENTOS": "24",
        "ORDEM MAXIMA DO MODELO AUTOREGRESSIVO": "11",
        "MES INICIAL DA TENDENCIA HIDROLOGICA": "4",
        "TAMANHO DO REGISTRO DO ARQ. VAZOES HISTORICAS": "320",
        "NUMERO DE SEMANAS DO 1o MES DO ESTUDO": "3",
        "NUMERO DE SEMANAS JA OBSERVADAS NO 1o MES DO ESTUDO": "2",
        "NUMERO DE SEMANAS TOTAIS 1o MES DO ESTUDO": "5",
        "NUMERO DE DIAS DO MES 2 NA ULTIMA SEMANA": "3",
        "AJUSTA MODELO ESTOCASTICO A TODAS AS USINA": "SIM",
        "AJUSTA MODELO ESTOCASTICO PAR-A": "SIM",
        "CONSIDERACAO DO FENOMENO ENOS NO AJUSTE DOS PARAMETROS": "NAO",
        "ADOCAO DA MATRIZ DE CORRELACAO CRUZADA": "MENSAL",
        "REPRESENTANTE NO PROCESSO DE AGREGACAO": "CENTROIDE",
    }
    assert expected.items() <= found.items() and head.count("\n") < 200


def test_sections_come_in_order_and_no_line_ends_a_table_early(run):
    titles = [
        "NUMERO DE ABERTURAS",
        "CONFIGURACAO INICIAL UHES",
        "PREVISOES SEMANAIS TOTAIS",
        "CONFIGURACAO DAS USINAS HIDRELETRICAS",
        "CONFIGURACAO UTILIZADA PELO DECOMP",
        "POSTOS A MONTANTE",
        TREND.format("FORNECIDAS"),
        HISTORY,
        SPATIAL.format("HISTORICA", "POSTOS PRINCIPAIS"),
        "PROCESSO  PAR(P)",
        SPATIAL.format("SINTETICA", "POSTOS PRINCIPAIS"),
        "RESULTADOS PARA VAZOES TOTALIZADAS",
        SPATIAL.format("HISTORICA", "TODOS POSTOS"),
        SPATIAL.format("SINTETICA", "TODOS POSTOS"),
    ]
    assert sorted(titles, key=run.text.index) == titles and "\n CEPEL" not in run.text


def test_the_weeks_of_each_plant(run):
    lines = under(run.text, "CONFIGURACAO INICIAL UHES")
    forecast = forecast_of(run.deck / "prevs.rv0")
    coupling = np.vstack([run.tree.observed_weeks, run.tree.coupling_weeks])
    for index, (line, plant) in enumerate(zip(lines, run.rows, strict=True), 1):
        assert line.startswith(f"{index:5d}{plant.station:6d}   {plant.name:<17}")
        totals, natural, coupled = numbers([line], 38).reshape(3, 6).tolist()
        assert totals == [*forecast.get(plant.station, [0] * 5), 0]
        assert natural[2:5] == run.tree.natural_weeks[:, plant.station - 1].tolist()
        assert coupled[:5] == coupling[:, (plant.artificial or plant.station) - 1].tolist()
    assert "".join(line[31:38].strip() or "-" for line in lines) == "-----PN---PNNW--PL"


def test_the_two_tables_of_plants(run):
    plants = under(run.text, "CONFIGURACAO DAS USINAS HIDRELETRICAS")
    assert plants[3][:24] == "    4    4  ENCONTRO    "
    assert " ".join(plants[3][24:].split()) == "4 5 1931 2024 0 240 240 0 2 0 0.00 BACIA_001"
    assert " ".join(plants[9][24:].split()) == "300 0 1931 2024 PN 0 0 0 0 2 32 0.00 BACIA_002"
    assert plants[4][24:].split()[7] == "20" and plants[13].split()[:2] == ["14", "20"]
    for total in ("USINAS: +14", "VAZAO LATERAL: +1", "COMUM A TODAS AS USINAS: 1931 - 2024"):
        assert re.search(f"{total}\n", run.text)
    _, opening, *rows, closing = under(run.text, "CONFIGURACAO UTILIZADA PELO DECOMP", 0)
    assert "X----" in opening and "X----" in closing and len(rows) == 14
    assert rows[3][:24] == "     4    4 ENCONTRO    " and rows[3][25:].split() == list("4523")


def test_the_trend_in_the_report_and_in_qpast(run):
    february = history_of(run.deck / "vazoes.dat")[-11]
    past = gevazp.read_past_flows(run.deck / "qpast.dat")
    given = numbers(under(run.text, TREND.format("FORNECIDAS")), 18)
    own = numbers(under(run.text, TREND.format("INCREMENTAIS") + " PARA POSTOS PRINCIPAIS"), 18)
    march = np.average(forecast_of(run.deck / "prevs.rv0")[2], weights=[6, 7, 7, 7, 4])
    assert given[1, 1:3] == pytest.approx([february[1], march], abs=0.005)
    assert own[1, 1] == february[1] - february[0] == past.incrementals[1, 1]
    assert f"\n      {TREND.format('INCREMENTAIS')} PARA POSTOS INCREMENTAIS\n" in run.text
    assert (past.totals[1, 12], past.incrementals[1, 12]) == (february[12], 0)
    assert past.totals[1:3, 76].tolist() == [0, 9]
    assert past.totals[1, 31] == pytest.approx(0.1 * february[6])


def test_each_series_has_every_part(run):
    pages = {page.partition("\n")[0]: f"\n {HISTORY}{page}" for page in run.text.split(HISTORY)[1:]}
    assert list(pages) == [row.name for row in run.rows if not row.null]
    assert not numbers(under(pages["SEM BACIA"], HISTORY + "SEM BACIA"))[:, 1:].any()
    page, flows = pages["SERRA"], history_of(run.deck / "vazoes.dat")[: 94 * 12, 6].reshape(94, 12)
    years = np.arange(1931, 2025)[:, None]
    assert np.array_equal(numbers(under(page, HISTORY + "SERRA")), np.hstack([years, flows]))
    assert np.allclose(numbers(under(page, "MEDIA AMOSTRAL")), flows.mean(axis=0), atol=0.0051)
    assert np.allclose(
        numbers(under(page, "DESVIO PADRAO AMOSTRAL")), flows.std(axis=0), atol=0.0051
    )
    annual = numbers(under(page, "SERIE  DE  MEDIA ULTIMOS 12 MESES"))[:, 1:]
    assert not annual[0].any() and annual[1, 0] == pytest.approx(flows[0].mean(), abs=0.0051)
    for title in ("DA SERIE", "PARCIAL DA SERIE", "DA SERIE DE RUIDOS"):
        lags = [row[:6].strip() for row in under(page, f"CORRELOGRAMA {title}")]
        annual_term = ["LAG", *range(12)] * (title == "DA SERIE")
        assert lags == list(map(str, [*range(1, 12), *annual_term]))
    lag_1 = numbers(under(page, "CORRELOGRAMA DA SERIE")[:1])[0, 2]
    assert lag_1 == pytest.approx(np.corrcoef(flows[:, :2].T)[0, 1], abs=1e-5)
    for month, line in enumerate(under(page, "MODELO AUTOREGRESSIVO PARA CADA PERIODO"), 1):
        order = int(line[6:12])
        assert re.fullmatch(rf" +{month} +{order}( [-0]\.\d{{3}}E[-+]\d\d){{{order}}}", line)
    assert numbers(under(page, "MES  ORDEM  COEFICIENTES DA PARTE A12", 0)).shape == (12, 3)
    assert numbers(under(page, "SERIE DE RUIDOS")).shape == (94, 13)
    for moment in ("MEDIA", "DESVIO PADRAO", "ASSIMETRIA"):
        assert numbers(under(page, f"{moment} DA SERIE DE RUIDOS")).shape == (1, 12)


def test_pairs_and_generated_moments(run):
    modelled = [plant.name for plant in run.scenarios.plan.model.plants]
    for kind, scope, names in (
        ("HISTORICA", "POSTOS PRINCIPAIS", [row.name for row in run.rows if not row.null]),
        ("SINTETICA", "POSTOS PRINCIPAIS", modelled),
        ("SINTETICA", "TODOS POSTOS", [row.name for row in run.rows]),
    ):
        lines = under(run.text, SPATIAL.format(kind, scope))
        assert [line[:27] for line in lines] == [
            f" {a:<12}->{b:<12}" for a, b in combinations(names, 2)
        ]
        assert numbers(lines, 27).shape[1] == 13
    flows, weights = run.scenarios.flows()[0][0], run.scenarios.weights()[0]
    for title in ("PROCESSO  PAR(P)", "RESULTADOS PARA VAZOES TOTALIZADAS"):
        assert re.findall(rf"{re.escape(title)}\s+SISTEMA : (.*)", run.text) == modelled
        rows = under(run.text[run.text.index(title) :], "SISTEMA : NASCENTE")
        assert [row.split()[0] for row in rows] == ["HIST", "GER"] * 2
        spread = np.cov(flows, aweights=weights, bias=True) ** 0.5
        assert numbers(rows, 9)[1::2, 3] == pytest.approx([flows @ weights, spread], abs=0.051)


def test_vazdcp_mirrors_every_record(run):
    parts = re.split(r"(?m)^REGISTRO No\.: +(\d+)\n", (run.deck / "vazdcp.rel").read_text())
    records = [part.splitlines() for part in parts[2::2]]
    binary = history_of(run.deck / "vazoes.rv0")
    assert list(map(int, parts[1::2])) == list(range(1, len(binary) + 1))
    assert records[0][0].startswith("NUM USINAS:    12 NUM ESTAGIOS :     4 ABERTURAS:     1    1")
    assert records[0][0].endswith("NPOS:   320 NUM USINAS NW:    1")
    assert records[1][0].partition(":")[2].split()[-3:] == ["12", "13", "11"]
    assert "NSEM OBS:     2 VERSAO GEVAZP:  11.0.2" in records[2][0]
    assert records[3][0] == "  PROBABILIDADE DOS NOS"
    assert np.allclose(numbers(records[3][2:3])[0], binary[3].view("<f4"), atol=5e-7)
    assert np.array_equal(numbers([record[2] for record in records[4:]]), binary[4:])
    blocks = {
        "PREVISTA INCREMENTAL SEMANA": range(3, 6),
        "INCREMENTAL GERADA NO": range(1, 25),
        "PREVISTA INCREMENTAL PARA CALCULO DA ENA SEMANA": range(3, 6),
        "INCREMENTAL GERADA PARA CALCULO DA ENA NO": range(1, 25),
        "INCREMENTAL OBSERVADA MES": [*range(4, 13), 1, 2],
        "INCREMENTAL OBSERVADA SEMANA": [1, 2],
    }
    titles = [f"  VAZAO {title}{n:13d}" for title, labels in blocks.items() for n in labels]
    assert [record[0] for record in records[4:]] == titles


def test_scripts_find_a_plant_in_the_tests_of_the_tree(run):
    mean = run.scenarios.flows()[0][6] @ run.scenarios.weights()[0]
    quantiles, moments = (
        (run.deck / n).read_text().splitlines() for n in ("quantil.csv", "tcond.rel")
    )
    (fields,) = (line.split(",") for line in quantiles if "SERRA       ,    7" in line)
    assert (int(fields[0]), int(fields[3])) == (1, 7) and len(quantiles) == 1 + len(run.rows)
    assert float(fields[4]) == pytest.approx(mean, abs=1e-4)
    (fields,) = (line.split(",") for line in moments if "SERRA" in line)
    assert int(fields[0]) == 1 and float(fields[4]) == pytest.approx(mean, abs=1e-4)
