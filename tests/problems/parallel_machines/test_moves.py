from collections import Counter

import numpy as np
import pytest
from pymoo.core.population import Population
from scipy.stats import chisquare

from mobench import InputError
from mobench.modelling.permutations import inherit
from mobench.problems.parallel_machines import (
    Instance,
    ParallelMachines,
    ScheduleCrossover,
    ScheduleMutation,
    ScheduleSampling,
)
from mobench.problems.parallel_machines.compiled.move_tables import PICKS
from mobench.study.identity import fingerprint
from tests.scheduling import random_problem

SIZES = [(1, 1), (1, 3), (2, 1), (3, 2), (9, 1), (12, 4)]


def rng(seed=0):
    return np.random.default_rng(seed)


def mutants(problem, start, count):
    population = Population.new(X=np.tile(start, (count, 1)))
    return ScheduleMutation().do(problem, population, random_state=rng()).get("X")


@pytest.mark.parametrize(("jobs", "machines"), SIZES)
def test_operators_give_schedules_with_one_encoding_each(jobs, machines):
    problem = random_problem(0, jobs, machines)
    sample = ScheduleSampling().do(problem, 60, random_state=rng())
    children = ScheduleCrossover().do(problem, sample.reshape(30, 2), random_state=rng())
    moved = ScheduleMutation().do(problem, sample, inplace=False, random_state=rng())
    for variables in np.vstack([group.get("X") for group in (sample, children, moved)]):
        assert sorted(variables) == list(range(problem.n_var))
        assert variables[variables >= jobs].tolist() == list(range(jobs, problem.n_var))


def test_sampling_is_uniform_over_the_24_schedules_of_three_jobs():
    sample = ScheduleSampling().do(random_problem(0, 3, 2), 4800, random_state=rng()).get("X")
    counts = Counter(map(tuple, sample))
    assert len(counts) == 24
    assert chisquare(list(counts.values())).pvalue > 0.001


@pytest.mark.parametrize(("jobs", "machines"), SIZES[1:])
def test_a_move_always_changes_the_schedule(jobs, machines):
    problem = random_problem(0, jobs, machines)
    start = np.arange(problem.n_var)
    assert (mutants(problem, start, 500) != start).any(axis=1).all()


@pytest.mark.parametrize("moves", ["plain", "aimed"])
def test_the_neighbours_are_exactly_the_exchanges_of_two_blocks(moves):
    """Within a machine or between two; one block may be empty, and so may a machine."""
    problem = ParallelMachines(random_problem(0, 5, 3).instance, moves=moves)
    start = [0, 1, 2, 5, 3, 4, 6]
    blocks = [(i, j) for i in range(8) for j in range(i, 8) if all(v < 5 for v in start[i:j])]
    expected = {
        (*start[:a], *start[c:d], *start[b:c], *start[a:b], *start[d:])
        for a, b in blocks
        for c, d in blocks
        if b <= c
    } - {tuple(start)}
    found = set(map(tuple, mutants(problem, start, 20_000).tolist()))
    assert found <= expected
    # A block of one and a longer one are exchanged only where the machine's end cuts the first.
    assert len(found) > 0.9 * len(expected)
    assert (1, 2, 5, 3, 4, 6, 0) in found
    assert (3, 4, 2, 5, 0, 1, 6) in found


def test_order_crossover_keeps_a_stretch_and_the_other_parents_order():
    child = np.zeros(6, dtype=int)
    inherit(np.arange(6), np.array([5, 3, 1, 0, 4, 2]), 2, 4, np.zeros(6, int), child)
    assert child.tolist() == [5, 1, 2, 3, 0, 4]


def test_probabilities_are_applied_once():
    problem = random_problem(0, 30, 2)
    sample = ScheduleSampling().do(problem, 4000, random_state=rng())
    moved = ScheduleMutation(prob=0.5).do(problem, sample, inplace=False, random_state=rng(1))
    assert (moved.get("X") != sample.get("X")).any(axis=1).mean() == pytest.approx(0.5, abs=0.03)
    pairs = sample.reshape(-1, 2)
    children = ScheduleCrossover(prob=0.3).do(problem, pairs, random_state=rng(1)).get("X")
    changed = (children[:2000] != pairs[:, 0].get("X")).any(axis=1)
    assert changed.mean() == pytest.approx(0.3, abs=0.03)


def ring(jobs, moves="aimed"):
    """One machine, on which job j suits best after j - 1, then after j - 2, and so on."""
    setup = (np.arange(jobs) - np.arange(jobs)[:, None]) % jobs
    instance = Instance(machines=1, processing=[5] * jobs, setup=setup)
    return ParallelMachines(instance, ["makespan"], moves=moves)


@pytest.mark.parametrize("jobs", [20, 300])
def test_a_jobs_partners_are_those_with_the_shortest_setups_before_it(jobs):
    job = jobs - 2
    partners = Counter(ring(jobs).workspace().moves.anchors[job, :PICKS].tolist())
    assert set(partners) == set(range(job - 16, job))
    assert partners.most_common(1) == [(job - 1, 8)]  # u^2 < 1/16 for a quarter of the picks


def test_a_jobs_machines_favour_the_fastest():
    instance = Instance(machines=3, processing=[[9, 1], [2, 5], [4, 7]])
    anchors = ParallelMachines(instance, ["makespan"]).workspace().moves.anchors
    # u^4 is below 1/3 up to u = 0.76, and below 2/3 up to 0.90.
    assert Counter((anchors[0, PICKS:] - 2).tolist()) == {1: 24, 2: 5, 0: 3}


def test_aimed_moves_make_the_best_pairs_more_often_than_plain_ones():
    start = np.arange(40)[::-1]
    plain, aimed = (
        (np.diff(mutants(ring(40, moves), start, 4000)) == 1).any(axis=1).mean()
        for moves in ("plain", "aimed")
    )
    assert aimed > 2 * plain


def test_only_aimed_moves_exchange_the_rest_of_two_machines():
    instance, start = random_problem(0, 24, 2).instance, [*range(12), 24, *range(12, 24)]
    exchanged = [0, 1, *range(14, 24), 24, 12, 13, *range(2, 12)]
    for moves in ("plain", "aimed"):
        found = mutants(ParallelMachines(instance, moves=moves), start, 5000).tolist()
        assert (exchanged in found) == (moves == "aimed")


def test_the_moves_are_checked_and_tell_one_problem_from_another():
    assert fingerprint(ring(3).content()) != fingerprint(ring(3, "plain").content())
    with pytest.raises(InputError, match="moves"):
        ring(3, "clever")


@pytest.mark.parametrize(
    ("objectives", "expected"),
    [
        (["makespan"], [0.3 * 7 + 0.7 * 5 + 0.5 * (2**2 / 2) ** 0.5]),
        (["total_completion", "makespan"], [13, 0.1 * 7 + 0.9 * 5]),
    ],
)
def test_a_smoothed_makespan_counts_every_machine(objectives, expected):
    problem = ParallelMachines(Instance(machines=2, processing=[3, 4, 3]), objectives)
    kernels, work, variables = problem.kernels(), problem.workspace(), np.array([0, 1, 3, 2])
    smoothed = np.zeros(len(objectives))
    kernels.load(work, variables)
    kernels.smooth(work, problem.evaluate(variables), smoothed)
    assert smoothed == pytest.approx(expected)
