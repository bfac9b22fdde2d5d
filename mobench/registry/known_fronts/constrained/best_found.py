"""Fronts with no construction: the best solutions that `benchmarks.known_fronts` found."""

import functools
from importlib import resources
from typing import Any

import numpy as np
from pymoo.problems.multi import Carside, Kursawe, WeldedBeam
from pymoo.problems.multi.csi import CSI

from mobench.registry.known_fronts.constrained.definition import evaluate, same_space

# CSI is Carside with its constraints in other units.
KINDS: dict[type, str] = {
    Carside: "carside",
    CSI: "carside",
    Kursawe: "kursawe",
    WeldedBeam: "welded_beam",
}


def front(kind: type, problem: Any) -> np.ndarray | None:
    return _front(kind) if same_space(problem, kind()) else None


def solutions(kind: type) -> np.ndarray:
    """The variables of each point of the front."""
    text = (resources.files(__package__) / f"{KINDS[kind]}.csv").read_text(encoding="utf-8")
    return np.loadtxt(text.splitlines(), delimiter=",")


@functools.cache
def _front(kind: type) -> np.ndarray:
    return evaluate(kind(), solutions(kind))[0]
