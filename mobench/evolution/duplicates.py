"""Keeps copies out of a population, without starving it where there are few solutions."""

import operator
from typing import Any

import numpy as np
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.population import Population

from mobench.search.solutions import is_numeric, key

_numeric_key = operator.methodcaller("tobytes")


class PreferNew(DuplicateElimination):
    """Drops offspring whose variables are already there, unless that would drop them all.

    pymoo's own elimination mates up to 100 times a generation, and ends the run before its
    budget once a small problem has nothing new left.
    """

    def do(
        self,
        pop: Population,
        *others: Population,
        return_indices: bool = False,
        to_itself: bool = True,
    ) -> Any:
        key_of = _numeric_key if len(pop) and is_numeric(pop[0].X) else key
        seen = {key_of(individual.X) for other in others for individual in other.tolist()}
        new = np.zeros(len(pop), dtype=np.bool_)
        for row, individual in enumerate(pop.tolist()):
            content = key_of(individual.X)
            new[row] = content not in seen
            if to_itself:
                seen.add(content)
        if not new.any():
            new[:] = True
        if return_indices:
            return pop[new], np.flatnonzero(new).tolist(), np.flatnonzero(~new).tolist()
        return pop[new]
