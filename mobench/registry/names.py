"""What a name in a study stands for: a bundled class, an installed one, or one in a file."""

import importlib
import inspect
import pkgutil
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from mobench.discovery import module_names, own_classes
from mobench.errors import InputError, unknown
from mobench.registry.files import fresh_imports, import_again, import_file
from mobench.registry.freshness import is_outdated
from mobench.registry.sources import travelling_sources
from mobench.registry.stock_problems import COMPILED_SUITES
from mobench.tracing.origins import is_library


@dataclass(frozen=True)
class Kind:
    word: str
    package: str
    """Also the name of the group of entry points."""
    base: str
    unnamed: tuple[str, ...] = ()
    """Bundled modules that are not one class under the module's name."""
    guest: str = ""
    """What a problem's folder may hold of this kind: `x/guest/` is named `x-guest`."""

    def names(self) -> dict[str, str]:
        """Each name, with its `module` or `module:Class`. No entry point hides a bundled name."""
        installed = {point.name: point.value for point in entry_points(group=self.package)}
        bundled = self._bundled()
        return bundled | {name: installed[name] for name in sorted(installed.keys() - bundled)}

    def _bundled(self) -> dict[str, str]:
        modules = module_names(importlib.import_module(self.package))
        bundled = {name: module for name, module in modules.items() if name not in self.unnamed}
        return bundled | (_guests(self.guest) if self.guest else {})

    def target(self, name: str) -> str | None:
        """A bundled name may be written in capitals, and with or without hyphens: `NSGA-2`."""
        if bundled := self._bundled().get(name):  # without reading every installed package's files
            return bundled
        names = self.names()
        alike = (target for known, target in names.items() if _plain(known) == _plain(name))
        return names.get(name) or next(alike, None)

    def find(self, name: str, folder: Path) -> type:
        """The class. A file is looked for relative to `folder`."""
        with fresh_imports():
            found = self._find(name, folder)
            modules = [s.module for s in travelling_sources(found) if not is_library(s.module)]
            if any(map(is_outdated, modules)):  # the user imported it, and then edited it
                import_again(modules)
                found = self._find(name, folder)
        return found

    def check(self, given: object) -> type:
        """The class of a class or an instance that was given in place of a name."""
        base = pkgutil.resolve_name(self.base)
        found = given if isinstance(given, type) else type(given)
        if not issubclass(found, base):
            raise InputError(
                f"{getattr(given, '__name__', None) or repr(given):.60} is no {self.word}; "
                f"give a name, or a subclass of pymoo's {base.__name__} or an instance of one"
            )
        return found

    def _find(self, name: str, folder: Path) -> type:
        file, _, attribute = name.rpartition(":")
        if name.endswith(".py"):
            file, attribute = name, ""
        with _loading(name):
            if file.endswith(".py"):
                return self._class_in(import_file(folder / file, folder), attribute, file)
            target = self.target(name)
            if target is None and "." not in name and ":" not in name:
                raise InputError(unknown(self.word, name, self.names()))
            module, attribute = _import(target or name, dotted=target is None)
            return self._class_in(module, attribute, module.__name__)

    def _class_in(self, module: ModuleType, attribute: str, place: str) -> type:
        base = pkgutil.resolve_name(self.base)
        classes = {found.__name__: found for found in own_classes(module, base)}
        if not attribute:
            last = [one for one in classes.values() if _is_leaf(one, list(classes.values()))]
            if len(last) != 1:
                raise InputError(
                    f"{place} defines {len(last)} {self.word}s; "
                    f"keep one to a file, or name one as {place}:Class"
                )
            return last[0]
        found = getattr(module, attribute, None)
        if found is None:
            raise InputError(f"{place} has an {unknown('class', attribute, classes)}")
        if not (inspect.isclass(found) and issubclass(found, base)):
            raise InputError(f"{attribute} in {place} is not a subclass of pymoo's {base.__name__}")
        return found


ALGORITHMS = Kind(
    "algorithm", "mobench.algorithms", "pymoo.core.algorithm:Algorithm", guest="specialist"
)
PROBLEMS = Kind("problem", "mobench.problems", "pymoo.core.problem:Problem", COMPILED_SUITES)


def function_in_file(name: str, folder: Path) -> Any:
    """What `file.py:function` names."""
    file, _, attribute = name.rpartition(":")
    with _loading(name):
        names = vars(import_file(folder / file, folder))
    if not callable(names.get(attribute)):
        functions = [key for key, value in names.items() if inspect.isfunction(value)]
        raise InputError(f"{file} has an {unknown('function', attribute, functions)}")
    return names[attribute]


def _guests(word: str) -> dict[str, str]:
    """Found without importing any problem."""
    roots = importlib.import_module(PROBLEMS.package).__path__
    files = (file for root in roots for file in Path(root).glob(f"*/{word}/__init__.py"))
    hosts = sorted(file.parents[1].name for file in files)
    return {
        f"{host.replace('_', '-')}-{word}": f"{PROBLEMS.package}.{host}.{word}" for host in hosts
    }


def _plain(name: str) -> str:
    return name.lower().replace("-", "").replace("_", "")


def _is_leaf(one: type, classes: list[type]) -> bool:
    return not any(other is not one and issubclass(other, one) for other in classes)


def _import(target: str, dotted: bool) -> tuple[ModuleType, str]:
    module, _, attribute = target.partition(":")
    if dotted and not attribute:
        module, _, attribute = target.rpartition(".")
    return importlib.import_module(module.strip()), attribute.strip()


@contextmanager
def _loading(name: str) -> Iterator[None]:
    """Other people's code runs at import, and may do anything, including exit."""
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{name} cannot be loaded: {describe(error)}") from error


def describe(error: BaseException) -> str:
    """The error in one line, with its place unless that is in mobench's or Python's own import."""
    frames: list[Any] = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if "importlib" not in frame.filename
        and Path(frame.filename).parent != Path(__file__).parent
    ]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{'' if isinstance(error, SyntaxError) else place}"
