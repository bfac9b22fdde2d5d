"""One workspace for each of several solutions, for a rule that goes from one to the next each step.

Loading a solution costs more than a move. Here each of a workspace's own arrays gets a leading axis
for the walker, and the problem's kernels see the slices of the one whose turn it is.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mobench.annealing.real_moves import real_move_of
from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import copy_into
from mobench.modelling.kernels import Kernels


class Walkers(NamedTuple):
    works: Any
    turn: Integers
    """The rule's own array, whose first element names the walker."""
    smoothed: Floats
    """Each walker's smoothed objectives, and last the candidate's."""
    resumed: Integers


class _WalkerKernels(Kernels):
    recipe: tuple[Any, ...]
    real_move: Callable[[Any, Any], None] | None

    def __reduce__(self) -> tuple[Any, ...]:
        return _for_walkers, self.recipe


def with_walkers(
    kernels: Kernels, work: Any, count: int, turn: Integers, objectives: int
) -> tuple[Kernels, Walkers]:
    """With these, a rule may `JUMP` only to where the walker in turn already stands."""
    own = tuple(isinstance(part, np.ndarray) and part.ndim > 0 for part in work)
    parts = (
        np.stack([part] * count) if mine else part for part, mine in zip(work, own, strict=True)
    )
    smoothed, resumed = np.zeros((count + 1, objectives)), np.zeros(1, dtype=np.int64)
    walkers = Walkers(tuple(parts), turn, smoothed, resumed)
    return _for_walkers(kernels, work.__class__, own), walkers


def _selector(kind: type, own: tuple[bool, ...]) -> Callable[[Walkers], Any]:
    """Written out, because compiled code cannot loop over a tuple of mixed types."""
    parts = (f"w.works[{index}]" + "[w.turn[0]]" * mine for index, mine in enumerate(own))
    code = compile(f"lambda w: kind({', '.join(parts)})", __file__, "eval")
    select: Callable[[Walkers], Any] = eval(code, {"__name__": __name__, "kind": kind})
    return kernel(select)


@functools.lru_cache(maxsize=64)
def _for_walkers(kernels: Kernels, kind: type, own: tuple[bool, ...]) -> Kernels:
    select, commit_one, smooth_one = _selector(kind, own), kernels.commit, kernels.smooth

    def of_the_walker(function: Any) -> Callable[[Any, Any], Any]:
        return kernel(lambda walkers, argument: function(select(walkers), argument))

    @kernel
    def commit(walkers: Walkers) -> None:
        commit_one(select(walkers))
        copy_into(walkers.smoothed[walkers.turn[0]], walkers.smoothed[-1])

    @kernel
    def load(walkers: Walkers, solution: Any) -> None:
        walkers.resumed[0] = 1

    @kernel
    def smooth(walkers: Walkers, objectives: Floats, smoothed: Floats) -> None:
        if walkers.resumed[0]:
            walkers.resumed[0] = 0
            copy_into(smoothed, walkers.smoothed[walkers.turn[0]])
        else:
            smooth_one(select(walkers), objectives, smoothed)  # type: ignore[misc]
            copy_into(walkers.smoothed[-1], smoothed)

    restart, propose, evaluate, export = map(of_the_walker, kernels[:4])
    joined = _WalkerKernels(restart, propose, evaluate, export, commit, load, smooth_one and smooth)
    joined.recipe, real_move = (kernels, kind, own), real_move_of(kernels)
    joined.real_move = real_move and of_the_walker(real_move)
    return joined
