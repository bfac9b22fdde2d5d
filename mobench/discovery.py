"""Finds the classes in a folder of algorithms or problems, importing as little as it can."""

import importlib
import inspect
import pkgutil
from types import ModuleType
from typing import Any


def module_names(package: ModuleType) -> dict[str, str]:
    """The package's modules, by the name that a study uses: `nam_park.py` is `nam-park`."""
    return {
        module.name.replace("_", "-"): f"{package.__name__}.{module.name}"
        for module in pkgutil.iter_modules(package.__path__)
        if not module.name.startswith("_")
    }


def own_classes(module: ModuleType, base: type) -> list[type]:
    """The public subclasses of `base` that a module, or a package's own modules, define."""
    # A package that imports on first use has its classes in `__all__` alone.
    lazy = {name: getattr(module, name, None) for name in getattr(module, "__all__", ())}
    return [
        value
        for name, value in (vars(module) | lazy).items()
        if inspect.isclass(value)
        and issubclass(value, base)
        and not name.startswith("_")
        and f"{value.__module__}.".startswith(f"{module.__name__}.")
    ]


def find_class(package: ModuleType, name: str) -> Any:
    """For a package's `__getattr__`. The file named like the class is tried first."""
    files = module_names(package) if name[:1].isupper() else {}
    likely = (name.lower(), name.lower().rstrip("0123456789"))  # ZDT1 is in zdt.py
    for file in sorted(files, key=lambda file: file.replace("-", "") not in likely):
        try:
            module = importlib.import_module(files[file])
        except (Exception, SystemExit):
            if file.replace("-", "") in likely:
                raise
            continue  # a broken file must not hide the others
        if getattr(module, name, None) in own_classes(module, object):
            return getattr(module, name)
    raise AttributeError(f"module {package.__name__!r} has no attribute {name!r}")
