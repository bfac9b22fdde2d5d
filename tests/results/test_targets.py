"""Quality targets reached on a run's way, by hand and by brute force."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from mobench.report.findings import findings
from mobench.results.frames import Results
from mobench.results.target_curves import TargetCurves, targets_frame
from mobench.store.records import Checkpoint, StudyRecord
from tests.records import problem, runs, sphere_front

CORNERS = [[0, 1], [1, 0]]
UNIT = problem(reference=CORNERS)
AREA = "anytime_area"


def traced(name, stages, label="p", number=1):
    """A run from its fronts by evaluations. A thousand evaluations take a second."""
    *marks, end = (Checkpoint(n, n / 1000, np.array(f, dtype=float)) for n, f in stages.items())
    (run,) = runs({name: [end.front]}, label)
    return replace(
        run, run=number, evaluations=end.evaluations, seconds=end.seconds, checkpoints=tuple(marks)
    )


def results(its_runs, problems=(UNIT,), budget="1,000 evaluations", **fields):
    names = tuple(dict.fromkeys(run.algorithm for run in its_runs))
    fields = {"evaluations": 1000, "indicators": (AREA,)} | fields
    return Results(StudyRecord("s", budget, tuple(problems), names, tuple(its_runs), **fields))


def areas(found):
    return found.metrics.query("indicator == @AREA").value.tolist()


def curves(found):
    return TargetCurves(found.record, list(found.scores.values()))


# The reference's hypervolume is 0.21. The gaps are infinite, 1 + 5, 1 - 0.11 / 0.21 and 0.
CLIMB = {1: [], 10: [[4.1, 5.1]], 100: [[0, 1]], 1000: CORNERS}
# Of 61 targets, 13 are at least 6 and 24 at least 0.476. A decade is 4 of the axis's 13 parts.
CLIMBED = (4 * 0 + 4 * 13 + 4 * 24 + 1 * 61) / 13 / 61


def test_a_curve_and_its_area_worked_out_by_hand():
    found = results([traced("A", CLIMB)])
    frame = targets_frame(found)
    assert frame.spent.tolist() == [1, 10, 100, 1000]
    assert (61 * frame.reached).tolist() == pytest.approx([0, 13, 24, 61])
    assert set(frame.unit) == {"evaluations"}
    assert areas(found) == pytest.approx([CLIMBED])


@pytest.mark.parametrize(
    "fields",
    [
        {"scaling": "none"},
        {"scaling": "all"},
        {"problems": [problem(reference=CORNERS, bounds=[[-5, -5], [50, 50]])]},
        {"budget": "1 second", "evaluations": None},
        {"problems": [replace(UNIT, budget="1 second")], "evaluations": 7},
    ],
)
def test_neither_the_scale_nor_the_kind_of_budget_nor_a_rival_changes_it(fields):
    rival = traced("B", {1: [[1e6, 1e6]], 1000: [[-1, -1]]})
    assert areas(results([traced("A", CLIMB), rival], **fields))[0] == pytest.approx(CLIMBED)


def test_it_follows_the_archive_where_the_population_is_scored():
    run = traced("A", CLIMB)
    run = replace(run, population=(np.array([[9.0, 9.0]]), ("0",)))
    run = replace(run, extent=run.extent._replace(population_size=1))
    assert areas(results([run], scored="population")) == pytest.approx([CLIMBED])


def test_runs_that_stop_early_fall_back_or_find_nothing():
    stages = [{1: CORNERS}, {1: [], 10: CORNERS}, {1: CORNERS, 1000: [[9, 9]]}, {1: [], 1000: []}]
    found = results([traced("A", its, number=n) for n, its in enumerate(stages)])
    assert areas(found) == pytest.approx([1, 9 / 13, 1, 0])
    assert areas(results([traced("A", {1: [], 1000: []})], [problem()])) == [0]


def gap_by_brute_force(front, reference):
    lower, upper = reference.min(axis=0), reference.max(axis=0)
    unit = np.where(upper > lower, upper - lower, np.abs(lower))
    front, reference = (front - lower) / unit, (reference - lower) / unit
    if front.shape[1] > 4:
        return np.mean([min(np.linalg.norm((a - r).clip(0)) for a in front) for r in reference])

    def volume(points):
        edges = [np.unique([*column.clip(None, 1.1), 1.1]) for column in points.T]
        cells = product(*(zip(its[:-1], np.diff(its), strict=True) for its in edges))
        boxes = (np.array(cell).T for cell in cells)
        return sum(sides.prod() for low, sides in boxes if (points <= low).all(axis=1).any())

    outside = min(np.linalg.norm((point - 1.1).clip(0)) for point in front)
    return 1 - volume(front) / volume(reference) + outside


@pytest.mark.parametrize("objectives", [1, 2, 3, 4, 6])
def test_the_curve_counts_every_triple_of_problem_target_and_run(objectives):
    """The problems have budgets and numbers of runs of their own."""
    rng, targets = np.random.default_rng(objectives), np.logspace(2, -4, 61)
    problems, made, shares = [], [], []
    grid = np.geomspace(1e-3, 10**0.25, 2001)
    for label, budget, count in (("p", 1000, 2), ("q", 40_000, 3)):
        reference = sphere_front(rng, 3, objectives)
        own = {"budget": f"{budget:,} evaluations", "evaluations": budget}
        problems.append(replace(problem(label, objectives, reference=reference), **own))
        reached = np.zeros((count, len(grid), len(targets)), dtype=bool)
        for number in range(count):
            times = [*np.sort(rng.choice(np.arange(2, budget), 3, replace=False)).tolist(), budget]
            stages = {n: reference[: 1 + n % 3] + 10 ** rng.uniform(-3, 1) for n in times}
            made.append(traced("A", stages, label, number))
            for spent, front in stages.items():
                gap = gap_by_brute_force(front, reference)
                reached[number] |= np.outer(grid * budget >= spent, gap <= targets)
        shares.append(reached.mean(axis=2))
    found = results(made, problems)
    frame = targets_frame(found)
    drawn = frame.reached.to_numpy()[frame.spent.searchsorted(grid * (1 + 1e-12), "right") - 1]
    assert drawn == pytest.approx(np.mean([its.mean(axis=0) for its in shares], axis=0))
    assert set(frame.unit) == {"share of the budget"}
    assert areas(found) == pytest.approx(np.vstack(shares).mean(axis=1), abs=1e-3)
    assert curves(found).curves["A"].area == pytest.approx(drawn.mean(), abs=1e-3)


def test_a_reference_point_that_shuts_out_the_reference_front_falls_back_on_igd_plus():
    """IGD+ is 0.5, which 24 targets allow."""
    found = results([traced("A", {1: [[0.5, 0.5]], 1000: [[0.5, 0.5]]})], reference_point=0.9)
    assert areas(found) == pytest.approx([24 / 61])


def mixed_field():
    """B fails on q, C is imported, and nobody but A has tried r."""
    made = [traced("A", CLIMB, label) for label in "pqr"]
    made += [traced("B", {1: CORNERS, 1000: CORNERS}), *runs({"B": ["boom"]}, "q")]
    made += [replace(run, run=2) for run in runs({"B": ["boom"]})]
    for label in "pq":
        (imported,) = runs({"C": [CORNERS]}, label)
        made += [replace(imported, evaluations=0, provenance={"imported": "c.csv"})]
        made += [traced("rule", {1: [[0, 1]]}, label)]
    return results(made, [replace(UNIT, label=label) for label in "pqr"], baselines=("rule",))


def test_curves_share_their_problems_and_only_total_failure_counts_as_nothing_reached():
    found = curves(mixed_field())
    assert [its.problem.label for its in found.problems] == ["p", "q"]
    found_areas = {name: curve.area for name, curve in found.curves.items()}
    assert found_areas == pytest.approx({"A": CLIMBED, "B": 0.5})
    assert found.levels == pytest.approx({"rule": 24 / 61})


def test_runs_without_checkpoints_have_no_value_and_the_others_are_ranked_without_them():
    found = mixed_field()
    assert set(found.metrics.algorithm) == {"A", "B"}
    assert found.overall[AREA].ranks == {0: 1.5, 1: 1.5}
    said = " ".join(remark.text for remark in findings(found))
    assert "There is no anytime_area for C" in said
    assert "against C" not in said


def test_with_no_checkpoints_at_all_nothing_is_drawn_or_tested():
    found = results(runs({"A": [CORNERS] * 5, "B": [CORNERS] * 5}))
    assert targets_frame(found).empty
    assert found.metrics.empty
    assert findings(found)[0].text.startswith("Nothing is tested on anytime_area")
