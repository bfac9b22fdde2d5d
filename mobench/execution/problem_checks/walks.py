"""A seeded walk that calls a problem's kernels in the orders in which the algorithms do."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import copy_into
from mobench.modelling.kernels import Kernels

RESTART, ACCEPT, REJECT, CROSS, LOAD, JUMP = range(6)
"""A step's action. CROSS breeds before a rejected move, and JUMP loads before an accepted one."""

_SHARES = (0.02, 0.25, 0.53, 0.05, 0.03, 0.12)


class Trail(NamedTuple):
    actions: Integers
    sources: Integers
    """Two earlier steps, whose solutions are loaded or crossed."""
    current: Integers
    """The step whose solution is the current one when this step's candidate is made."""
    unevaluated: np.ndarray
    """Each candidate as exported before its evaluation. `X` has it as exported after."""
    X: np.ndarray
    values: Floats
    """The objectives, and then the violation."""
    parents: np.ndarray
    children: np.ndarray
    reached: Integers
    """The last step that was begun, and the last whose candidate was exported."""


def new_trail(problem: Any, steps: int) -> Trail:
    actions = np.random.default_rng(1).choice(len(_SHARES), steps, p=_SHARES)
    actions[0] = RESTART
    draws = np.random.default_rng(2).random((steps, 2))
    sources = (draws * np.arange(steps)[:, None]).astype(np.int64)
    current = np.zeros(steps, dtype=np.int64)
    for step in range(1, steps):
        kept = step - 1 if actions[step - 1] not in (REJECT, CROSS) else current[step - 1]
        current[step] = sources[step, 0] if actions[step] in (LOAD, JUMP) else kept
    unevaluated, X = np.zeros((2, steps, problem.n_var), dtype=problem.vtype)
    parents, children = np.zeros((2, steps, 2, problem.n_var), dtype=problem.vtype)
    values, reached = np.full((steps, problem.n_obj + 1), np.nan), np.full(2, -1)
    return Trail(actions, sources, current, unevaluated, X, values, parents, children, reached)


@kernel
def _no_crossover(work: Any, one: Any, other: Any, first: Any, second: Any, rng: Any) -> None:
    copy_into(first, one)
    copy_into(second, other)


@functools.lru_cache(maxsize=16)
def walker(kernels: Kernels) -> Callable[[Any, Trail, np.random.Generator], None]:
    """A function that fills in a trail. It runs in Python as it is, or is compiled."""
    restart, propose, evaluate = kernels.restart, kernels.propose, kernels.evaluate
    export, commit, load = kernels.export, kernels.commit, kernels.load
    cross = kernels.cross or _no_crossover

    @kernel
    def walk(work: Any, trail: Trail, rng: np.random.Generator) -> None:
        last = trail.values.shape[1] - 1
        for step in range(len(trail.actions)):
            trail.reached[0], action = step, trail.actions[step]
            if action == CROSS:
                parents, children = trail.parents[step], trail.children[step]
                for side in range(2):
                    copy_into(parents[side], trail.X[trail.sources[step, side]])
                cross(work, parents[0], parents[1], children[0], children[1], rng)
            if action >= LOAD:
                load(work, trail.X[trail.current[step]])
            if action == RESTART:
                restart(work, rng)
            elif action != LOAD:
                propose(work, rng)
            export(work, trail.unevaluated[step])
            trail.reached[1] = step
            trail.values[step, last] = evaluate(work, trail.values[step, :last])
            export(work, trail.X[step])
            if action <= ACCEPT or action == JUMP:
                commit(work)

    return walk
