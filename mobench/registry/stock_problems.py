"""pymoo's own test problems, and the suites that they form."""

import functools
import importlib
import traceback
from collections.abc import Mapping
from typing import Any

import numpy as np

from mobench.errors import InputError

SUITES: dict[str, tuple[str, ...]] = {
    "zdt": ("zdt1", "zdt2", "zdt3", "zdt4", "zdt6"),
    "dtlz": tuple(f"dtlz{number}" for number in range(1, 8)),
    "wfg": tuple(f"wfg{number}" for number in range(1, 10)),
    "mw": tuple(f"mw{number}" for number in range(1, 15)),
    "ctp": tuple(f"ctp{number}" for number in range(1, 9)),
    "dascmop": tuple(f"dascmop{number}" for number in range(1, 10)),
    "c-dtlz": ("c1dtlz1", "c1dtlz3", "c2dtlz2", "c3dtlz1", "c3dtlz4"),
    "dc-dtlz": ("dc1dtlz1", "dc1dtlz3", "dc2dtlz1", "dc2dtlz3", "dc3dtlz1", "dc3dtlz3"),
}
"""Their members, by the names of `get_problem`."""

COMPILED_SUITES = ("zdt", "dtlz", "wfg")
"""Those with a module in `mobench.problems`, whose classes stand in for their members."""


@functools.cache
def stock_problems() -> dict[str, type]:
    """By the names of `get_problem`, which keeps its table in a local variable."""
    from pymoo.problems import get_problem

    try:
        get_problem("")
    except Exception as error:
        *_, (frame, _line) = traceback.walk_tb(error.__traceback__)
        return dict(frame.f_locals.get("PROBLEM", {}))
    return {}


def compiled_form(name: str) -> type | None:
    """The bundled class that stands in for the problem of that name."""
    suite = name.lower().rstrip("0123456789")
    if suite not in COMPILED_SUITES:
        return None
    return getattr(importlib.import_module(f"mobench.problems.{suite}"), name.upper(), None)


def is_compiled_form(kind: type) -> bool:
    return kind.__module__.startswith("mobench.problems.") and "stands_in_for" in vars(kind)


def usual_params(name: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """What papers give a suite's member, beyond the parameters that are given."""
    name = name.lower()
    usual: dict[str, Any] = {}
    if name in SUITES["dascmop"]:  # the eighth triplet is (0.5, 0.5, 0.5)
        usual = {"difficulty" if name < "dascmop7" else "difficulty_factors": 8}
    elif name in SUITES["wfg"]:
        n_obj = _whole(given, "n_obj", 3, least=2)
        k = _whole(given, "k", max(4, 2 * (n_obj - 1)))
        usual = {"n_obj": n_obj, "k": k, "n_var": k + _whole(given, "l", 20)}
    elif name in (*SUITES["dtlz"], *SUITES["c-dtlz"], *SUITES["dc-dtlz"]):
        n_obj = _whole(given, "n_obj", 3, least=2)
        k = 5 if name.endswith(("dtlz1", "c3dtlz4")) else 20 if name == "dtlz7" else 10
        usual = {"n_obj": n_obj, "n_var": n_obj + _whole(given, "k", k) - 1}
    return {key: value for key, value in usual.items() if key not in given}


def _whole(given: Mapping[str, Any], key: str, default: int, least: int = 1) -> int:
    value = given.get(key, default)
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{key} is {value!r}; give a whole number of at least {least}")
    return int(value)
