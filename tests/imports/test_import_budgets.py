"""The files of a study of several budgets are read one budget at a time."""

import pytest

from mobench import InputError, Study
from mobench.report.outputs import csv_files
from mobench.results.frames import Results
from mobench.study.comparison import Reading, comparison_record
from tests.budget_records import at_budgets
from tests.records import ladder, study
from tests.studies import ZDT1


def compare(path, **reading):
    return comparison_record("c", [path], Reading(**reading), {})


@pytest.fixture
def parts(tmp_path):
    orders = {1_000: "AB", 50_000: "BA"}
    records = {at: study(ladder(order, 2), indicators=("igd",)) for at, order in orders.items()}
    results = Results(at_budgets(records))
    for name, content in csv_files(results):
        (tmp_path / name).write_bytes(content)
    return results


@pytest.mark.parametrize("name", ["fronts.csv", "metrics.csv"])
@pytest.mark.parametrize(
    "reading", [{}, {"run": "run"}, {"budget": "7"}, {"budget": "1000 seconds"}]
)
def test_budgets_are_never_pooled(tmp_path, parts, name, reading):
    with pytest.raises(InputError, match=r"runs at 1,000 evaluations and at 50,000 .* --budget '"):
        compare(tmp_path / name, **reading)


@pytest.mark.parametrize(("asked", "at"), [("1000", 1_000), ("50,000 evaluations", 50_000)])
def test_one_budget_is_read_as_the_study_has_it(tmp_path, parts, asked, at):
    fronts, values = (
        compare(tmp_path / its, budget=asked) for its in ("fronts.csv", "metrics.csv")
    )
    found, made = (
        {(run.algorithm, run.run): run.front.tolist() for run in record.runs}
        for record in (fronts, parts.at(at).record)
    )
    assert found == made
    assert sorted(Results(values).metrics.value) == sorted(parts.at(at).metrics.value)
    assert "4 rows of other budgets left out" in values.notes[0]


def test_a_study_cannot_import_several_budgets(tmp_path, parts):
    theirs = {"label": "A", "fronts": "fronts.csv"}
    with pytest.raises(InputError, match="keep the rows of one"):
        Study(tmp_path, budget={"evaluations": 9}, problems=[ZDT1], algorithms=[theirs])


def test_a_budget_of_bare_numbers_is_an_objective(tmp_path):
    (file := tmp_path / "A.csv").write_text("budget,delay\n100,4.5\n200,3.5\n")
    assert compare(file).problems[0].objectives == ("budget", "delay")
    with pytest.raises(InputError, match="no file has a study's column of budgets"):
        compare(file, budget="100")
