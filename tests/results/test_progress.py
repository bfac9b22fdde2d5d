from dataclasses import replace

import numpy as np
import pytest

from mobench.results.frames import Results
from mobench.results.progress import convergence_frame, progress
from mobench.store.records import Checkpoint
from tests.records import ladder, problem, study


@pytest.mark.parametrize(
    ("objectives", "name"), [(2, "hypervolume"), (3, "hypervolume"), (5, "igd_plus")]
)
def test_a_curve_scores_each_checkpoint_as_a_final_front_would_be(objectives, name):
    """With pinned bounds and a given reference. Part of the early front is out of bounds."""
    bounds = [[0] * objectives, [1] * objectives]
    on = problem(objectives=objectives, reference=np.eye(objectives) / 2, bounds=bounds)
    (finals,) = ladder("A", 5, objectives).values()
    record = study({"A": finals}, on)
    marks = lambda run: (Checkpoint(4, 0, run.front[:0]), Checkpoint(9, 0, 1.3 * run.front))  # noqa: E731
    runs = tuple(replace(run, checkpoints=marks(run)) for run in record.runs)
    found = progress(Results(replace(record, runs=runs)).scores["p"], False, name)
    stages = {"none": [[]], "early": [1.3 * front for front in finals], "final": finals}
    assert (found.indicator.name, found.moments.tolist()) == (name, [4, 9, 100])
    assert found.quartiles[0][1] == pytest.approx(
        Results(study(stages, on)).scores["p"].medians(name)
    )


def stepped(fronts, factors, on, **fields):
    """A checkpoint for each factor, ten evaluations apart, with the final front so much larger."""
    record = study(fronts, on, **fields)

    def marks(run):
        return tuple(Checkpoint(10 * n, n / 100, f * run.front) for n, f in enumerate(factors, 1))

    return replace(record, runs=tuple(replace(r, checkpoints=marks(r)) for r in record.runs))


UNIT = problem(reference=[[0, 1], [1, 0]], bounds=[[0, 0], [1, 1]])


def test_the_frame_has_each_checkpoint_and_the_end():
    frame = convergence_frame(Results(stepped({"A": [[[0.5, 0.5]]]}, [4], UNIT)))
    assert frame.drop(columns="value").to_numpy().tolist() == [
        ["p", "A", 1, *moment, name]
        for moment in ((10, 0.01), (100, 0.5))
        for name in ("hypervolume", "igd_plus")
    ]
    assert frame.value.tolist() == pytest.approx([0, 5**0.5, 0.36, 0.5])
    empty = convergence_frame(Results(study(ladder("A", 2))))
    assert (len(empty), list(empty)) == (0, list(frame))


def test_a_curve_ends_with_the_archive_where_the_population_is_scored():
    record = study({"A": [[[1, 1]]]}, UNIT)
    marks = (Checkpoint(10, 0.1, np.array([[0.6, 0.6]])), Checkpoint(100, 0.5, np.eye(2)[:1] / 10))
    results = Results(replace(record, runs=(replace(record.runs[0], checkpoints=marks),)))
    assert progress(results.scores["p"], False).quartiles[0][1] == pytest.approx([0.25, 1.1])
    assert convergence_frame(results).evaluations.tolist() == [10, 10, 100, 100]


@pytest.mark.parametrize(
    ("factors", "other", "name", "start"),
    [
        ([9, 8, 7, 6, 2, 1.8, 1.6, 1.4, 1.2], 0.5, "hypervolume", 40),
        ([9, 8, 7, 6, 5, 4, 3, 3, 3], 0.5, "igd_plus", 10),
        ([2, 1.8, 1.6, 1.4, 1.2], 45, "igd_plus", 10),
    ],
)
def test_no_curve_lies_at_zero_for_long(factors, other, name, start):
    record = stepped({"A": [[[0.5, 0.5]]], "B": [[[other, other]]]}, factors, UNIT)
    found = progress(Results(record).scores["p"], False)
    assert (found.indicator.name, found.moments[0]) == (name, start)
