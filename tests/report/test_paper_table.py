"""The table that papers print, in Python and in LaTeX."""

import pickle
import re
import statistics
from dataclasses import replace

import pandas as pd
import pytest

from mobench.errors import InputError
from mobench.report.notebook import DisplayedResults
from mobench.report.paper_latex import paper_latex
from mobench.report.paper_table import study_table
from mobench.store.records import ProblemRecord, RunRecord, StudyRecord
from tests.records import AWKWARD_LABELS, ladder, many_problems
from tests.report.test_formats import compiled

LOW, MIDDLE, HIGH = ([start + step for step in (1, 2, 3, 4, 10)] for start in (0, 20, 40))


def reported(values, indicator="igd", higher=False, **fields):
    """From each problem's values by algorithm, as another tool's summary gives them."""
    runs = tuple(
        RunRecord(label, name, number, 0, 0, 0.0, [], (), provenance=facts)
        for label, samples in values.items()
        for name, sample in samples.items()
        for number, value in enumerate(sample, start=1)
        for facts in [{"imported": "summary.csv", "values": {indicator: value}}]
    )
    names = tuple(dict.fromkeys(run.algorithm for run in runs))
    problems = tuple(ProblemRecord(label, (), ()) for label in values)
    record = StudyRecord("trial", "", problems, names, runs, reported={indicator: higher}, **fields)
    return DisplayedResults(record)


@pytest.fixture
def results():
    return reported(
        {"p": {"A": MIDDLE, "B": LOW, "C": HIGH}, "q": {"A": LOW, "B": LOW, "C": MIDDLE}}
    )


def test_cells_have_the_median_the_range_the_mark_and_the_columns_verdict(results):
    assert results.table().to_numpy().tolist() == [
        ["23 (2)", "3* (2) +", "43 (2) -"],
        ["3* (2)", "3* (2) =", "23 (2) -"],
        ["", "1/0/1", "0/2/0"],
        ["1.75", "1.25*", "3.00"],
    ]
    assert "Against A, the first algorithm, a column's algorithm is" in results.table().to_latex()


def test_means_have_the_sample_deviation(results):
    table = results.table("IGD", statistic="mean", control="C")
    assert table.loc["p"].tolist() == ["24 (3.5) +", "4* (3.5) +", "44 (3.5)"]
    assert table.numbers.loc["p", "B"] == statistics.mean(LOW)
    assert table.spreads.loc["p", "B"] == pytest.approx(statistics.stdev(LOW))
    assert "Against C, the control" in table.to_latex()


@pytest.mark.parametrize("higher", [False, True])
@pytest.mark.parametrize("control", "ABC")
def test_every_sign_is_the_verdict_of_the_tests(control, higher):
    results = reported({"p": {"A": MIDDLE, "B": LOW, "C": HIGH}}, "score", higher)
    signs, order = results.table(control=control).signs.loc["p"], "CAB" if higher else "BAC"
    for name in set("ABC") - {control}:
        assert signs[name] == ("+" if order.index(name) < order.index(control) else "-")
    assert signs[control] == ""


def test_too_few_runs_are_no_tie_and_no_runs_get_no_sign():
    table = reported({"p": {"A": LOW[:2], "B": HIGH[:2]}, "q": {"A": LOW}}).table()
    assert table.B.tolist()[:3] == ["41.5 (0.5) ?", "no runs", "0/0/0/1"]
    assert table.index[2] == "+/-/=/?"
    assert "question mark" in table.to_latex()


def test_a_baseline_is_neither_best_nor_the_control():
    fronts = {"exact": [[[0, 0]]]} | ladder("AB", 5)
    results = DisplayedResults(many_problems([fronts] * 2, baselines=("exact",)))
    table = results.table("IGD+")
    assert table.signs.loc["p1"].tolist() == ["", "", "-"]
    assert ["*" in cell for cell in table.loc["p1"]] == [False, True, False]
    with pytest.raises(InputError, match="is a baseline"):
        results.table(control="exact")


def test_small_values_share_one_notation():
    table = reported({"p": {"A": [0.00012345], "B": [0.25]}}).table(statistic="mean")
    assert table.loc["p"].tolist() == ["1.234e-4* (-)", "2.5e-1 (-) ?"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"indicator": "gd"}, "no indicator 'gd'; choose from igd"),
        ({"statistic": "average"}, "'median' or 'mean', not 'average'"),
        ({"control": "D"}, "choose from A, B, C"),
    ],
)
def test_a_wrong_argument_is_named_with_the_choices(results, options, message):
    with pytest.raises(InputError, match=message):
        results.table(**options)


def test_python_gives_the_studys_table_and_labels_differ(results, tmp_path):
    by_mean = DisplayedResults(replace(results.record, statistic="mean"))
    text = paper_latex(study_table(by_mean, by_mean.indicators[0]))
    results.table(statistic="mean").to_latex(tmp_path / "t.tex")
    assert text == by_mean.table().to_latex() == (tmp_path / "t.tex").read_text()
    tables = [results.table(), by_mean.table(), results.table(control="B")]
    assert len({re.search(r"\\label\{(.*)\}", its.to_latex())[1] for its in tables}) == 3
    assert r"\caption{5\%}\label{t:1}" in tables[0].to_latex(caption="5%", label="t:1")


def test_it_is_a_dataframe_that_never_shows_what_it_no_longer_holds(results):
    table = results.table()
    assert "not shown to differ" in table._repr_html_()
    assert pickle.loads(pickle.dumps(table)).to_latex() == table.to_latex()
    assert type(table[["A"]]) is type(table.T) is pd.DataFrame
    table.columns = ["X1", "Y1", "Z1"]
    assert all("X1" in text for text in (repr(table), table._repr_html_(), table.to_latex()))


def printed(table, folder):
    (folder / "t.tex").write_text(
        "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n"
        f"{table.to_latex()}\\end{{document}}"
    )
    assert not re.search(r"Overfull \\[hv]box|Float too large", compiled(folder, "t.tex"))
    return table.to_latex().count(r"\begin{table}")


@pytest.mark.parametrize(
    ("algorithms", "problems", "floats"), [(3, 40, 1), (6, 16, 1), (6, 22, 1), (9, 30, 4)]
)
def test_latex_is_divided_only_where_the_page_demands_it(tmp_path, algorithms, problems, floats):
    samples = {f"SMPSOkn{n}": [(n + v) / 70001 for v in LOW] for n in range(algorithms)}
    results = reported({f"DTLZ{n}": samples for n in range(problems)})
    assert printed(results.table(), tmp_path) == floats


def test_labels_and_an_indicators_name_stay_text(tmp_path):
    samples = dict.fromkeys(AWKWARD_LABELS[:8], (-1.5, 2))
    results = reported(dict.fromkeys(AWKWARD_LABELS[:4], samples), "my $_{%#", higher=True)
    printed(results.table(), tmp_path)
    assert "<b>_50" not in results.table()._repr_html_()
