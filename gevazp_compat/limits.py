"""Stated limits, all well above real decks. Past them a run is refused at once."""

TEXT_BYTES = 64 * 2**20
TEXT_LINES = 1_500_000
LINE_BYTES = 2**20
BINARY_BYTES = 2**30
"""Of a tree, a report or a noise file. Any other binary input has the limit of a text."""
TABLE_COLUMNS = 5_000
TABLE_CELLS = 10_000_000
"""ONS's largest table, of daily flows since 1931, has under six million."""
SHEET_ROWS = 450_000
WORKBOOK_BYTES = 2**27
WORKBOOK_UNPACKED_BYTES = 2**29
ZIP_BYTES = 2**29
ZIP_UNPACKED_BYTES = 2**31
ZIP_ENTRIES = 50_000
FORMULA_LENGTH = 2_000
FORMULA_NESTING = 50
OPENINGS = 5_000
FLOW_SAMPLE = 1_000
"""The draws that aggregation on flows clusters, and so the most openings it allows."""
TREE_NODES = 100_000
SERIES = 1_000_000
YEARS = 1_000
CHAIN_MONTHS = 120
SCALED_FORECASTS = 5_000
TABLE_SERIES = 600
VALUES_IN_MEMORY = 150_000_000
FLOW = 10_000_000
"""The largest flow accepted, in m3/s: some forty times the Amazon's."""
FEWEST_YEARS = 10
ORDER = 11
