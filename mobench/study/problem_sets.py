"""Turns one entry of `[[problems]]` that is a suite, or has a grid, into one for each problem."""

from collections.abc import Iterator
from typing import Any

from mobench.registry.names import PROBLEMS
from mobench.registry.stock_problems import SUITES, usual_params
from mobench.study.grids import variants
from mobench.study.spec import ProblemSpec


def members(spec: ProblemSpec) -> Iterator[tuple[ProblemSpec, tuple[str, ...]]]:
    """Each with the settings that tell its label from the others'."""
    suite = _suite(spec.name)
    for name in suite or [spec.name]:
        for params, settings in variants(spec.params, spec.grid):
            changes: dict[str, Any] = {"name": name, "params": params}
            if suite:
                changes["params"] = usual_params(name, params) | params
                changes["label"] = _member_label(spec.label, name)
            if spec.reference_front:
                changes["reference_front"] = _filled(spec.reference_front, name, changes["params"])
            yield spec.model_copy(update=changes), settings


def _suite(name: Any) -> tuple[str, ...]:
    """A problem of that name, such as a plug-in, comes first."""
    if not isinstance(name, str) or name.lower() not in SUITES or PROBLEMS.target(name):
        return ()
    return SUITES[name.lower()]


def _member_label(label: str | None, name: str) -> str:
    if label is None:
        return name
    filled = _filled(label, name, {})
    return filled if filled != label else f"{label} {name}"


def _filled(text: str, name: Any, params: dict[str, Any]) -> str:
    names = {"name": name, "NAME": name.upper()} if isinstance(name, str) else {}
    for key, value in (params | names).items():
        text = text.replace(f"{{{key}}}", str(value))
    return text
