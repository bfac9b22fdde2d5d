"""What is recorded about a run besides its result."""

import functools
import inspect
import json
import platform
import traceback
from collections.abc import Mapping
from importlib.metadata import version
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual

from mobench.execution.descriptions import describe
from mobench.execution.tasks import Outcome
from mobench.search.parameters import inherited_defaults, parameter_defaults

_LIBRARIES = ("mobench", "pymoo", "numba", "numpy", "scipy")


@functools.cache
def environment() -> dict[str, str]:
    versions = {name: version(name) for name in _LIBRARIES}
    return {"platform": platform.platform(), "python": platform.python_version(), **versions}


def failure(
    error: BaseException,
    evaluations: int = 0,
    seconds: float = 0.0,
    facts: Mapping[str, Any] | None = None,
) -> Outcome:
    trace = _storable("".join(traceback.format_exception(error)))
    return Outcome(
        error=_storable(f"{type(error).__name__}: {error}"),
        evaluations=evaluations,
        seconds=seconds,
        provenance={**(facts or environment()), "traceback": trace},
    )


def _storable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def resolved_parameters(algorithm: Any, given: Mapping[str, Any] | None) -> str:
    """As JSON: the parameters of the class, with the values that the algorithm ended up using.

    `given` is None for an algorithm that came built. What it keeps no record of is then left out.
    """
    values = dict(given or {})
    if algorithm is not None:
        unseen = {} if given is None else _plain_defaults(algorithm.__class__) | values
        parts = (getattr(algorithm, name, None) for name in ("initialization", "mating"))
        holders = (algorithm, *parts)
        for name in _own_parameters(algorithm.__class__):
            held = [getattr(holder, name) for holder in holders if hasattr(holder, name)]
            if held or name in unseen:
                values[name] = next((one for one in held if one is not None), unseen.get(name))
        values |= dict.fromkeys(getattr(algorithm, "_unused_parameters", ()))
    return json.dumps({name: _plain(value) for name, value in values.items()})


def _plain_defaults(factory: type) -> dict[str, Any]:
    """An operator that the algorithm does not hold is not in use, whatever a signature says."""
    return {
        name: default
        for name, default in parameter_defaults(factory).items()
        if default is not inspect.Parameter.empty and not hasattr(default, "do")
    }


@functools.cache
def _own_parameters(factory: type) -> dict[str, Any]:
    common = inherited_defaults(Algorithm)
    return {
        name: value for name, value in inherited_defaults(factory).items() if name not in common
    }


def _plain(value: Any) -> Any:
    if isinstance(value, Individual):
        return _plain(value.X)
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, bool | int | float | str | None):
        return value
    return describe(value)
