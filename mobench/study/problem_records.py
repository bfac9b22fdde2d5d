"""What a study keeps of a problem for scoring: its objectives, reference front and bounds."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats
from mobench.errors import InputError, unknown
from mobench.indicators.dominance import non_dominated
from mobench.registry.known_fronts import KnownFront, NoFront, known_front
from mobench.store.records import BEST_KNOWN_ENDING, ProblemRecord
from mobench.study.reference import read_reference
from mobench.study.spec import ProblemSpec, at

EXACT = "exact"
"""As a `reference_front`: computed, and not read."""


def beside(folder: Path, name: str, instance: Path | None) -> Path:
    """A file that goes with an instance, whose stem `{stem}` stands for."""
    return folder / Path(name.replace("{stem}", instance.stem) if instance else name).expanduser()


def record_of(
    spec: ProblemSpec,
    problem: Problem,
    label: str,
    folder: Path,
    file: Path | None,
    scaling: str | None,
) -> tuple[ProblemRecord, str | None]:
    numbered = [f"f{number + 1}" for number in range(problem.n_obj)]
    names = tuple(map(str, _per_objective(problem, "objectives", numbered)))
    maximised = tuple(map(bool, _per_objective(problem, "maximised", [False] * problem.n_obj)))
    signs, note, known = np.where(maximised, -1.0, 1.0), None, None
    if spec.reference_front == EXACT:
        reference = None
    elif spec.reference_front is None:
        known, note = _known_front(problem, label, scaling)
        reference = known.points if known else None
    else:
        with at("reference_front"):
            reference = (
                read_reference(beside(folder, spec.reference_front, file), names, maximised) * signs
            )
    with at("bounds"):
        bounds = None if spec.bounds is None else np.sort(_bounds(spec.bounds, names) * signs, 0)
    record = ProblemRecord(label, names, maximised, _non_dominated(reference), bounds)
    if known and record.reference is not None:
        record = replace(
            record, reference_origin=known.origin, first_reference=_non_dominated(known.first)
        )
    elif (spec.reference_front or "").endswith(BEST_KNOWN_ENDING):
        record = replace(record, reference_origin="best known")
    if spec.budget is not None:
        record = replace(
            record, budget=str(spec.budget.built()), evaluations=spec.budget.evaluations
        )
    return record, note


def _per_objective(problem: Problem, attribute: str, default: list[Any]) -> Any:
    values = getattr(problem, attribute, None)
    if not isinstance(values, list | tuple | np.ndarray):
        return default
    if len(values) != problem.n_obj:
        raise InputError(
            f"{problem.name()}.{attribute} needs {problem.n_obj} values, as n_obj says"
        )
    return values


def _known_front(
    problem: Problem, label: str, scaling: str | None
) -> tuple[KnownFront | None, str | None]:
    try:
        # The front for "all" is kept for a later change of rule, except where it takes gigabytes.
        return known_front(problem, first=scaling == "all" or problem.n_obj <= 8), None
    except NoFront as error:
        return None, f"{label} has no known front: {error}."
    except Exception as error:
        return (
            None,
            f"The known front of {label} could not be had ({type(error).__name__}: {error}).",
        )


def _non_dominated(points: Floats | None) -> Floats | None:
    if points is None or not len(points := points[np.isfinite(points).all(axis=1)]):
        return None
    return non_dominated(points)


def _bounds(bounds: Mapping[str, list[float]], objectives: tuple[str, ...]) -> Floats:
    for name, (least, greatest) in bounds.items():
        if name not in objectives:
            raise InputError(unknown("objective", name, objectives))
        if least >= greatest:
            raise InputError(f"{name} is [{least:g}, {greatest:g}]; the first must be the less")
    for name in objectives:
        if name not in bounds:
            raise InputError(f"{name} is missing; give bounds for every objective")
    return np.array([bounds[name] for name in objectives], dtype=float).T
