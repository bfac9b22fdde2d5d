"""Quality targets, needed runs and intervals of ranks, as the report and a notebook show them."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from mobench import load
from mobench.errors import InputError
from mobench.report.contents import problem_page
from mobench.report.notebook import DisplayedResults
from mobench.store.records import Checkpoint
from tests.records import ladder, many_problems, problem, study


def traced(record):
    runs = (replace(r, checkpoints=(Checkpoint(10, 0.1, 2 * r.front),)) for r in record.runs)
    return DisplayedResults(replace(record, runs=tuple(runs), evaluations=100))


def written(figure):
    return " ".join(text.get_text() for text in figure.texts)


def test_the_targets_figure_draws_the_frame_with_the_greatest_area_first():
    results = traced(many_problems([ladder(["B", "$\\bad{$"], 2)] * 2))
    figure = results.figure("targets")
    (axes,) = figure.axes
    assert axes.get_legend().get_texts()[0].get_text().startswith("(a) B\narea 0.")
    steps = results.targets.query("algorithm == 'B'")
    drawn = dict(axes.lines[0].get_xydata().round(9).tolist())
    assert [drawn[spent] for spent in steps.spent] == pytest.approx(steps.reached.tolist())
    assert (axes.get_xscale(), axes.get_xlabel()) == ("log", "evaluations")
    assert "on 2 problems" in written(figure)


@pytest.mark.parametrize("kind", ["targets", "convergence"])
def test_a_figure_over_the_budget_says_that_a_checkpoint_is_no_short_run(kind):
    said = written(traced(many_problems([ladder("A", 1)] * 2)).figure(kind, "p2"))
    assert all(words in said for words in ("p2", "no short run", "cools", "several budgets"))


def test_a_store_of_the_first_release_has_curves_and_areas(tmp_path):
    script = (Path(__file__).parents[1] / "store/stores/1.sql").read_text(encoding="utf-8")
    with closing(sqlite3.connect(tmp_path / "study.sqlite")) as connection:
        connection.executescript(script)
    results = DisplayedResults(replace(load(tmp_path).record, indicators=("anytime_area",)))
    assert len(results.metrics) == (results.runs.status == "ok").sum() > 0
    assert results.metrics.value.between(0, 1, inclusive="neither").all()
    assert set(results.targets.algorithm) == set(results.metrics.algorithm) == {"mosa", "nsga2"}


def test_without_checkpoints_there_is_no_targets_figure():
    with pytest.raises(InputError, match="needs runs with checkpoints"):
        DisplayedResults(study(ladder("AB", 1))).figure("targets")


def test_the_areas_caption_does_not_say_that_the_population_is_scored():
    results = traced(many_problems([ladder("AB", 1)] * 2, indicators=("anytime_area",)))
    results = DisplayedResults(replace(results.record, scored="population"))
    caption = results.table().to_latex()
    assert "targets that a run's archive has reached" in caption
    assert "population" not in caption


def test_the_figure_of_ranks_shades_each_interval():
    rng = np.random.default_rng(0)
    fronts = [{name: [rng.random((1, 2))] for name in "ABC"} for _ in range(7)]
    results = DisplayedResults(many_problems(fronts, indicators=("epsilon",)))
    figure = results.figure("critical_difference")
    shaded = [line.get_xdata().tolist() for line in figure.axes[0].lines if line.get_alpha()]
    assert sorted(shaded) == sorted(results.ranks[["ci_low", "ci_high"]].to_numpy().tolist())
    assert "95% bootstrap intervals over the problems" in written(figure)


def test_the_needed_runs_are_in_the_tests_and_the_pairwise_table():
    fronts = {"A": [[[n]] for n in (1, 3, 5, 7)], "B": [[[n]] for n in (2, 4, 6, 8)]}
    on = problem(objectives=1)
    results = DisplayedResults(study(fronts, on, indicators=("igd_plus", "cardinality")))
    assert results.tests.runs_needed.fillna(0).tolist() == [84, 0]
    tables = {its.title: its for its in problem_page(results, "p", pairwise=True).tables}
    (row,) = tables["Pairwise tests"].rows
    assert [cell.details[1:] for cell in row[2:]] == [("needs 84 runs",), ()]
    assert "80% power" in str(tables["Pairwise tests"].legend)
