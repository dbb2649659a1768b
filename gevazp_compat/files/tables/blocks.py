"""A history in blocks, as ONS's monthly workbook has it.

A block is one station's years, a row for each. Only its first row names the station, and rows of
statistics may close it.
"""

import re
from dataclasses import replace

from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.labels import label_number
from gevazp_compat.files.tables.periods import is_year
from gevazp_compat.files.tables.table import Table, column_key
from gevazp_compat.messages import msg

_STATISTIC = re.compile(r"min|med|max|mlt|mean|desv")


def without_blocks(table: Table, station: int) -> Table:
    """Put the station in every row of its block, and leave out the rows of statistics."""
    year = table.column("year")
    rows, lines = [], []
    name: Cell = ""
    next_year = None
    for index, row in enumerate(table.rows):
        if _STATISTIC.match(column_key(row[year])):
            next_year = None
            continue
        if is_year(row[year]):
            this_year = label_number(str(row[year])) or 0
            if row[station] == "" and this_year != next_year:
                cause = msg("the years start again at {year}, with no station", year=this_year)
                raise table.error(index, cause)
            name, next_year = name if row[station] == "" else row[station], this_year + 1
            row = [*row[:station], name, *row[station + 1 :]]
        rows.append(row)
        lines.append(table.lines[index])
    return replace(table, rows=rows, lines=lines)
