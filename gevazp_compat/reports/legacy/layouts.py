"""Every layout of the legacy reports, as data: a title, a Fortran format and a heading.

Titles, labels and counted blanks are those that public readers of GEVAZP's reports rely on. Only
``probvaz.rel`` was matched to a real sample, so most widths are ours: docs/outputs.md says which.
"""

from gevazp_compat.reports.legacy.fortran import Format
from gevazp_compat.reports.legacy.frame import MONTHS, Table

# gevazp.rel: the inputs

GENERAL_TITLE = "DADOS GERAIS"
GENERAL_ROW = "     {:<57}  {:>16}"
OPENINGS = Table("NUMERO DE ABERTURAS", "1X,I4,39I5")
FORECAST = Table(
    "CONFIGURACAO INICIAL UHES",
    "I5,I6,3X,A17,A8,18I7",
    f"{' NINT POSTO   NOME             STAT':<39}{'PREVISOES SEMANAIS TOTAIS':>42}"
    f"{'PREVISOES INCREMENTAIS':>42}{'PREVISOES INCREMENTAIS PARA ENA':>42}",
)
PLANTS = Table(
    "CONFIGURACAO DAS USINAS HIDRELETRICAS",
    "I5,I5,2X,A12,2I6,2I8,3X,A2,6I5,F6.2,2X,A9",
    " NINT  NUM  NOME         POSTO   JUS I.HIST. F.HIST. STAT   AJ  TVj  TVt   PL DEFL "
    "PART FATOR  BACIA",
)
PLANT_TOTALS = (
    " TOTAL DE USINAS: {plants:5d}",
    " TOTAL DE USINAS COM POSTO DE VAZAO LATERAL: {laterals:5d}",
    " PERIODO HISTORICO COMUM A TODAS AS USINAS: {first} - {last}",
)
BASINS = Table("BACIAS", "I6,1X,A40", ("NUM", "NOME"))
PRINCIPALS = Table("POSTOS PRINCIPAIS", "2I6,1X,A12", ("IND", "POSTO", "NOME"))
SATELLITES = Table(
    "POSTOS SATELITES", "I6,1X,A12,I10,1X,A12", ("POSTO", "NOME", "PRINCIPAL", "NOME")
)
CASCADE_RULE = " X----X----X------------X-----X----X------------------X"
CASCADE = Table(
    "CONFIGURACAO UTILIZADA PELO DECOMP",
    "I6,I5,1X,A12,I6,I5,600I5",
    f"  NINT  NUM NOME          POST  JUS  POSTOS A MONTANTE\n{CASCADE_RULE}",
)


def _trend(title: str) -> Table:
    heading = "  COD USINA    " + "".join(f"{month:>10}" for month in MONTHS)
    return Table(title, "I5,1X,A12,12F10.2", heading, indent=6)


GIVEN_TREND = _trend("VAZOES FORNECIDAS PARA A TENDENCIA HIDROLOGICA")
SERIES_TREND = _trend(f"{GIVEN_TREND.title} PARA POSTOS PRINCIPAIS")
OWN_TREND = _trend("VAZOES INCREMENTAIS PARA A TENDENCIA HIDROLOGICA PARA POSTOS PRINCIPAIS")
LATERAL_TREND = _trend("VAZOES INCREMENTAIS PARA A TENDENCIA HIDROLOGICA PARA POSTOS INCREMENTAIS")

# gevazp.rel: each series


def _by_month(title: str, field: str, key: str = "") -> Table:
    if key:
        return Table(title, f"I6,12{field}", (key, *MONTHS))
    return Table(title, f"6X,12{field}", MONTHS)


HISTORY = _by_month("SERIE  DE  VAZOES  INCREMENTAIS  DO  POSTO ", "F10.2", "ANO")
MEAN = _by_month("MEDIA AMOSTRAL", "F10.2")
DEVIATION = _by_month("DESVIO PADRAO AMOSTRAL", "F10.2")
ANNUAL = _by_month("SERIE  DE  MEDIA ULTIMOS 12 MESES", "F10.2", "ANO")
CORRELOGRAM = _by_month("CORRELOGRAMA DA SERIE", "F10.5", "LAG")
ANNUAL_CORRELOGRAM = _by_month("", "F10.5", "LAG")
PARTIAL = _by_month("CORRELOGRAMA PARCIAL DA SERIE", "F10.5", "LAG")
MODEL = Table(
    "MODELO AUTOREGRESSIVO PARA CADA PERIODO", "2I6,11E10.3", "   MES ORDEM FINAL, E COEFICIENTES"
)
ANNUAL_PART = Table("MES  ORDEM  COEFICIENTES DA PARTE A12", "2I6,E10.3")
RESIDUALS = _by_month("SERIE DE RUIDOS", "E10.3", "ANO")
RESIDUAL_MEAN = _by_month("MEDIA DA SERIE DE RUIDOS", "E10.3")
RESIDUAL_DEVIATION = _by_month("DESVIO PADRAO DA SERIE DE RUIDOS", "E10.3")
RESIDUAL_SKEW = _by_month("ASSIMETRIA DA SERIE DE RUIDOS", "E10.3")
RESIDUAL_CORRELOGRAM = _by_month("CORRELOGRAMA DA SERIE DE RUIDOS", "F10.5", "LAG")
LOWER_BOUND = _by_month("LIMITE INFERIOR DA LOGNORMAL", "F10.2")
ORDER_ALERT = (
    " *** ROTINA: ESTPAR ***",
    " ALERTA: NAO FOI POSSIVEL AJUSTAR UM MODELO AR(1) PARA A USINA {name}, POIS O "
    "COEFICIENTE DE ORDEM 1 EH NEGATIVO.",
    " SERA CONSIDERADO UM MODELO AR(0).",
    " MES:{month:2d}   COEFICIENTE ORDEM 1: {weight:.4f}",
)
WARNING = " ALERTA: {}"

# gevazp.rel: the results

CORRELATIONS = Table("CORRELACAO ESPACIAL", "1X,A12,'->',A12,13F9.5", ("", "", *MONTHS, "ANO"))
CORRELATIONS_OF = "{kind} MENSAL/ANUAL ENTRE OS SUBSISTEMAS ({scope})"
PROCESS_TITLE = "PROCESSO  PAR(P)"
TOTALS_TITLE = "RESULTADOS PARA VAZOES TOTALIZADAS"
MOMENTS = Table("SISTEMA :", "5X,A4,12F10.1", ("", *MONTHS))
MOMENT_ROWS = ("HIST", "GER", "HIST", "GER")
RUNS = Table(
    "SEQUENCIAS NEGATIVAS DO POSTO",
    "1X,A11,2I9,4F12.2,2(1X,A10)",
    [
        "METRICA",
        "N HIST",
        "N GER",
        "MEDIA HIST",
        "DESPAD HIST",
        "MEDIA GER",
        "DESPAD GER",
        "P DISTRIB",
        "P VARIANC",
    ],
)
RECORDS = Table(
    "MAXIMOS DAS SEQUENCIAS NEGATIVAS E PERIODO CRITICO",
    "1X,A28,3F15.2",
    ("METRICA", "HISTORICO", "MEDIA GERADA", "% ABAIXO HIST"),
)

# vazdcp.rel

RECORD_MARK = "REGISTRO No.: {:4d}"
RECORD_1 = (
    "NUM USINAS: {plants:5d} NUM ESTAGIOS : {stages:5d} ABERTURAS: {openings} NPOS: {width:5d}"
)
RECORD_1_NW = " NUM USINAS NW: {:4d}"
RECORD_1_OPENINGS = 17
RECORD_2 = "CODIGO DAS USINAS:{}"
RECORD_LIST_ITEM = " {:4d}"
RECORD_3 = (
    "NSEM PREV: {ahead:5d} NDIAS : {days:5d} PERIODO INICIAL:  {first} PERIODO FINAL:  {last} "
    "NPOSTOS: {width:5d} NSEM OBS: {observed:5d} VERSAO GEVAZP: {version:>7}"
)
PROBABILITIES_TITLE = "  PROBABILIDADE DOS NOS"
RECORD_TITLE = "  {} {:12d}"
RECORD_TITLES = {
    "natural_weeks": "VAZAO PREVISTA INCREMENTAL SEMANA",
    "natural": "VAZAO INCREMENTAL GERADA NO",
    "coupling_weeks": "VAZAO PREVISTA INCREMENTAL PARA CALCULO DA ENA SEMANA",
    "coupling": "VAZAO INCREMENTAL GERADA PARA CALCULO DA ENA NO",
    "past_months": "VAZAO INCREMENTAL OBSERVADA MES",
    "observed_weeks": "VAZAO INCREMENTAL OBSERVADA SEMANA",
}
RECORD_FLOWS = Format("600(I8,' ')")
RECORD_PROBABILITIES = Format("600(F8.6,' ')")

# The scenario files, and probvaz.rel

SCENARIOS = Table(
    "",
    "I1,',',I5,', ',A12,',',I5,',',12(F9.2,',')",
    ("ANO", "POSTO", "NOME", "CENA", *map(str, range(1, 13))),
)
PATHS_TITLE = "PROBABILIDADE DAS SERIES DE VAZOES PARA O FORMATO ARVORE"
PATHS_YEAR = Format("5X,'ANO: ,',I4")
PATHS_MONTHS = Format("' CENARIO,',I6,',',11(I8,',')")
PATH = Format("I6,',',12(F8.4,',')")
LEAF = Table("", "I6,',',F8.4,','", " \n\n CENARIO,  PROBABILIDADE,")

# The tests of a tree

CONDITIONAL = Table(
    "",
    "I7,',',I5,', ',A12,',',6(F14.4,',')",
    [
        "PERIODO",
        "POSTO",
        "NOME",
        "MEDIA TEO",
        "MEDIA GER",
        "T-VALOR",
        "DESPAD TEO",
        "DESPAD GER",
        "T-VALOR",
    ],
)
QUANTILES = Table(
    "",
    "I7,',',I5,', ',A12,',',I5,',',7(F14.4,',')",
    [
        "PERIODO",
        "NINT",
        "NOME",
        "POSTO",
        "MEDIA GER",
        "DESPAD GER",
        "MINIMO",
        "Q25",
        "Q50",
        "Q75",
        "MAXIMO",
    ],
)
POINTS = Table(
    "",
    "I7,', ',A11,',',I7,',',I7,',',2(F14.4,',')",
    ("PERIODO", "ESTATISTICA", "POSTO 1", "POSTO 2", "GERADO", "AGREGADO"),
)
TESTS = Table(
    "TESTES DOS CENARIOS DE",
    "I6,1X,A12,4(F11.4,1X,A9)",
    ("POSTO", "NOME", "T MEDIA", "", "T DESPAD", "", "KOLMOGOROV", "", "CRAMER", ""),
)
SAMPLE_SIZE = "     N. SEGMENTOS GERADOS P/ CLUSTER : {}"
REGRESSIONS = Table(
    "REGRESSAO PELA ORIGEM: AGREGADO CONTRA GERADO",
    "1X,A11,2F13.4",
    ("ESTATISTICA", "INCLINACAO", "R2"),
)
REJECTIONS = Table(
    "RESUMO DAS REJEICOES A 5%",
    "1X,A18,F14.4,2I10",
    ("TESTE", "VALOR CRITICO", "REJEICOES", "TESTES"),
)
