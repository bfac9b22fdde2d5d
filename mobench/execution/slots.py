"""Where a built algorithm keeps its operators, and where each of them came from."""

import functools
import inspect
from typing import Any

from pymoo.core.initialization import Initialization
from pymoo.core.mating import Mating
from pymoo.operators.sampling.rnd import FloatRandomSampling

from mobench.search.parameters import ROLES, inherited_defaults

SLOTS = ("sampling", "mutation", "crossover")

# By module, because importing these loads SciPy.
_FOR_REALS = frozenset(
    f"pymoo.operators.{module}"
    for module in (
        "sampling.lhs",
        "crossover.sbx",
        "crossover.pcx",
        "crossover.dex",
        "mutation.pm",
        "mutation.gauss",
    )
)


def holders(algorithm: Any, slot: str) -> list[Any]:
    """The parts that have this operator as an attribute, the one that runs it first."""
    name, kind = ("initialization", Initialization) if slot == "sampling" else ("mating", Mating)
    part = getattr(algorithm, name, None)
    found = [part] if isinstance(part, kind) else []
    if slot in vars(algorithm) and slot in _keywords(algorithm.__class__):
        found.append(algorithm)
    return found


def operators_in(algorithm: Any) -> dict[str, Any]:
    """By slot. A slot that the algorithm does not have, or keeps out of sight, is left out."""
    return {slot: getattr(found[0], slot) for slot in SLOTS if (found := holders(algorithm, slot))}


def is_out_of_sight(algorithm: Any, slot: str, default: object) -> bool:
    """Whether a default may have gone to an attribute of another name, and not been overruled."""
    if holders(algorithm, slot) or hasattr(algorithm, "mating"):
        return False
    made = any(isinstance(value, ROLES[slot]) for value in vars(algorithm).values())
    return default is not None or not made


def put(algorithm: Any, slot: str, operator: Any) -> None:
    old = operators_in(algorithm)[slot]
    for holder in holders(algorithm, slot):
        if getattr(holder, slot) is old:
            setattr(holder, slot, operator)


def default_slots(algorithm: Any) -> frozenset[str]:
    """The slots that nobody filled. Ask the original: a copy's defaults look like choices."""
    return frozenset(
        slot
        for slot, operator in operators_in(algorithm).items()
        if is_default(type(algorithm), slot, operator)
    )


def is_default(factory: type, slot: str, operator: object) -> bool:
    """None, or the very operator for real variables that stands in a constructor's signature."""
    declared = any(operator is one for name, one, _ in declared_defaults(factory) if name == slot)
    return operator is None or (declared and is_for_reals(operator))


def is_pymoos_default(factory: type, slot: str) -> bool:
    owners = (owner for name, _, owner in declared_defaults(factory) if name == slot)
    return next(owners, object).__module__.startswith("pymoo.")


def is_for_reals(operator: Any) -> bool:
    kind = type(operator)
    real = kind is FloatRandomSampling or kind.__module__ in _FOR_REALS
    return real and operator.repair is None and operator.vtype in (None, float)


@functools.lru_cache(maxsize=256)
def declared_defaults(factory: type) -> list[tuple[str, Any, type]]:
    """Each operator in a signature, with its keyword and its class, the nearest class first."""
    return [
        (name, parameter.default, base)
        for base in factory.__mro__[:-1]
        if "__init__" in vars(base)
        for name, parameter in inspect.signature(vars(base)["__init__"]).parameters.items()
        if hasattr(parameter.default, "do") and not inspect.isclass(parameter.default)
    ]


@functools.lru_cache(maxsize=256)
def _keywords(factory: type) -> frozenset[str]:
    return frozenset(inherited_defaults(factory))
