"""Optional dependencies, with a clear message when one is missing."""

from importlib import import_module
from typing import Any

from gevazp_compat.errors import GevazpError
from gevazp_compat.messages import msg


def require(module: str, extra: str) -> Any:
    """Import a module, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0].replace("_", "-")
        raise GevazpError(
            msg(
                "this needs {package}: run 'pip install {package}', or install the '{extra}' extra",
                package=package,
                extra=extra,
            )
        ) from None
