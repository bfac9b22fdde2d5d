"""All that a problem or an algorithm reaches: to tell when it has changed, and to send it."""

import functools
import hashlib
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.metadata import packages_distributions, version
from pathlib import Path
from typing import Any

from mobench.execution.parcels import Parcel, pack_data
from mobench.execution.pickling import Call, dumps
from mobench.registry.freshness import has_source, is_outdated
from mobench.registry.sources import Source, deciding_sources, travelling_sources
from mobench.tracing.digests import Place, Tracer, digest
from mobench.tracing.origins import is_made_up, place_of, steady, top

IN_MEMORY = ("the problem", "the algorithm")
"""Names in a run's identity, for the code that has no file and for the data that code reads."""

# pymoo's version counts for every run. The others' would rerun all, at each routine upgrade.
_NOT_COUNTED = {"mobench", "pymoo", "numpy", "scipy", "numba", "llvmlite", "pandas", "matplotlib"}


@dataclass(frozen=True, eq=False)
class Reach:
    identity: tuple[tuple[str, str], ...]
    """A name and a digest for each thing that can decide a result."""
    sources: list[Source]
    by_value: frozenset[str]
    """Modules whose code has no file to be run from."""
    digests: dict[Place, str]
    values: bytes
    folder: str
    generators: list[Any]

    def parcel(self, value: Any) -> Parcel:
        """Raises whatever pickling raises."""
        pickled = dumps(value, self.by_value)
        flags = bool(self.generators), isinstance(value, Call)
        return Parcel(pickled, self.digests, self.values, self.folder, *flags)

    @property
    def notes(self) -> list[str]:
        return [
            f"The file of the module {name} was edited after it was imported. The study runs the "
            "code as imported; to run the edit, reload the module and make the objects again."
            for name in sorted(self.by_value)
            if is_outdated(name)
        ]


def reach(role: str, factory: type, compared: Any, folder: Path, carried: Any = None) -> Reach:
    """Trace a class, the values that count for its runs, and those that only travel with it."""
    source_backed = functools.cache(has_source)
    tracer = Tracer(source_backed, str(folder.resolve()))
    whole = tracer.digest([factory, compared])
    tracer.digest(carried)
    digests: dict[Place, str] = {}
    while waiting := [place for place in tracer.bindings if place not in digests]:
        digests |= {place: tracer.digest(tracer.bindings[place]) for place in waiting}
    modules = sorted(filter(source_backed, tracer.modules))
    extensions = _extensions(tracer.modules)
    by_value = frozenset(tracer.modules.difference(modules, extensions))
    ours = (base for base in factory.__mro__ if top(base.__module__) == "mobench")
    head = [] if factory.__module__ in by_value else [factory]
    deciding, travelling = _sources((*head, *ours, *modules))

    identity = [(source.title, source.digest) for source in deciding]
    identity += [*extensions.items(), *_versions(tracer.libraries)]
    if compared or tracer.modules or is_made_up(factory):
        data = sorted((steady(module), *rest, its) for (module, *rest), its in digests.items())
        identity.append((role, digest([whole, data])))
    sent, values = pack_data(tracer.bindings, by_value)
    return Reach(
        tuple(identity),
        [*deciding, *travelling],
        by_value,
        {place: digests[place] for place in sent},
        values,
        str(folder.resolve()),
        tracer.generators,
    )


@functools.lru_cache(maxsize=64)
def _sources(starts: tuple[object, ...]) -> tuple[list[Source], list[Source]]:
    """Many variants and instances share a class."""
    return deciding_sources(*starts), travelling_sources(*starts)


def forget_sources() -> None:
    _sources.cache_clear()


def merged(*identities: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Two files in two folders can have one name."""
    found: dict[str, set[str]] = {}
    for name, its in (pair for identity in identities for pair in identity):
        found.setdefault(name, set()).add(its)
    return {name: " ".join(sorted(digests)) for name, digests in found.items()}


def _extensions(modules: Iterable[str]) -> dict[str, str]:
    files = {name: place_of(sys.modules.get(name)) or "" for name in modules}
    return {
        name: hashlib.sha256(Path(file).read_bytes()).hexdigest()[:16]
        for name, file in files.items()
        if file.endswith(tuple(EXTENSION_SUFFIXES))
    }


def _versions(libraries: set[str]) -> list[tuple[str, str]]:
    names = sorted(libraries - _NOT_COUNTED - sys.stdlib_module_names)
    return [(name, version(its)) for name in names for its in _distributions().get(name, ())]


_distributions = functools.cache(packages_distributions)
