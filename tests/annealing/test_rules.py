import math

import numpy as np
import pytest

from mobench.annealing.rules import cooled_metropolis, metropolis, temperature
from tests.rules import step


def by_the_formula(cost, heat, rng):
    return cost <= 0 or rng.random() < math.exp(-cost / heat)


@pytest.mark.parametrize(("first", "last"), [(1, 1), (0.3, 0.0003), (100, 1)])
def test_early_exits_change_no_answer_and_no_later_draw(first, last):
    cases, (plain, squeezed, cooled) = np.random.default_rng(0), map(np.random.default_rng, [1] * 3)
    answers = set()
    for progress, size in cases.random((5000, 2)):
        move = step([0], [0], first, last)
        heat = temperature(move, progress)
        cost = heat * (math.exp(6 * size) - 1.5)
        expected = by_the_formula(cost, heat, plain)
        assert metropolis(cost, heat, squeezed) == expected
        assert cooled_metropolis(cost, move, progress, cooled) == expected
        answers.add(expected)
    assert answers == {True, False}


@pytest.mark.parametrize(("cost", "heat"), [(1e-300, 0.0), (1e200, 1.0), (math.inf, 1.0)])
def test_a_hopeless_move_is_refused_without_overflow(cost, heat):
    assert not metropolis(np.float64(cost), heat, np.random.default_rng(0))
