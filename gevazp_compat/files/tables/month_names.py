"""The months' names, in English and in Portuguese."""

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MESES = ("jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez")


FULL_MONTHS = (
    "january february march april may june july august september october november december"
)
FULL_MESES = (
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro"
)
MONTH_NUMBERS = {
    name: number
    for names in (MONTHS, MESES, FULL_MONTHS.split(), FULL_MESES.split())
    for number, name in enumerate(names, start=1)
} | {"sept": 9}
