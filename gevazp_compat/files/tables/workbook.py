"""Telling a workbook, and which of Excel's two forms it has."""

from pathlib import Path

from gevazp_compat.files.folder import read_start
from gevazp_compat.files.tables.cells import Rows

_XLS, _XLSX = bytes.fromhex("d0cf11e0"), b"PK\x03\x04"


def is_workbook(path: Path) -> bool:
    """Tell a workbook by its first bytes. Many a text is named ``.xls``, but none ``.xlsx``."""
    return read_start(path, 4) in (_XLS, _XLSX) or path.suffix.lower() == ".xlsx"


def read_sheets(path: Path) -> dict[str, Rows]:
    """Return the visible sheets by name."""
    # Imported on demand, as most runs read no workbook.
    from gevazp_compat.files.tables.xls import read_xls
    from gevazp_compat.files.tables.xlsx import read_xlsx

    return read_xls(path) if read_start(path, 4) == _XLS else read_xlsx(path)
