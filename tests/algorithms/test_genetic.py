import warnings

import numpy as np
import pytest
from pymoo.algorithms.moo import nsga2, spea2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from mobench.algorithms import NSGA2, SPEA2
from mobench.problems import ParallelMachines
from mobench.problems.parallel_machines import Instance, ScheduleCrossover, ScheduleMutation
from tests.scheduling import mill


@pytest.mark.parametrize(("ours", "stock"), [(NSGA2, nsga2.NSGA2), (SPEA2, spea2.SPEA2)])
def test_they_are_pymoos_with_the_problems_operators(ours, stock):
    algorithm = ours().setup(mill())
    assert isinstance(algorithm, stock)
    assert isinstance(algorithm.mating.mutation, ScheduleMutation)
    assert isinstance(algorithm.mating.crossover, ScheduleCrossover)


def test_real_variables_get_the_textbook_settings():
    algorithm = NSGA2().setup(get_problem("zdt1"))
    assert (algorithm.pop_size, algorithm.n_offsprings) == (100, 100)
    assert algorithm.mating.crossover.prob.value == 0.9


def test_parameters_reach_the_operators():
    algorithm = SPEA2(40, crossover_probability=0.7, mutation_probability=0.3).setup(mill())
    assert (algorithm.pop_size, algorithm.n_offsprings) == (40, 40)
    assert algorithm.mating.crossover.prob.value == 0.7
    assert algorithm.mating.mutation.prob.value == 0.3


def test_spea2_ranks_on_when_an_objective_is_constant():
    rng = np.random.default_rng(0)
    never_late = Instance(machines=2, processing=rng.integers(1, 99, 12), due=[1e6] * 12)
    result = minimize(ParallelMachines(never_late), SPEA2(), ("n_eval", 600), seed=1)
    assert np.isfinite(result.pop.get("SPEA_F")).all()


def test_spea2_leaves_warnings_switched_on():
    with warnings.catch_warnings():
        warnings.resetwarnings()
        minimize(mill(), SPEA2(), ("n_eval", 400), seed=1)
        assert ("ignore", None, Warning, None, 0) not in warnings.filters


@pytest.mark.parametrize("Algorithm", [NSGA2, SPEA2])
def test_smoothing_guides_selection_and_is_never_reported(Algorithm):
    """Job 0 fixes the makespan, so only its smoothed form asks for the others' fast machine."""
    processing = [[1000] + [999] * 12, [9999] + [1] * 12, [9999] + [20] * 12]
    problem = ParallelMachines(Instance(machines=3, processing=processing), ["makespan"])
    seen = []

    def on_the_slow_machine(smoothing):
        algorithm = Algorithm(smoothing=smoothing)
        result = minimize(problem, algorithm, ("n_eval", 3000), seed=1, callback=watch)
        schedules = map(problem.format_solution, result.pop.get("X"))
        return np.median([len(schedule.split("|")[2].split()) for schedule in schedules])

    def watch(algorithm):
        seen.append((problem.evaluate(algorithm.pop.get("X")) == algorithm.pop.get("F")).all())

    assert on_the_slow_machine(True) < on_the_slow_machine(False)
    assert all(seen)
