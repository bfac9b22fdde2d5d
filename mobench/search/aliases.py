"""Modules that were once here. Copies of the released algorithm files still import them."""

import importlib
import importlib.util
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "mobench.search.annealer": "mobench.annealing.annealer",
    "mobench.search.arrays": "mobench.compiling.arrays",
    "mobench.search.clustering": "mobench.annealing",
    "mobench.search.compilation": "mobench.compiling.compilation",
    "mobench.search.genetic": "mobench.evolution",
    "mobench.search.interpreted": "mobench.annealing.interpreted",
    "mobench.search.kernels": "mobench.modelling",
    "mobench.search.rules": "mobench.annealing",
    "mobench.search.shelf": "mobench.annealing",
    "mobench.search.walkers": "mobench.annealing.walkers",
}


class _Finder(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return importlib.util.spec_from_loader(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


def install() -> None:
    sys.meta_path.append(_Finder())
