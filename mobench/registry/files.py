"""Imports the code that a study names, as it is on the disk now."""

import hashlib
import importlib
import linecache
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType

from mobench.text_files import read_bytes
from mobench.tracing.origins import PLUGIN_PREFIX, is_installed, top

_RELATIVE_IMPORT = re.compile(r"^\s*from\s+\.[\w. ]*\bimport\b", re.MULTILINE)


class TextLoader(SourceFileLoader):
    """Keeps the text that it ran. Python's own cache misses a quick edit of the same length."""

    text = ""

    def exec_module(self, module: ModuleType) -> None:
        self.text = decode_source(Path(self.path).read_bytes())
        _execute_repeatably(self.text, module)


class _Imports(MetaPathFinder):
    """The user's modules that mobench has imported. Each study imports them anew."""

    def __init__(self) -> None:
        self.roots: list[str] = []
        self.files: dict[Path, ModuleType] = {}
        self.hidden: dict[str, ModuleType] = {}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        others = (finder for finder in sys.meta_path if finder is not self)
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        plain = spec and type(spec.loader) is SourceFileLoader and top(name) != "mobench"
        if spec and spec.origin and plain and not is_installed(spec.origin):
            spec.loader = TextLoader(name, spec.origin)
        return spec

    def forget(self, within: Iterable[str] = ("",)) -> None:
        for name, module in list(sys.modules.items()):
            loader = getattr(module, "__dict__", {}).get("__loader__")
            if isinstance(loader, TextLoader) and loader.path.startswith(tuple(within)):
                del sys.modules[name]
                _unbind(name, module)
        self.files.clear()
        importlib.invalidate_caches()

    def move_to(self, roots: list[str]) -> None:
        """Only the latest plug-in's folders are on the path, so that each may have a `lib.py`."""
        if roots != self.roots:
            self.forget(self.roots)
            sys.path[:] = [entry for entry in sys.path if not any(entry is r for r in self.roots)]
            self.roots = roots
            sys.path += roots


_imports = _Imports()


def _unbind(name: str, module: ModuleType) -> None:
    """Or `from package import module` would still find it."""
    package, _, last = name.rpartition(".")
    names = getattr(sys.modules.get(package), "__dict__", {})
    if names.get(last) is module and not isinstance(names.get("__loader__"), TextLoader):
        del names[last]


@contextmanager
def fresh_imports() -> Iterator[None]:
    """Within this, each file is run once. An inner use changes nothing."""
    if _imports in sys.meta_path:
        yield
        return
    _imports.forget()
    sys.meta_path.insert(0, _imports)
    try:
        yield
    finally:
        sys.meta_path.remove(_imports)
        for name, module in _imports.hidden.items():
            sys.modules[name] = module
            package, _, last = name.rpartition(".")
            if package in sys.modules:
                setattr(sys.modules[package], last, module)
        _imports.hidden.clear()


def import_again(modules: Iterable[str]) -> None:
    """Have these read from the disk. The user's own come back when `fresh_imports` ends."""
    _imports.forget()
    for name in modules:
        if name in sys.modules:
            _imports.hidden.setdefault(name, sys.modules.pop(name))


def import_file(path: Path, folder: Path | None = None) -> ModuleType:
    """Run the file as a module that is named after its content, so that an edit always counts.

    It can import what lies beside it, its own package, and what lies in the study's `folder`.
    """
    text = decode_source(read_bytes(path))
    path = path.resolve()
    root = next(parent for parent in path.parents if not (parent / "__init__.py").exists())
    above = [folder.resolve()] if folder and path.is_relative_to(folder.resolve()) else []
    with fresh_imports():
        _imports.move_to(list(dict.fromkeys(map(str, [path.parent, root, *above]))))
        if _RELATIVE_IMPORT.search(text):
            root = root if root != path.parent or not above else above[0]
            parts = path.relative_to(root).with_suffix("").parts
            return importlib.import_module(".".join(parts).removesuffix(".__init__"))
        if path not in _imports.files:
            _imports.files[path] = _run(path, text)
        return _imports.files[path]


def _run(path: Path, text: str) -> ModuleType:
    digest = hashlib.sha256(text.encode()).hexdigest()[:12]
    module = ModuleType(PLUGIN_PREFIX + re.sub(r"\W", "_", path.stem) + "_" + digest)
    module.__file__ = str(path)
    vars(module)["__source__"] = text
    sys.modules[module.__name__] = module
    _execute_repeatably(text, module)
    return module


def _execute_repeatably(text: str, module: ModuleType) -> None:
    """A generator that the module makes with no seed must not look like a change."""
    from mobench.search.seeding import seeded

    with seeded(0, globals_too=False):
        execute(text, module)


def execute(text: str, module: ModuleType) -> None:
    """Run source text in a module. Tracebacks show this text, whatever is on the disk."""
    file = str(module.__file__)
    linecache.cache[file] = (len(text), None, text.splitlines(keepends=True), file)
    exec(compile(text, file, "exec", dont_inherit=True), vars(module))
