"""NSGA-II: pymoo's, with the problem's operators."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo import nsga2
from pymoo.operators.selection.tournament import TournamentSelection

from mobench.evolution import Breeding, Genetic


def _tournament(pop: Any, pairs: Any, algorithm: Any, **kwargs: Any) -> Any:
    """pymoo's tournament, on arrays: dominance, then crowding, then a coin. A fifth quicker."""
    if algorithm.compares_violations or algorithm.tournament_type.startswith("comp_by_rank"):
        return nsga2.binary_tournament(pop, pairs, algorithm, **kwargs)
    one, two = np.array([individual.F for individual in pop])[pairs.T]
    room = np.array([individual.data["crowding"] for individual in pop])[pairs.T]
    leads = (one < two).any(axis=1).astype(int) - (two < one).any(axis=1)
    leads = np.where(leads, leads, (room[0] > room[1]).astype(int) - (room[1] > room[0]))
    first_wins = np.where(leads, leads > 0, algorithm.random_state.random(len(pairs)) < 0.5)
    return np.where(first_wins, pairs[:, 0], pairs[:, 1])[:, None]


class NSGA2(Genetic, nsga2.NSGA2):
    """The genetic algorithm that ranks by dominance, then by crowding distance.

    Deb, Pratap, Agarwal and Meyarivan (2002). The parameters are those of `Genetic`.
    """

    tuned = Breeding(pop_size=20, n_offsprings=100, crossover_probability=0.2, smoothing=True)

    def __init__(self, pop_size: int | None = None, **options: Any) -> None:
        super().__init__(pop_size, **{"selection": TournamentSelection(_tournament), **options})
