"""A run as it travels to a worker, and its outcome as it travels back."""

import functools
import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.execution.parcels import Parcel
from mobench.registry.sources import Source
from mobench.search.budget import Budget
from mobench.store.records import Extent, Survivors


@functools.cache
def text_key(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@dataclass(frozen=True, eq=False)
class Code:
    """The code of a task: sent whole where it may be missing, and otherwise checked."""

    sent: Mapping[str, Source]
    expected: Mapping[str, str]
    """Digests of the framework's modules."""
    texts: Mapping[str, str]
    """The same digests by `text_key`, which spare a worker with the same files the parsing."""
    pymoo: str
    key: str

    @classmethod
    def of(cls, sources: Iterable[Source], pymoo: str) -> Self:
        ordered = sorted(set(sources), key=lambda source: source.module)
        framework = [source for source in ordered if source.is_framework]
        return cls(
            sent={source.module: source for source in ordered if not source.is_framework},
            expected={source.module: source.digest for source in framework},
            texts={text_key(source.text): source.digest for source in framework},
            pymoo=pymoo,
            key=hashlib.sha256(repr([(s.module, s.digest) for s in ordered]).encode()).hexdigest(),
        )


@dataclass(frozen=True, eq=False)
class Task:
    problem: Parcel
    """Each run opens a copy of its own."""
    algorithm: Parcel | None
    """A recipe; none for a baseline."""
    budget: Budget
    seed: int
    code: Code
    timeout: float | None = None
    action: str = "mobench.execution.perform:perform"
    """The function that the worker calls with this task."""
    front_size: int | None = None
    """The most points to send back of any front. It has no effect on the search."""


@dataclass(frozen=True, eq=False)
class Outcome:
    front: Floats = field(default_factory=lambda: np.empty((0, 0)))
    solutions: tuple[str, ...] = ()
    evaluations: int = 0
    seconds: float = 0.0
    checkpoints: tuple[tuple[int, float, Floats], ...] = ()
    provenance: Mapping[str, Any] = field(default_factory=dict)
    error: str | None = None
    population: Survivors | None = None
    extent: Extent = field(default_factory=Extent)
    violation: float = 0.0
    """The least constraint violation, if nothing was feasible."""
