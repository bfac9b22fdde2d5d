"""Makes the code that came with a task the code that a worker imports."""

import os
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.metadata import version
from multiprocessing.reduction import ForkingPickler
from pathlib import Path
from types import ModuleType

from mobench.execution.pickling import for_child_processes
from mobench.execution.remains import SCRATCH
from mobench.execution.tasks import Code, text_key
from mobench.registry.files import execute
from mobench.registry.sources import Source, source_of
from mobench.search.seeding import importing
from mobench.tracing.origins import top


class OtherCode(RuntimeError):
    """The worker would not compute what the study's own machine would."""


class Delivery(MetaPathFinder, Loader):
    """Sent source comes before any on the disk, so an edit cannot reach a study in mid-run."""

    def __init__(self) -> None:
        self.sources: dict[str, Source] = {}
        self.accepted: set[str] = set()
        sys.meta_path.insert(0, self)
        ForkingPickler.reducer_override = for_child_processes  # type: ignore[attr-defined, method-assign, unused-ignore]

    def accept(self, code: Code) -> None:
        if code.key in self.accepted:
            return
        if version("pymoo") != code.pymoo:
            raise OtherCode(f"the worker has pymoo {version('pymoo')}; install {code.pymoo} there")
        for module, digest in code.expected.items():
            source = source_of(module)
            if source is None or (code.texts.get(text_key(source.text)) or source.digest) != digest:
                raise OtherCode(f"the worker has another {module}; install the same mobench there")
        self.sources.update(code.sent)
        if folder := os.environ.get(SCRATCH):
            for source in code.sent.values():
                _leave_for_children(source, Path(folder))
        self.accepted.add(code.key)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        source = self.sources.get(name)
        if source is None:
            return None
        file = _file_here(source, path)
        spec = ModuleSpec(name, self, origin=file, is_package=source.is_package)
        spec.has_location = True
        if source.is_package:
            spec.submodule_search_locations = [str(Path(file).parent)]
        return spec

    def exec_module(self, module: ModuleType) -> None:
        with importing(module):
            execute(self.sources[module.__name__].text, module)


def _file_here(source: Source, path: Sequence[str] | None) -> str:
    """For the data files and extensions that lie beside it. Another machine may have its own."""
    if Path(source.file).parent.exists():
        return source.file
    places = [place for place in path or sys.path if place != os.environ.get(SCRATCH)]
    installed = PathFinder.find_spec(source.module, places)
    return (installed and installed.origin) or source.file


def _leave_for_children(source: Source, folder: Path) -> None:
    """A process that a run spawns has no delivery, and looks along its path."""
    if top(source.module) == "mobench":
        return
    path = folder.joinpath(*source.module.split("."), *["__init__"] * source.is_package)
    path.parent.mkdir(parents=True, exist_ok=True)
    stub = f"__file__ = {source.file!a}\nexec(compile({source.text!a}, __file__, 'exec'))\n"
    path.with_suffix(".py").write_text(stub)
