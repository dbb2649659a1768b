"""Comparing two text reports: words must match, and numbers to their printed precision."""

import re
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest

from gevazp_compat.analysis.comparison.differences import LISTED, Comparison, Difference
from gevazp_compat.messages import msg
from gevazp_compat.study.notes import remark

_FRAME = re.compile(r"\f|.*SERIES SINTETICAS.*VERSAO|\s*PAG\.\s*\d+$|\s*-{20,}$|\s*DATA : .* HORA")
_LICENCE = re.compile(r"\s*(PROGRAMA LICENCIADO|ESTE NAO E O PROGRAMA)")
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]?\d{1,3})?"
# Probabilities fill their fields in vazdcp.rel, with no blank between them.
_TOKEN = re.compile(r"[01]\.\d{6}(?=(?:[01]\.\d{6})+(?:\s|$))|[^\s,;]+")
_HEADER_SEARCH = 4


@dataclass(frozen=True, slots=True)
class _Row:
    line: int
    text: str
    page: str
    """The first title on its page."""
    group: list[str]
    """The lines since the last blank one: titles, a header, and the rows."""
    index: int


def _rows(lines: list[str]) -> list[_Row]:
    rows, group, page = [], list[str](), ""
    for number, line in enumerate(lines, start=1):
        text = line.rstrip(" \t\r")
        if text[:1] == "\f":
            page = ""
        near_top = not page and (_FRAME.match(text) or _LICENCE.match(text))
        if near_top or not text.strip():
            group = []
            continue
        page = page or text.strip()
        group.append(text)
        rows.append(_Row(number, text, page, group, len(group) - 1))
    return rows


def _same(one: str, other: str) -> bool:
    if one == other or not (re.fullmatch(_NUMBER, one) and re.fullmatch(_NUMBER, other)):
        return one == other
    a, b = Decimal(one), Decimal(other)
    unit = Decimal(10) ** max(int(a.as_tuple().exponent), int(b.as_tuple().exponent))
    return abs(a - b) <= unit / 2


def _column(row: _Row, tokens: list[re.Match[str]], position: int) -> tuple[str, int]:
    """The label over a value, and the index of the header line (-1 if there is none)."""
    edges = {token.end() for token in tokens if re.fullmatch(_NUMBER, token[0])}
    start, end = tokens[position].span()
    for index, line in enumerate(row.group[: min(row.index, _HEADER_SEARCH)]):
        if line.count(",") == row.text.count(",") > 0:
            return line.split(",")[row.text.count(",", 0, start)].strip(), index
        labels = list(re.finditer(r"[^\s,;]+(?: [^\s,;]+)?(?= {2}|\s*[,;]|$)|[^\s,;]+", line))
        if edges and 2 * len(edges & {label.end() for label in labels}) > len(edges):
            over = [label[0] for label in labels if label.start() < end and label.end() > start]
            return (over[-1] if over else str(position + 1)), index
    return str(position + 1), -1


def _difference(row: _Row, tokens: list[re.Match[str]], position: int, other: str) -> Difference:
    inside = position < len(tokens)
    value = tokens[position][0] if inside else msg("nothing")
    column, header = _column(row, tokens, position) if inside else (str(position + 1), -1)
    titles = [" ".join(line.split()) for line in row.group[: header if header >= 0 else 1]]
    page = " ".join(row.page.split())
    table = " / ".join(titles if not titles or page in titles else [page, *titles])
    label = " ".join(token[0] for token in tokens[: min(position, 4 if "," in row.text else 2)])
    place = msg("row {index}", index=row.index - header)
    if label:
        place += f" ({label} ...)"
    message = msg("line {line}, ", line=row.line)
    if table:
        message += msg("table {table!r}, ", table=table)
    message += msg("{place}, column {column}", place=place, column=column)
    return Difference(
        msg("{message}: {value} against {other}", message=message, value=value, other=other),
        table,
        None,
        row.index - header,
        column,
        value,
        other,
    )


def compare_reports(a: list[str], b: list[str]) -> Comparison:
    """Compare two reports' lines. Page frames, with their banners and dates, are left out."""
    one, other = _rows(a), _rows(b)
    differences: list[Difference] = []
    count = 0
    for mine, theirs in zip_longest(one, other):
        if mine is None or theirs is None:
            row, longer = mine or theirs, "A" if mine else "B"
            message = msg(
                "line {line}: only {side} goes on, with {text!r}",
                line=row.line,
                side=longer,
                text=row.text.strip()[:60],
            )
            return Comparison((*differences, Difference(message, row=row.line)), count + 1)
        if mine.text == theirs.text:
            continue
        tokens = list(_TOKEN.finditer(mine.text))
        pairs = zip_longest(
            (t[0] for t in tokens), _TOKEN.findall(theirs.text), fillvalue=msg("nothing")
        )
        unequal = [(n, word) for n, (own, word) in enumerate(pairs) if not _same(own, word)]
        count += len(unequal)
        differences += [
            _difference(mine, tokens, *pair) for pair in unequal[: LISTED - len(differences)]
        ]
        if unequal and len(one) != len(other) and (mine.index == 0) != (theirs.index == 0):
            note = msg(
                "the reports have different numbers of lines; the comparison stops where they part"
            )
            return Comparison(tuple(differences), count, (remark("lines-part", note),))
    return Comparison(tuple(differences), count)
