"""Chooses an exact method and runs it."""

from collections.abc import Callable

from mobench.errors import InputError, unknown
from mobench.problems.parallel_machines.exact import dp, milp
from mobench.problems.parallel_machines.exact.findings import ExactFront
from mobench.problems.parallel_machines.exact.limits import (
    OVERHEAD,
    Limits,
    Progress,
    Stopped,
    usable_memory,
)
from mobench.problems.parallel_machines.problem import ParallelMachines
from mobench.search import parameters

METHODS = ("dp", "epsilon-constraint", "weighted-sum")
MEMORY = 4.0


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with what had been found by then."""

    def __init__(self, front: ExactFront) -> None:
        super().__init__()
        self.front = front


def exact_front(
    problem: ParallelMachines,
    method: str | None = None,
    *,
    seconds: float | None = None,
    memory: float = MEMORY,
    progress: Callable[[Progress], None] | None = None,
) -> ExactFront:
    """The true front, or as much of it as the time allows.

    Args:
        problem: the instance and its objectives.
        method: "dp", "epsilon-constraint" or "weighted-sum"; by default that of `choose_method`.
        seconds: when to return with what has been found. Compiling and loading do not count.
        memory: the most to use, in GB; less if less is free.
        progress: called several times a second.

    Raises:
        InputError: if the method does not apply, or the solver rejects its models before any
            schedule is found; its subclass `TooLarge` for want of memory.
    """
    method = choose_method(problem, method, seconds=seconds, memory=memory)
    limits = Limits(method, seconds, usable_memory(memory), progress)
    prepare = dp.prepare if method == "dp" else milp.prepare
    findings, run = prepare(problem, limits)
    with limits.unclocked():
        findings.warm_up()
    try:
        run()
    except Stopped:
        return findings.front(method, False, limits.elapsed)
    except MemoryError:
        raise limits.refusal("more than the system gives") from None
    except KeyboardInterrupt:
        raise Interrupted(findings.front(method, False, limits.elapsed)) from None
    return findings.front(method, True, limits.elapsed)


def choose_method(
    problem: ParallelMachines,
    method: str | None = None,
    *,
    seconds: float | None = None,
    memory: float = MEMORY,
) -> str:
    """The method that `exact_front` would use, or its refusal; this takes no time.

    Unless one is named, that is dp where it applies, and otherwise epsilon-constraint. Where dp
    lacks only memory, the far slower model takes its place only under a time limit.
    """
    check_options(method, seconds, memory)
    if getattr(type(problem), "_evaluate", None) is not ParallelMachines._evaluate:
        raise InputError(
            f"the exact methods know the objectives of ParallelMachines alone, not those of "
            f"{type(problem).__name__}; use a search algorithm"
        )
    obstacle, size = dp.obstacle(problem), usable_memory(memory)
    if method is None:
        fits = not obstacle and (seconds is None or dp.table_bytes(problem) + OVERHEAD <= size)
        method = "dp" if fits else "epsilon-constraint"
    if method == "dp" and obstacle:
        raise InputError(f"{obstacle}; use --method epsilon-constraint, perhaps with --seconds")
    if method == "weighted-sum" and problem.n_obj > 2:
        raise InputError(
            f"weighted-sum takes one or two objectives, not {problem.n_obj}; "
            "use --method epsilon-constraint"
        )
    need = dp.table_bytes(problem) if method == "dp" else milp.model_bytes(problem)
    Limits(method, seconds, size, None).require(need)
    return method


def check_options(method: str | None, seconds: float | None, memory: float) -> None:
    if method is not None and method not in METHODS:
        raise InputError(unknown("method", method, METHODS))
    parameters.optional(parameters.positive, "seconds", seconds)
    parameters.positive("memory", memory)
