"""An open replacement for GEVAZP, which generates the inflow scenarios of NEWAVE and DECOMP.

    study = gevazp_compat.load_deck("deck")
    scenarios = gevazp_compat.generate(study)
    gevazp_compat.write(scenarios, "out")

The names in ``__all__`` are the public API. Each is imported when first used, so that a plain run
never pays for SciPy or pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gevazp_compat.errors import GevazpError, InputError, OutputError
from gevazp_compat.version import __version__

if TYPE_CHECKING:
    from gevazp_compat.analysis.adherence.tree_tests import tree_tests
    from gevazp_compat.analysis.comparison.differences import Comparison, Verification
    from gevazp_compat.api.batch import batch
    from gevazp_compat.api.chain import chain
    from gevazp_compat.api.check import check
    from gevazp_compat.api.compare import compare
    from gevazp_compat.api.convert import convert
    from gevazp_compat.api.energy import energy, inflow_energy
    from gevazp_compat.api.example.decks import write_example
    from gevazp_compat.api.flows import read_flows
    from gevazp_compat.api.hindcast import hindcast
    from gevazp_compat.api.import_deck import Imported, import_deck
    from gevazp_compat.api.noise import recover_noise
    from gevazp_compat.api.run import generate, load_deck, run, with_forecast, write
    from gevazp_compat.api.scale import scale
    from gevazp_compat.api.show import show
    from gevazp_compat.api.stationarity import stationarity
    from gevazp_compat.api.validate import validate
    from gevazp_compat.api.verify import verify
    from gevazp_compat.formats.decomp.vazoes_rv import Tree, read_tree
    from gevazp_compat.formats.gevazp.probvaz import read_probabilities
    from gevazp_compat.formats.gevazp.qpast import read_past_flows
    from gevazp_compat.formats.ours.noise_file import Noise, read_noise, write_noise
    from gevazp_compat.generation.scenarios import Scenarios
    from gevazp_compat.study.notes import Note
    from gevazp_compat.study.study import Study

_HOMES = {
    "analysis.adherence.tree_tests": ("tree_tests",),
    "analysis.comparison.differences": ("Comparison", "Verification"),
    "api.batch": ("batch",),
    "api.chain": ("chain",),
    "api.check": ("check",),
    "api.compare": ("compare",),
    "api.convert": ("convert",),
    "api.energy": ("energy", "inflow_energy"),
    "api.example.decks": ("write_example",),
    "api.flows": ("read_flows",),
    "api.hindcast": ("hindcast",),
    "api.import_deck": ("Imported", "import_deck"),
    "api.noise": ("recover_noise",),
    "api.run": ("generate", "load_deck", "run", "with_forecast", "write"),
    "api.scale": ("scale",),
    "api.show": ("show",),
    "api.stationarity": ("stationarity",),
    "api.validate": ("validate",),
    "api.verify": ("verify",),
    "formats.decomp.vazoes_rv": ("Tree", "read_tree"),
    "formats.gevazp.probvaz": ("read_probabilities",),
    "formats.gevazp.qpast": ("read_past_flows",),
    "formats.ours.noise_file": ("Noise", "read_noise", "write_noise"),
    "generation.scenarios": ("Scenarios",),
    "study.notes": ("Note",),
    "study.study": ("Study",),
}

__all__ = [
    "Comparison",
    "GevazpError",
    "Imported",
    "InputError",
    "Noise",
    "Note",
    "OutputError",
    "Scenarios",
    "Study",
    "Tree",
    "Verification",
    "__version__",
    "batch",
    "chain",
    "check",
    "compare",
    "convert",
    "energy",
    "generate",
    "hindcast",
    "import_deck",
    "inflow_energy",
    "load_deck",
    "read_flows",
    "read_noise",
    "read_past_flows",
    "read_probabilities",
    "read_tree",
    "recover_noise",
    "run",
    "scale",
    "show",
    "stationarity",
    "tree_tests",
    "validate",
    "verify",
    "with_forecast",
    "write",
    "write_example",
    "write_noise",
]


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:
    # A room has the name of the function ``energy``. Python binds a subpackage to its name here
    # only when it first imports it, so that is done now, and the name is freed for the function.
    import_module(f"{__name__}.energy")
    del globals()["energy"]

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
