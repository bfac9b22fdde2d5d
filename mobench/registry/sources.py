"""The source files that a class consists of: to tell when it has changed, and to send it."""

import ast
import functools
import hashlib
import importlib.util
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

from mobench.search.aliases import MOVED
from mobench.tracing.origins import PLUGIN_PREFIX, is_installed, is_library, top

_BUNDLED = ("mobench.algorithms.", "mobench.problems.")
_WORDING_AND_INPUT = {
    "commands",
    "discovery",
    "errors",
    "formats",
    "output",
    "tables",
    "text_files",
}


@dataclass(frozen=True)
class Source:
    module: str
    file: str
    text: str

    @property
    def is_package(self) -> bool:
        return Path(self.file).name == "__init__.py" and not self.module.startswith(PLUGIN_PREFIX)

    @property
    def title(self) -> str:
        return Path(self.file).name if self.module.startswith(PLUGIN_PREFIX) else self.module

    @property
    def is_framework(self) -> bool:
        return top(self.module) == "mobench" and not self.module.startswith(_BUNDLED)

    @property
    def digest(self) -> str:
        """Of the code alone: comments, docstrings and layout make no difference."""
        return _parsed(self.text)[0]


def deciding_sources(*starts: object) -> list[Source]:
    """All that can decide a result. An instance's reader cannot: its content is compared.

    A start is a class, a function or the name of a module.
    """
    return _walk(starts, _can_decide, with_packages=False)


def travelling_sources(*starts: object) -> list[Source]:
    """All that a worker needs beyond the framework and the libraries."""
    return _walk(starts, lambda source: not source.is_framework, with_packages=True)


def source_of(module: str) -> Source | None:
    """None for what is not a module, or has no Python source."""
    loaded = sys.modules.get(module)
    if module.startswith(PLUGIN_PREFIX) and loaded:
        return Source(module, str(loaded.__file__), vars(loaded)["__source__"])
    spec = _spec_of(module)
    if spec and spec.origin is None and spec.submodule_search_locations:  # no __init__.py
        return Source(module, str(Path(spec.submodule_search_locations[0], "__init__.py")), "")
    if not spec or not spec.origin or not spec.origin.endswith(".py"):
        return None
    try:
        text = importlib.util.decode_source(Path(spec.origin).read_bytes())
    except OSError:
        return None
    return Source(module, spec.origin, text)


def _spec_of(module: str) -> ModuleSpec | None:
    try:
        return None if module == "__main__" else importlib.util.find_spec(module)
    except (ImportError, ValueError, AttributeError):
        return None


def _can_decide(source: Source) -> bool:
    if top(source.module) != "mobench":
        return True
    reexports = source.is_package and not _parsed(source.text)[2]
    return not reexports and not _WORDING_AND_INPUT & set(source.module.split("."))


def _walk(
    starts: Iterable[object], wanted: Callable[[Source], bool], with_packages: bool
) -> list[Source]:
    """Follow imports within mobench, within a start's package, and to all that is not installed."""
    waiting = [module for start in starts for module in _modules_of(start)]
    heads = {top(str(start.__module__)) for start in starts if not isinstance(start, str)}
    own = {"mobench", *heads} - {"pymoo"} - sys.stdlib_module_names
    found: dict[str, Source | None] = {}
    while waiting:
        name = waiting.pop()
        if name in found or not (top(name) in own or _is_users(top(name))):
            continue
        source = found[name] = source_of(name)
        if source is not None and not wanted(source):
            found[name] = None
        elif source is not None:
            waiting += _imported(source)
            if "." in name and (with_packages or top(name) != "mobench"):
                waiting.append(name.rpartition(".")[0])
    return [source for _, source in sorted(found.items()) if source is not None]


def _modules_of(start: object) -> list[str]:
    if isinstance(start, str):
        return [start]
    return [base.__module__ for base in getattr(start, "__mro__", [start])]


def _is_users(name: str) -> bool:
    if name in sys.modules:
        return not is_library(name)
    spec = _spec_of(name)
    place = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), None))
    return bool(place and Path(place).exists() and not is_installed(place))


def _imported(source: Source) -> Iterator[str]:
    """Every module that an import may mean. Names that are no modules are dropped later."""
    package = source.module if source.is_package else source.module.rpartition(".")[0]
    for module, name in _parsed(source.text)[1]:
        if module.startswith(".") and not package:
            continue
        try:
            module = importlib.util.resolve_name(module, package)
        except ImportError:
            continue
        yield (module := MOVED.get(module, module))
        loaded = sys.modules.get(module)
        if name and (loaded is None or hasattr(loaded, "__path__")):
            yield f"{module}.{name}"
        if name and top(module) == "mobench" and hasattr(loaded, "__path__"):
            value = getattr(loaded, name, None)
            home = "__name__" if isinstance(value, ModuleType) else "__module__"
            yield getattr(value, home, None) or module


@functools.cache
def _parsed(text: str) -> tuple[str, list[tuple[str, str]], bool]:
    """A digest of the code, its imports as (module, name), and whether it defines a class."""
    try:
        tree = ast.parse(text)
    except SyntaxError:  # in a file that is only imported on demand
        return hashlib.sha256(text.encode()).hexdigest()[:16], [], False
    imports = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += [(alias.name, "") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imports += [("." * node.level + (node.module or ""), a.name) for a in node.names]
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = [line for line in body if not _is_docstring(line)]
    digest = hashlib.sha256(_outline(tree).encode()).hexdigest()[:16]
    return digest, imports, any(isinstance(node, ast.ClassDef) for node in tree.body)


def _is_docstring(line: ast.AST) -> bool:
    return isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)


def _outline(node: object) -> str:
    """As `ast.dump`, whose text changes with Python's version as empty fields come and go."""
    if isinstance(node, list):
        return f"[{','.join(map(_outline, node))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = (
        f"{name}={_outline(value)}"
        for name, value in ast.iter_fields(node)
        if value is not None and value != []
    )
    return f"{type(node).__name__}({','.join(fields)})"
