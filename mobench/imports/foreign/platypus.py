"""What Platypus's `save_json` writes: a list of solutions, or an algorithm with its problem.

A bare list has no names, directions or constraints, so it is refused if a constraint value is not
0.
"""

import operator
import re
from pathlib import Path
from typing import Any

import numpy as np

from mobench.errors import InputError
from mobench.imports.blocks import Block, Column
from mobench.indicators.points import Points

_FORMAT = "Platypus's JSON"
_OPENING = re.compile(
    rb'\s*(\[\s*\{\s*"variables"\s*:|\{\s*"algorithm"\s*:\s*\{[^{}]*"nfe"[^{}]*\}\s*,\s*"problem")'
)
_MAXIMISED = {"MINIMIZE": False, "MAXIMIZE": True, -1: False, 1: True}
_TESTS = {
    "==": operator.eq,
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}


def recognises(opening: bytes) -> bool:
    return bool(_OPENING.match(opening))


def is_result(document: Any) -> bool:
    if isinstance(document, dict):
        problem = document.get("problem")
        return "result" in document and isinstance(problem, dict) and "nobjs" in problem
    first = document[0] if document else None
    return isinstance(first, dict) and {"variables", "objectives", "constraints"} <= set(first)


def read(path: Path, document: Any) -> list[Block]:
    try:
        block = _with_problem(document) if isinstance(document, dict) else _alone(path, document)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, OverflowError):
        raise InputError(
            f"{path}: this is {_FORMAT}, but a solution is not evaluated or a part is damaged; "
            "save it again with save_json(file, algorithm)"
        ) from None
    if not (finite := np.isfinite(block.values).all(axis=1)).all():
        raise InputError(
            f"{path}: solution {finite.argmin() + 1} has an objective that is not finite; remove it"
        )
    return [block]


def _alone(path: Path, solutions: list[Any]) -> Block:
    values = _part(solutions, "objectives", len(solutions[0]["objectives"]))
    if _part(solutions, "constraints", len(solutions[0]["constraints"])).any():
        raise InputError(
            f"{path}: it has constraint values, but not the problem, which says what is feasible; "
            "save it with save_json(file, algorithm), or save the feasible objectives with "
            "save_objectives(file, [s for s in algorithm.result if s.feasible])"
        )
    columns = tuple(Column(f"f{n + 1}", "objective") for n in range(values.shape[1]))
    remark = "the variables are ignored, and the file does not say if an objective is maximised"
    return Block(values, columns, _FORMAT, remarks=(remark,))


def _with_problem(document: dict[str, Any]) -> Block:
    problem, solutions = document["problem"], document["result"]
    directions, tests = problem["directions"], problem["constraints"]
    values = _part(solutions, "constraints", len(tests))
    violations = [_violated(test, its) for test, its in zip(tests, values.T, strict=True)]
    columns = (
        *(Column(f"f{n + 1}", "objective", _MAXIMISED[its]) for n, its in enumerate(directions)),
        *(Column(f"c{n + 1}", "violation") for n in range(len(tests))),
    )
    return Block(
        np.column_stack([_part(solutions, "objectives", len(directions)), *violations]),
        columns,
        _FORMAT,
        algorithm=str(document["algorithm"]["name"]) if "algorithm" in document else None,
        problem=None if problem.get("name") in (None, "Problem") else str(problem["name"]),
        remarks=("the variables are ignored",),
    )


def _part(solutions: list[Any], key: str, width: int) -> Points:
    rows = [[float(value) for value in solution[key]] for solution in solutions]
    return np.array(rows).reshape(len(rows), width)


def _violated(test: str, values: Points) -> Points:
    _, sign, bound = re.split(r"([<>=!]+)", test)
    return np.where(_TESTS[sign](values, float(bound)), 0.0, 1.0)
