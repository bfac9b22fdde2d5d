"""Builds an algorithm for a problem: fills in the operators left out, and replaces none given."""

import contextlib
import inspect
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.core.duplicate import DefaultDuplicateElimination, default_attr
from pymoo.core.mating import Mating
from pymoo.core.problem import Problem
from pymoo.core.repair import NoRepair
from pymoo.operators.repair.rounding import RoundingRepair

from mobench.errors import InputError
from mobench.evolution.breeding import CarefulMating
from mobench.evolution.duplicates import PreferNew
from mobench.execution import slots
from mobench.execution.slots import SLOTS, default_slots
from mobench.execution.start_checks import are_starts, starts_for
from mobench.modelling.operators import encoding_of, operators_for
from mobench.search import parameters
from mobench.search.copies import private_copy, restored
from mobench.search.populations import Unrepaired
from mobench.search.weights import lattice_within

__all__ = ["build_algorithm", "default_slots", "encoding_used", "equip"]

_DIRECTIONS = 100
_EMPTY = inspect.Parameter.empty
_NO_PROBLEM = Problem()  # type: ignore[abstract]
"""It states no encoding, so that only operators can."""


def build_algorithm(factory: type, params: Mapping[str, Any], problem: Problem) -> Any:
    """A new algorithm that shares no state with `params`, nor with any other algorithm."""
    parameters.check_call(factory, params)
    given = _arguments(factory, private_copy(dict(params)), problem)
    if issubclass(factory, GeneticAlgorithm) or _chooses(factory):
        supplied = _supplied(factory, _required(factory, given), given, problem)
    else:
        supplied = _by_keyword(factory, given, problem)
    algorithm, unfilled = _construct(factory, given | supplied)
    if supplied:
        _prefer_new(algorithm)
    return equip(algorithm, problem, unfilled)


def equip(algorithm: Any, problem: Problem, defaults: frozenset[str]) -> Any:
    """Fit a copy of an algorithm to the problem. `defaults` are the original's `default_slots`."""
    _check_variables(algorithm, problem)
    _start_afresh(algorithm)
    held = slots.operators_in(algorithm)
    for slot, operator in held.items():
        parameters.check_role(slot, operator)
    unfilled = {slot: operator for slot, operator in held.items() if slot in defaults}
    supplied = _supplied(type(algorithm), unfilled, held, problem)
    for slot, operator in supplied.items():
        slots.put(algorithm, slot, operator)
    if supplied:
        _prefer_new(algorithm)
    if are_starts(held.get("sampling")) and _takes_starts(algorithm):
        encoding, repaired = _encoding(problem, held.values()), _has_repair(algorithm)
        slots.put(algorithm, "sampling", starts_for(problem, held["sampling"], encoding, repaired))
    if type(getattr(algorithm, "mating", None)) is Mating and not _chooses(type(algorithm)):
        algorithm.mating = CarefulMating(algorithm.mating)
    if hasattr(algorithm, "check_problem"):
        algorithm.check_problem(problem)
    return algorithm


def encoding_used(algorithm: Any, problem: Problem) -> str | None:
    """The kind of variable that a built algorithm's operators search, if that can be told."""
    held = slots.operators_in(algorithm)
    moves = [held[slot] for slot in ("mutation", "crossover") if slot in held]
    repair = getattr(algorithm, "repair", None)
    if not _has_repair(algorithm) and any(map(slots.is_for_reals, moves or held.values())):
        return "real"
    if not moves:
        return None
    by_operators = None if _has_operators(problem) else _encoding(_NO_PROBLEM, held.values())
    found = by_operators or _encoding(problem, held.values())
    rounded = all(isinstance(getattr(move, "repair", None), RoundingRepair) for move in moves)
    if found in ("real", "permutation") and (rounded or isinstance(repair, RoundingRepair)):
        return "integer"
    return found


def _arguments(factory: type, given: dict[str, Any], problem: Problem) -> dict[str, Any]:
    defaults = parameters.parameter_defaults(factory)
    directed = "ref_dirs" in defaults and not getattr(factory, "chooses_directions", False)
    if directed and ("ref_dirs" in given or _is_unset(defaults["ref_dirs"])):
        given["ref_dirs"] = _directions(given.get("ref_dirs", _DIRECTIONS), problem.n_obj)
    stock = _is_stock(factory)
    for name, value in given.items():
        if name in SLOTS and (stock or issubclass(factory, GeneticAlgorithm) or _chooses(factory)):
            given[name] = parameters.operator(name, value)
        elif stock and (name in ("repair", "survival", "mating") or _is_table(value)):
            parameters.operator(name, value)
        elif stock and isinstance(value, list):
            given[name] = np.array(value)
        else:
            parameters.check_role(name, value)
    return given


def _required(factory: type, given: Mapping[str, Any]) -> dict[str, None]:
    defaults = parameters.parameter_defaults(factory)
    return {slot: None for slot in SLOTS if defaults.get(slot) is _EMPTY and slot not in given}


def _by_keyword(factory: type, given: dict[str, Any], problem: Problem) -> dict[str, Any]:
    """For a class that may keep its operators anywhere, so that only its constructor sets them."""
    defaults = parameters.parameter_defaults(factory)
    required = _supplied(factory, _required(factory, given), given, problem)
    unfilled = {
        slot: defaults[slot]
        for slot in SLOTS
        if slot in defaults and slot not in given
        if slots.is_default(factory, slot, defaults[slot])
    }
    if unfilled:
        # A trial shows where the author turns None into an operator. Some constructors need one.
        with contextlib.suppress(Exception):
            trial, open_slots = _construct(factory, private_copy(given | required))
            given = given | slots.operators_in(trial)
            unfilled = {
                slot: default
                for slot, default in unfilled.items()
                if slot in open_slots or slots.is_out_of_sight(trial, slot, default)
            }
    return required | _supplied(factory, unfilled, given, problem)


def _construct(factory: type, given: dict[str, Any]) -> tuple[Any, frozenset[str]]:
    try:
        inspect.signature(factory).bind(**given)
    except TypeError as error:
        raise InputError(f"{factory.__name__} is {error}; give it in params") from None
    # pymoo's default arguments are shared objects: a run leaves its state in them, and a
    # subclass's constructor may adjust them.
    shared = [] if _is_stock(factory) else slots.declared_defaults(factory)
    with restored(default for _, default, _ in shared if hasattr(default, "__dict__")):
        algorithm = factory(**given)
        if _is_stock(factory):
            _check_kept(algorithm, given)
        return private_copy(algorithm), default_slots(algorithm)


def _check_kept(algorithm: Any, given: Mapping[str, Any]) -> None:
    """pymoo takes a crossover and a mutation even where a ready-made mating ignores them."""
    parts = (algorithm, getattr(algorithm, "mating", None))
    for slot in ("mutation", "crossover"):
        operator = given.get(slot)
        if operator is not None and all(getattr(one, slot, None) is not operator for one in parts):
            name = type(algorithm).__name__
            raise InputError(f"{name} would ignore {slot}, as its mating has its own; leave it out")


def _supplied(
    factory: type, unfilled: Mapping[str, Any], held: Mapping[str, Any], problem: Problem
) -> dict[str, Any]:
    """The problem's operators, for those of the `unfilled` slots whose defaults do not suit it."""
    if not unfilled or _chooses(factory):
        return {}
    chosen = [held[slot] for slot in SLOTS if slot in held and slot not in unfilled]
    real, own = _encoding(problem, chosen) == "real", _has_operators(problem)
    wanted = [
        slot
        for slot, default in unfilled.items()
        if default is None or not real or (own and slots.is_pymoos_default(factory, slot))
    ]
    usual = operators_for(problem, *chosen) if wanted else None
    return {slot: getattr(usual, slot) for slot in wanted}


def _encoding(problem: Any, chosen: Iterable[object]) -> str | None:
    own = problem.operators() if _has_operators(problem) else ()
    try:
        return encoding_of(problem, *chosen, *own)
    except InputError:
        return None


def _start_afresh(algorithm: Any) -> None:
    if getattr(algorithm, "is_initialized", False):
        raise InputError(f"this {type(algorithm).__name__} has already run; give a new one")
    # Every SPEA2 of a process shares one default survival, which keeps the bounds that it saw.
    survival: Any = getattr(algorithm, "survival", None)
    if type(survival).__module__ == "pymoo.algorithms.moo.spea2":
        survival.norm = None


def _check_variables(algorithm: Any, problem: Problem) -> None:
    """pymoo's differential evolutions and swarms do arithmetic on whole solutions."""
    mover = type(getattr(algorithm, "mating", algorithm))
    if mover.__module__.startswith("pymoo.algorithms.moo.") and (
        getattr(problem, "vars", None) is not None
        or (_has_operators(problem) and not problem.has_bounds())
    ):
        raise InputError(
            f"{type(algorithm).__name__} searches only real variables within bounds, which "
            f"{type(problem).__name__} does not have; choose an algorithm that takes a mutation"
        )


def _takes_starts(algorithm: Any) -> bool:
    """To any other class, a list named `sampling` may mean something else."""
    return _chooses(type(algorithm)) or slots.holders(algorithm, "sampling")[0] is not algorithm


def _prefer_new(algorithm: Any) -> None:
    parts = (getattr(algorithm, name, None) for name in ("initialization", "mating"))
    for holder in (algorithm, *parts):
        found = getattr(holder, "eliminate_duplicates", None)
        if type(found) is DefaultDuplicateElimination and _is_plain(found):
            holder.eliminate_duplicates = PreferNew()  # type: ignore[union-attr]


def _is_plain(elimination: Any) -> bool:
    usual = DefaultDuplicateElimination().epsilon
    return bool(elimination.func is default_attr and elimination.epsilon == usual)


def _directions(wanted: Any, objectives: int) -> np.ndarray:
    if not isinstance(wanted, list | np.ndarray):
        return lattice_within(parameters.count("ref_dirs", wanted, least=objectives), objectives)
    if any(np.shape(row) != (objectives,) for row in wanted):
        raise InputError(f"ref_dirs needs {objectives} numbers in each row, one an objective")
    return np.array(wanted, dtype=float)


def _is_unset(default: object) -> bool:
    return default is None or default is _EMPTY


def _is_table(value: object) -> bool:
    return isinstance(value, dict) and "name" in value


def _is_stock(factory: type) -> bool:
    return factory.__module__.startswith("pymoo.")


def _chooses(factory: type) -> bool:
    return bool(getattr(factory, "chooses_operators", False))


def _has_operators(problem: Problem) -> bool:
    return callable(getattr(problem, "operators", None))


def _has_repair(algorithm: Any) -> bool:
    repair = getattr(algorithm, "repair", None)
    return repair is not None and type(repair) not in (NoRepair, Unrepaired)
