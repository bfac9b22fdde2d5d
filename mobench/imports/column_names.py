"""What a column's name says of it."""

import re
from collections.abc import Sequence

from mobench.tables import plain

_KINDS = {
    "algorithm": "algorithm|algorithmname|algo|alg|method|solver|optimiser|optimizer",
    "problem": "problem|problemname|instance|instancename|dataset",
    "run": "run(id|number)?|execution(id)?|set|rep|repetition|replicate|repeat|replication",
    "seed": "seed|randomseed|randomstate",
    "trial": "trial|trialid|trialnumber",
    "indicator name": "indicator|indicatorname|metric|metricname",
    "indicator value": "indicatorvalue|metricvalue",
    "direction": "maximize|maximise",
    "ignored": "solution|schedule|status|proven|evaluations",
    "seconds": "seconds",
    "index": r"index|idx|id|pointid|solutionid|level\d+|unnamed\d+",
    "total violation": "(total)?cv0?|(total|overall)?(constraints?|constr)?violations?",
    "inequality": r"g\d*|(cv|violation)\d+",
    "feasible": "feasible|isfeasible|feas|feasibility",
    "infeasible": "infeasible|isinfeasible",
    "constraint": r"(constraints?|constr|cons?)\d*|h\d+",
    "variable": r"(x|var|variable|dv)\d+|params?.+",
    "numbered": r"(f|obj|objective|values)?\d+",
    "counter": "gen|generation|ngen|iter|iteration|step|neval|nevals|nfe|rank|crowding(distance)?",
}
_PATTERNS = {kind: re.compile(pattern) for kind, pattern in _KINDS.items()}
_OPTUNA_VALUE = re.compile(r"values?(_.+)?")
_OPTUNA_KINDS = {
    "number": "index",
    "state": "state",
    "params_": "variable",
    "system_attrs_constraints": "inequality",
}


def kind_of(name: str | None) -> str:
    """`free` if the name says nothing."""
    if not name:
        return "free" if name is None else "index"
    word = plain(name).replace(" ", "")
    kind = next((kind for kind, its in _PATTERNS.items() if its.fullmatch(word)), "free")
    # `params` alone, or `parameters`, is a model's size, and `g` may be anything.
    if (word.startswith("param") and not re.match(r"params?_", name)) or name == "g":
        return "free"
    return "free" if kind == "numbered" and word.isdigit() and not name.isdigit() else kind


def kinds_of(names: Sequence[str | None]) -> list[str]:
    if not is_optuna(names):
        return [kind_of(name) for name in names]
    kinds = [_optuna_kind(name or "") for name in names]
    if "system_attrs_constraints" in names:  # the sampler's copy of the user's attribute
        return ["ignored" if kind == "constraint" else kind for kind in kinds]
    return kinds


def is_optuna(names: Sequence[str | None]) -> bool:
    values = any(_OPTUNA_VALUE.fullmatch(name or "") for name in names)
    return values and ("state" in names or ("number" in names and "values_0" in names))


def _optuna_kind(name: str) -> str:
    if _OPTUNA_VALUE.fullmatch(name):
        return "numbered" if kind_of(name) == "numbered" else "objective"
    for start, kind in _OPTUNA_KINDS.items():
        if name.startswith(start):
            return kind
    kind = kind_of(name.removeprefix("user_attrs_"))
    kept: tuple[str, ...] = ("total violation", "feasible", "constraint")
    kept += ("algorithm", "problem", "run", "seed", "index") * (not name.startswith("user_attrs_"))
    return kind if kind in kept else "ignored"


def number_in(name: str) -> int:
    return int(re.findall(r"\d{1,15}", name)[-1])


def are_positional(names: Sequence[str] | None) -> bool:
    """Whether these only count the objectives, as f1, f2 or values_0, values_1 do."""
    return names is None or all(kind_of(name) == "numbered" for name in names)


def key_of(name: str) -> str:
    """What two files' names for one objective share."""
    return plain(re.sub(r"^values?_(?=\D)", "", name))
