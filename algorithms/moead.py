"""MOEA/D: each member minimises one weighting of the objectives, and breeds with its neighbours."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pymoo.core.problem import Problem
from pymoo.decomposition.pbi import PBI
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.decomposition.weighted_sum import WeightedSum

from mobench import InputError
from mobench.evolution import (
    Breeding,
    Floats,
    Genetic,
    Integers,
    Members,
    Pool,
    checked_directions,
    contestants,
    copy_into,
    directions_for,
    jitable,
    kernel,
    larger,
    parameters,
    random_index,
    topped_up,
)

_DECOMPOSITIONS = {"tchebicheff": Tchebicheff, "pbi": PBI, "weighted-sum": WeightedSum}
_TCHEBICHEFF, _PBI, _WEIGHTED_SUM = range(3)


class State(NamedTuple):
    weights: Floats
    """A row for each subproblem, which is a place in the population. For PBI, of length 1."""
    neighbours: Integers
    locality: float
    decomposition: int
    theta: float
    eps: float
    ideal: Floats
    """The best values of the least violating so far, and last their violation."""
    served: Integers
    """The subproblems, in the order in which this generation's matings serve them."""


def _checked(given: Any) -> Any:
    if isinstance(given, str):
        return _DECOMPOSITIONS[parameters.choice("decomposition", given, list(_DECOMPOSITIONS))]()
    if type(given) not in _DECOMPOSITIONS.values():
        raise InputError(
            "decomposition must be a name, or pymoo's Tchebicheff(), PBI() or WeightedSum(), "
            f"not {given!r}"
        )
    for name in ("theta", "eps"):
        if getattr(given, name, 0) != 0:
            parameters.positive(name, getattr(given, name))
    return given


@kernel
def _value(gaps: Floats, row: int, state: State, subproblem: int) -> float:
    """With g = f - ideal: max w g; w . g; or for PBI, the way along w plus theta times that off."""
    along = most = off = 0.0
    for k in range(gaps.shape[1]):
        term = gaps[row, k] * state.weights[subproblem, k]
        along, most = along + term, larger(abs(term), most)
    if state.decomposition != _PBI:
        return most if state.decomposition == _TCHEBICHEFF else along
    for k in range(gaps.shape[1]):
        off += (gaps[row, k] - along * state.weights[subproblem, k]) ** 2
    return float(along + state.theta * np.sqrt(off))


@jitable
def _gaps(pool: Pool, state: State) -> Floats:
    """Update the ideal point, and return the points as seen from it."""
    ideal, gaps = state.ideal, np.empty((len(pool.points), pool.points.shape[1]))
    for row in range(len(gaps)):
        if pool.violations[row] <= ideal[-1]:
            for k in range(gaps.shape[1]):
                if pool.violations[row] < ideal[-1] or pool.points[row, k] < ideal[k]:
                    ideal[k] = pool.points[row, k]
            ideal[-1] = pool.violations[row]
    for row in range(len(gaps)):
        for k in range(gaps.shape[1]):
            gaps[row, k] = pool.points[row, k] - (ideal[k] - state.eps)
    return gaps


class MOEAD(Genetic):
    """The genetic algorithm that splits the problem into weighted subproblems, one a member.

    Zhang and Li (2007), with a generation's children evaluated together, as in pymoo's
    `ParallelMOEAD`. A child replaces each neighbour that it beats: by less violation, then by that
    neighbour's scalar value. Objectives are not scaled.

    Args:
        ref_dirs: a weight vector in each row; or their greatest number, for the finest lattice
            within it, by default 100. The population has a member for each.
        n_neighbors: how many of the nearest subproblems, its own included, a child is offered to.
        decomposition: "tchebicheff", "pbi" or "weighted-sum", or pymoo's object for one of them.
            By default the first up to two objectives, and the second beyond.
        prob_neighbor_mating: how often parents are neighbours, and not any two members.
        pop_size: in place of `ref_dirs`, exactly that many vectors: the finest lattice within it,
            and the rest in its widest gaps.
        options: those of `Genetic`.
    """

    fitness_names = ()
    children_per_mating = 1
    sees_infeasible = True
    chooses_directions = True
    ranges: ClassVar[Mapping[str, Any]] = {
        "pop_size": {"low": 10, "high": 300, "log": True},
        "n_neighbors": {"low": 2, "high": 40, "log": True},
        "crossover_probability": {"low": 0.0, "high": 1.0},
        "mutation_probability": {"low": 0.1, "high": 1.0},
        "smoothing": [False, True],
    }

    def __init__(
        self,
        ref_dirs: Any = None,
        n_neighbors: int = 20,
        decomposition: Any = None,
        prob_neighbor_mating: float = 0.9,
        *,
        pop_size: int | None = None,
        eliminate_duplicates: Any = False,
        **options: Any,
    ) -> None:
        for name in ("selection", "mating"):
            if options.get(name) is not None:
                raise InputError(f"MOEAD takes no {name}, as it mates within neighbourhoods")
        super().__init__(pop_size, eliminate_duplicates=eliminate_duplicates, **options)
        self.ref_dirs: Any = checked_directions(ref_dirs)
        self.n_neighbors = parameters.count("n_neighbors", n_neighbors, least=2)
        self.prob_neighbor_mating = parameters.share("prob_neighbor_mating", prob_neighbor_mating)
        self.decomposition = None if decomposition is None else _checked(decomposition)

    def check_problem(self, problem: Problem) -> None:
        count = len(directions_for(self.ref_dirs, self.pop_size, problem.n_obj))
        if self.ref_dirs is not None and self.pop_size not in (None, count):
            raise InputError(
                f"MOEAD has a member for each of its {count} directions, so pop_size cannot be "
                f"{self.pop_size}; give only one of ref_dirs and pop_size"
            )

    def defaults(self, problem: Problem) -> Breeding:
        self.check_problem(problem)
        self.ref_dirs = directions_for(self.ref_dirs, self.pop_size, problem.n_obj)
        size = len(self.ref_dirs)
        return Breeding(size, size, crossover_probability=1.0, crossover_eta=20, mutated_share=0.9)

    def new_state(self, problem: Problem, rng: np.random.Generator) -> State:
        weights = self.ref_dirs = topped_up(self.ref_dirs, self.pop_size, rng)
        distances = sum((column[:, None] - column) ** 2 for column in weights.T)
        nearest = np.argsort(distances - np.eye(len(weights)), axis=1, kind="stable")
        chosen = self.decomposition or _checked("tchebicheff" if problem.n_obj <= 2 else "pbi")
        kind = list(_DECOMPOSITIONS.values()).index(type(chosen))
        return State(
            weights / np.linalg.norm(weights, axis=1, keepdims=True) if kind == _PBI else weights,
            np.ascontiguousarray(nearest[:, : self.n_neighbors]),
            self.prob_neighbor_mating,
            kind,
            float(getattr(chosen, "theta", 0)),
            float(chosen.eps),
            np.full(problem.n_obj + 1, np.inf),
            np.arange(len(weights)),
        )

    @staticmethod
    def select(members: Members, parents: Integers, state: State, rng: np.random.Generator) -> None:
        size = min(len(members.points), len(state.weights))  # fewer, after few given starts
        copy_into(state.served, contestants(size, size, rng))
        for mating in range(len(parents)):
            subproblem, local = state.served[mating % size], rng.random() < state.locality
            count = state.neighbours.shape[1] if local else size
            drawn = random_index(count, rng)
            for side in range(parents.shape[1]):
                parent = state.neighbours[subproblem, drawn] if local else drawn
                parents[mating, side] = parent if parent < size else parent % size
                drawn = (drawn + 1 + random_index(count - 1, rng)) % count  # any other

    @staticmethod
    def survive(pool: Pool, state: State, rng: np.random.Generator) -> Integers:
        gaps, places = _gaps(pool, state), min(pool.places, len(state.weights))
        known = min(pool.parents or places, places)
        holders, values = np.empty(places, np.int64), np.empty(places)
        for place in range(places):
            holders[place] = place % known
            values[place] = _value(gaps, holders[place], state, place)
        for child in range(pool.parents or places, len(gaps)):
            served, violation = state.served[pool.matings[child] % known], pool.violations[child]
            for i in range(state.neighbours.shape[1]):
                place = state.neighbours[served, i]
                held = pool.violations[holders[place]] if place < places else -1.0
                if violation <= held:
                    value = _value(gaps, child, state, place)
                    if value < values[place] or violation < held or held == np.inf:
                        holders[place], values[place] = child, value
        return holders
