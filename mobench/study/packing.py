"""Tells a problem from its earlier selves, and gets it ready for the workers."""

import inspect
from collections.abc import Mapping
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from pymoo.core.problem import Problem

from mobench.errors import InputError
from mobench.execution.parcels import Parcel
from mobench.execution.pickling import Call
from mobench.registry.stock_problems import is_compiled_form
from mobench.search.parameters import parameter_defaults
from mobench.study.identity import is_plain, is_portable, lasting_fingerprint
from mobench.study.reach import IN_MEMORY, Reach, reach
from mobench.tracing.digests import digest
from mobench.tracing.origins import is_library
from mobench.tracing.states import problem_state


class Packed(NamedTuple):
    content: str
    reach: Reach
    parcel: Parcel


def pack_problem(
    problem: Problem, call: Call | None, params: Mapping[str, Any], folder: Path
) -> Packed:
    """`call` built it, unless the user did."""
    reached = reach(IN_MEMORY[0], type(problem), _compared(problem, call), folder, [problem, call])
    data = [type(problem).__qualname__, _data(problem, call, params)]
    content = lasting_fingerprint(data)
    return Packed(content, reached, _parcel(problem, call, reached))


def _data(problem: Any, call: Call | None, params: Mapping[str, Any]) -> Any:
    """pymoo's own problems follow from their parameters, and its version counts as code."""
    if call and (type(problem).__module__.startswith("pymoo.") or is_compiled_form(type(problem))):
        return params
    if has_content(problem):
        return problem.content()
    data = vars(problem) if call else problem_state(problem)
    # Only its arguments tell to which database a connection leads.
    return [data, call.arguments, call.keywords] if call and not is_portable(data) else data


def _compared(problem: Any, call: Call | None) -> list[Any]:
    """`content` is trusted for data, unless a subclass may hold more than its author knew of."""
    module = type(problem).__module__
    if call and module.startswith(("pymoo.", "mobench.")):
        return [v for v in call.keywords.values() if not (is_plain(v) or isinstance(v, PurePath))]
    if not has_content(problem) or is_library(module) != is_library(problem.content.__module__):
        return [problem]
    # The method may have its name by chance, so the arguments count too, and any code.
    named = () if hasattr(problem, "from_file") else parameter_defaults(type(problem))
    held = {key: value for key, value in vars(problem).items() if callable(value) or key in named}
    return [problem.content(), held, call.keywords if call and named else None]


def has_content(problem: Problem) -> bool:
    try:
        inspect.signature(problem.content).bind()  # type: ignore[attr-defined]
    except (AttributeError, TypeError, ValueError):
        return False
    return True


def _parcel(problem: Problem, call: Call | None, reached: Reach) -> Parcel:
    try:
        return reached.parcel(problem)
    except Exception as error:
        cause = error
    try:
        return reached.parcel(call or _call_that_gives(problem))
    except Exception:
        name = type(problem).__name__
        raise InputError(
            f"{name} cannot be pickled for the workers: {cause}. Have its __init__ open what it "
            f'holds, and give the class as {{"name": {name}, "params": {{...}}}}; '
            "each worker then builds its own"
        ) from cause


def _call_that_gives(problem: Problem) -> Call:
    """From attributes named as its parameters, provided that this gives the same problem.

    A default cannot stand in for one that was not kept: it might name another database.
    """
    parameters = inspect.signature(type(problem)).parameters.values()
    named = [
        its.name for its in parameters if its.kind not in (its.VAR_KEYWORD, its.VAR_POSITIONAL)
    ]
    keywords = {name: vars(problem)[name] for name in named}
    if digest(type(problem)(**keywords)) != digest(problem):
        raise ValueError("it has changed since it was built")
    return Call(type(problem), (), keywords)
