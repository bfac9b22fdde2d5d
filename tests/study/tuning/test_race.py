"""The race and its scores, on made-up runs."""

import math
import zlib
from collections import Counter
from contextlib import suppress

import numpy as np
import pytest

from mobench.store.records import ProblemRecord
from mobench.store.training import TrainingRun
from mobench.study.tuning import summary
from mobench.study.tuning.race import Race
from mobench.study.tuning.ranges import Choices, Interval
from mobench.study.tuning.scores import Scores
from mobench.study.tuning.space import Space

NOTHING = np.empty((0, 1))
CRASH = TrainingRun(NOTHING, error="no luck")
LINE = {"x": Interval(0.0, 1.0)}


class Knob:
    def __init__(self, x=0.9):
        pass


def problem(reference, objectives=1):
    given = None if reference is None else np.array(reference, dtype=float)
    return ProblemRecord("p", ("f",) * objectives, (False,) * objectives, given)


def race(runs, cost, problems=1, ranges=LINE, seed=0):
    """A run finds one point, at `cost(x)` from the best, so that it scores 1 - cost / 1.1."""
    space = Space(Knob, {}, {}, ranges, []).as_now()
    its = Race(space, [problem([[0]])] * problems, runs, lambda t: zlib.crc32(t.encode(), seed))
    rounds, made = its.rounds(), None
    with suppress(StopIteration):
        while asked := rounds.send(made):
            costs = [cost(space.values(entrant.setting)["x"]) for entrant, _ in asked]
            made = [CRASH if c is None else TrainingRun(np.array([[c]])) for c in costs]
    return its, summary.tuned("knob", its)


@pytest.mark.parametrize("runs", [16, 17, 30, 53])
@pytest.mark.parametrize("problems", [1, 3, 40])
@pytest.mark.parametrize(
    "cost", [abs, lambda x: None, lambda x: x if x > 0.7 else None], ids=["sound", "all", "some"]
)
def test_exactly_the_allowance_is_spent_whatever_fails(runs, problems, cost):
    _, tuned = race(runs, cost, problems)
    assert tuned.runs == runs
    assert [its.status for its in tuned.trials].count("chosen") == 1
    assert tuned.kept_defaults or cost(tuned.chosen["x"]) is not None


@pytest.mark.parametrize(("runs", "tolerance"), [(30, 0.15), (300, 0.03)])
def test_the_best_setting_is_approached_and_poor_ones_cost_one_run(runs, tolerance):
    noise = np.random.default_rng(1).normal
    _, tuned = race(runs, lambda x: abs(x - 0.3) + noise(0, 0.02), problems=3)
    assert tuned.chosen["x"] == pytest.approx(0.3, abs=tolerance)
    assert tuned.gain == pytest.approx((0.6 - abs(tuned.chosen["x"] - 0.3)) / 1.1, abs=0.04)
    assert Counter(its.runs for its in tuned.trials)[1] >= len(tuned.trials) / 3


def test_picking_the_luckiest_of_many_does_not_inflate_the_gain():
    noise, gains, luck = np.random.default_rng(2).normal, [], []
    for seed in range(40):
        _, tuned = race(20, lambda x: 0.5 + noise(0, 0.1), seed=seed)
        scores = {its.status: its.score for its in tuned.trials}
        if not tuned.kept_defaults:
            gains.append(tuned.gain)
            luck.append(scores["chosen"] - tuned.trials[0].score)
    error = 0.1 / 1.1 / math.sqrt(len(gains))  # of the mean of two pairs in each race
    assert abs(np.mean(gains)) < 2 * error < np.mean(luck)


def test_the_defaults_stay_where_nothing_is_better_and_few_choices_are_raced_again():
    _, flat = race(30, lambda x: 0.5)
    assert (flat.kept_defaults, flat.gain, flat.pairs) == (True, 0, 0)
    _, few = race(60, abs, ranges={"x": Choices([0.9, 0.2], [0.9, 0.2])})
    assert [(its.values["x"], its.status) for its in few.trials] == [
        (0.9, "finished"),
        (0.2, "chosen"),
    ]


def test_a_winner_that_fails_on_a_fresh_seed_gives_way_to_the_defaults():
    made = iter(range(16))
    its, tuned = race(16, lambda x: None if next(made) == 15 else x)
    assert (tuned.kept_defaults, tuned.failed) == (True, 1)
    assert "failed on a fresh seed" in " ".join(summary.notes_on("knob", its, ["p"]))


def test_problems_that_no_setting_met_are_named():
    its, _ = race(16, abs, problems=7)
    (note,) = summary.notes_on("knob", its, "abcdefg")
    assert note.startswith("Tuning had too few runs")
    assert note.count(",") == 1  # a heat meets three problems, and the final two


def scored(reference, *runs):
    scores = Scores(problem(reference, 2))
    for run in runs:
        scores.add(run)
    return [scores.of(run) for run in runs]


def found(*points):
    return TrainingRun(np.array(points, dtype=float))


def test_scores_fall_from_a_whole_front_to_the_worst_violation():
    fronts = [found([0, 50], [2, 10]), found([0, 50]), found([0, 54 + 40 * (math.e - 1)])]
    poor = [found([1e9, 50]), found([2e9, 50])]
    infeasible = [TrainingRun(NOTHING, its) for its in (1e-9, math.e - 1, 1e9, 2e9, math.inf)]
    scores = scored([[0, 50], [2, 10]], *fronts, *poor, *infeasible)
    assert scores[:3] == pytest.approx([1, 0.11 / 0.21, -0.5])
    assert (scores[6], scores[-1]) == pytest.approx((-1.5, -2))
    assert (np.diff(scores) < 0).all()


def test_with_no_reference_front_the_runs_own_best_points_are_one():
    scores = scored(None, found([0, 50]), found([2, 10], [1, 60]), found([9, 99]))
    assert scores[:2] == pytest.approx([0.11 / 0.21] * 2)
    assert scores[2] < 0


def test_a_range_is_rounded_for_reading_but_stays_as_fine_as_it_is_narrow():
    assert Interval(1e-5, 1.0, log=True).nearest(0.000123456) == 0.000123
    assert Interval(0.9991, 0.9999).nearest(0.99945678) == 0.999457
    assert Interval(0.12345, 9.0).nearest(0.1) == 0.12345
