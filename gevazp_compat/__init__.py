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
    from gevazp_compat.analysis.comparison.differences import Comparison
    from gevazp_compat.analysis.comparison.verify import Verification
    from gevazp_compat.analysis.stationarity.level_tests import stationarity
    from gevazp_compat.api.batch import batch
    from gevazp_compat.api.chain import chain
    from gevazp_compat.api.compare import compare
    from gevazp_compat.api.convert import convert
    from gevazp_compat.api.energy import energy
    from gevazp_compat.api.example.decks import write_example
    from gevazp_compat.api.hindcast import hindcast
    from gevazp_compat.api.import_deck import Imported, import_deck
    from gevazp_compat.api.run import generate, load_deck, write
    from gevazp_compat.api.scale import scale
    from gevazp_compat.api.validate import validate
    from gevazp_compat.api.verify import verify
    from gevazp_compat.forecasts.weekly import with_forecast
    from gevazp_compat.formats.decomp.vazoes_rv import Tree, read_tree
    from gevazp_compat.formats.gevazp.probvaz import read_probabilities
    from gevazp_compat.formats.gevazp.qpast import read_past_flows
    from gevazp_compat.formats.ours.noise_file import Noise, read_noise, write_noise
    from gevazp_compat.generation.scenarios import Scenarios
    from gevazp_compat.recovery.flow_files import read_flows
    from gevazp_compat.recovery.noise import recover_noise
    from gevazp_compat.study.study import Study

_HOMES = {
    "api.hindcast": ("hindcast",),
    "api.energy": ("energy",),
    "api.scale": ("scale",),
    "api.import_deck": ("Imported", "import_deck"),
    "analysis.comparison.differences": ("Comparison",),
    "analysis.adherence.tree_tests": ("tree_tests",),
    "api.validate": ("validate",),
    "analysis.stationarity.level_tests": ("stationarity",),
    "api.run": ("generate", "load_deck", "write"),
    "analysis.comparison.verify": ("Verification",),
    "api.verify": ("verify",),
    "api.batch": ("batch",),
    "api.chain": ("chain",),
    "api.compare": ("compare",),
    "api.convert": ("convert",),
    "api.example.decks": ("write_example",),
    "formats.noise_file": ("Noise", "read_noise", "write_noise"),
    "formats.probvaz": ("read_probabilities",),
    "formats.qpast": ("read_past_flows",),
    "formats.vazoes_rv": ("Tree", "read_tree"),
    "recovery.flow_files": ("read_flows",),
    "study.forecast": ("with_forecast",),
    "recovery.noise": ("recover_noise",),
    "generation.scenarios": ("Scenarios",),
    "study.study": ("Study",),
}

__all__ = [
    "Comparison",
    "GevazpError",
    "Imported",
    "InputError",
    "Noise",
    "OutputError",
    "Scenarios",
    "Study",
    "Tree",
    "Verification",
    "__version__",
    "batch",
    "chain",
    "compare",
    "convert",
    "energy",
    "generate",
    "hindcast",
    "import_deck",
    "load_deck",
    "read_flows",
    "read_noise",
    "read_past_flows",
    "read_probabilities",
    "read_tree",
    "recover_noise",
    "scale",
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

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
