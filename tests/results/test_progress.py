from dataclasses import replace

import numpy as np
import pytest

from mobench.results.frames import Results
from mobench.results.progress import progress
from mobench.results.records import Checkpoint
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
