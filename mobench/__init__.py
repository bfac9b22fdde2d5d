"""Comparative benchmarking of multi-objective optimisers, on pymoo."""

import pkgutil
from typing import TYPE_CHECKING, Any

from mobench.errors import InputError

if TYPE_CHECKING:
    from mobench.study.loading import load
    from mobench.study.study import Study

__all__ = ["InputError", "Study", "load"]

_LAZY = {"Study": "mobench.study.study", "load": "mobench.study.loading"}

# Lets Python, started in a checkout, find the installed algorithms, problems and studies.
__path__ = pkgutil.extend_path(__path__, __name__)


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts without numba and pymoo."""
    if name in _LAZY:
        return pkgutil.resolve_name(f"{_LAZY[name]}:{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
