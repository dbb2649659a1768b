"""``python -m scripts.golden`` writes ``fixtures/`` again. Read the diff before you commit it."""

import os
import shutil

import gevazp_compat as gevazp
from scripts import ROOT

FIXTURES = ROOT / "fixtures"
KINDS = {"decomp": True, "satellites": False, "multimonth": False}
"""Each deck, and whether its reports are kept too."""

if __name__ == "__main__":
    os.environ["SOURCE_DATE_EPOCH"] = "1772323200"
    for kind, reports in KINDS.items():
        shutil.rmtree(FIXTURES / kind, ignore_errors=True)
        gevazp.write_example(FIXTURES / kind / "input", kind)
        scenarios = gevazp.generate(gevazp.load_deck(FIXTURES / kind / "input"))
        gevazp.write(scenarios, FIXTURES / kind / "golden", reports=reports)
