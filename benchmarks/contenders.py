"""Each genetic algorithm as mobench, genoxide and pygmo run it, on the same terms.

All have one thread, the same population and directions, simulated binary crossover with the same
index and probability, and polynomial mutation of index 20 on one variable in n. What differs:

- mobench alone keeps an archive.
- mobench and genoxide breed again for a duplicate child, except in MOEA/D. pygmo never does.
- pygmo has no SPEA2 and no SMS-EMOA, and its two MOEA/Ds cross by differential evolution.
- The peers' MOEA/Ds keep their default limit of two replacements a child.
"""

import math
import time
from typing import Any, NamedTuple

import genoxide as gx
import pygmo as pg

from benchmarks.functions import Function
from benchmarks.timing import Case, Run, algorithm, pymoo_case

POPULATION, BUDGET, MUTATION_ETA, NEIGHBOURS = 100, 25_000, 20.0, 20


class Crossing(NamedTuple):
    eta: float
    probability: float


CROSSING = {
    "nsga2": Crossing(15.0, 0.9),
    "spea2": Crossing(15.0, 0.9),
    "nsga3": Crossing(30.0, 1.0),
    "moead": Crossing(20.0, 1.0),
    "sms-emoa": Crossing(15.0, 0.9),
}
"""The defaults of pymoo's classes, and so of mobench's."""


def directions(function: Function) -> Any:
    return gx.das_dennis(function.n_obj, function.divisions)


def mobench_case(name: str, function: Function, problem: Any) -> Case:
    settings: dict[str, Any] = {"crossover_probability": CROSSING[name].probability}
    if name in ("nsga3", "moead"):
        settings["ref_dirs"] = directions(function)
    settings |= {"n_neighbors": NEIGHBOURS} if name == "moead" else {"pop_size": POPULATION}
    found = algorithm(name)
    return pymoo_case(problem, lambda: found(**settings), BUDGET, population=True)


def _genoxide_algorithm(name: str, function: Function) -> tuple[Any, dict[str, Any]]:
    size = {"population_size": POPULATION}
    if name == "nsga3":
        return gx.Nsga3, size | {"reference_directions": directions(function)}
    if name == "moead":
        return gx.Moead, {
            "weights": directions(function),
            "neighbors": NEIGHBOURS,
            "decomposition": gx.Tchebycheff() if function.n_obj == 2 else gx.Pbi(),
        }
    return {"nsga2": gx.Nsga2, "spea2": gx.Spea2, "sms-emoa": gx.SmsEmoa}[name], size


def genoxide_case(name: str, function: Function, built_in: bool) -> Case:
    """A built-in problem is evaluated in Rust; the numpy function gets a generation a call."""
    make, settings = _genoxide_algorithm(name, function)
    settings |= {
        "objectives": ["minimize"] * function.n_obj,
        "crossover": gx.SimulatedBinaryCrossover(CROSSING[name].eta),
        "crossover_rate": CROSSING[name].probability,
        "mutation": gx.PolynomialMutation(MUTATION_ETA, rate=1 / function.n_var),
    }
    own = {"ZDT1": gx.problems.Zdt1, "DTLZ2": gx.problems.Dtlz2}[function.name]
    problem = own(variables=function.n_var)
    fitness = problem if built_in else function.columns

    def run(budget: int, seed: int) -> Run:
        start = time.process_time()
        search = make(problem.genome, seed=seed, **settings)
        result = search.run(fitness, evaluations=budget, batch=not built_in)
        front = result.front_objectives
        return Run(time.process_time() - start, result.evaluations, front)

    return Case(run, BUDGET)


PYGMO = {"nsga2": ("nsga2",), "nsga3": ("nsga3",), "moead": ("moead", "moead_gen")}


def _pygmo_settings(name: str, function: Function) -> dict[str, Any]:
    (eta, probability), share = CROSSING[name], 1 / function.n_var
    if name == "nsga2":
        return {"cr": probability, "eta_c": eta, "m": share, "eta_m": MUTATION_ETA}
    if name == "nsga3":
        operators = {"cr": probability, "eta_c": eta, "mut": share, "eta_mut": MUTATION_ETA}
        return operators | {"divisions": function.divisions}
    decomposition = "tchebycheff" if function.n_obj == 2 else "bi"
    return {"decomposition": decomposition, "neighbours": NEIGHBOURS, "eta_m": MUTATION_ETA}


def pygmo_case(name: str, variant: str, function: Function) -> Case:
    """All generations in one call of `evolve`, on a problem that is evaluated in C++."""
    settings = _pygmo_settings(name, function)
    size = len(directions(function)) if name == "moead" else POPULATION
    problem = {"ZDT1": pg.zdt(1, function.n_var), "DTLZ2": pg.dtlz(2, function.n_var, 3)}

    def run(budget: int, seed: int) -> Run:
        start = time.process_time()
        search = getattr(pg, variant)(gen=math.ceil(budget / size) - 1, seed=seed, **settings)
        last = pg.algorithm(search).evolve(pg.population(problem[function.name], size, seed=seed))
        front = last.get_f()
        return Run(time.process_time() - start, last.problem.get_fevals(), front)

    return Case(run, BUDGET)


def peer_cases(name: str, function: Function, built_in: bool) -> dict[str, Case]:
    """pygmo takes part on its built-in problems, where it is fastest."""
    variants = PYGMO.get(name, ()) if built_in else ()
    return {"genoxide": genoxide_case(name, function, built_in)} | {
        f"pygmo {variant}": pygmo_case(name, variant, function) for variant in variants
    }
