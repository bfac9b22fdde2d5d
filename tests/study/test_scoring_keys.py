"""Own indicators, the scale of an old folder, suites, grids and bare reference fronts."""

import numpy as np
import pytest

from mobench import InputError, Study, indicators, load
from mobench.study.messages import Messages
from mobench.study.outputs import rebuild
from tests.store.test_store import restore
from tests.studies import MILL, ZDT1, keys, mobench, run, stored_runs, write_study

pytestmark = pytest.mark.usefixtures("csv_only")

OWN = """
def least(front, reference):
    return -front.sum(axis=1).min()

least.higher_is_better = True
"""


def problems(folder, *entries):
    return Study(folder, **keys(["random"], entries))._record.problems


def test_a_function_scores_scaled_fronts_and_its_values_open_without_it(tmp_path):
    def igd(front, reference):
        return np.linalg.norm(front[:, None] - reference, axis=2).min(axis=0).mean()

    chosen = [igd, indicators.igd, lambda front, reference: len(front), "cardinality"]
    results = run(tmp_path, keys(["random"], [ZDT1], indicators=chosen))
    values = results.metrics.pivot_table("value", "run", "indicator")
    assert values.own_igd.tolist() == pytest.approx(values.igd.tolist())
    assert values["lambda"].tolist() == values.cardinality.tolist()
    assert load(tmp_path / "out").metrics.equals(results.metrics)
    assert rebuild(tmp_path / "out", Messages(quiet=True)).metrics.equals(results.metrics)


def test_an_edited_function_in_a_file_needs_no_new_runs(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    file = write_study(tmp_path, keys(["random"], [ZDT1], indicators=["own.py:least"]))
    first = Study.from_file(file).run(tmp_path / "out", jobs=1)
    assert first.indicators[0].higher_is_better
    (tmp_path / "own.py").write_text(OWN.replace("-front", "-2 * front"))
    second = rebuild(tmp_path / "out", Messages(quiet=True))
    assert second.metrics.value.tolist() == (2 * first.metrics.value).tolist()

    (tmp_path / "own.py").write_text(OWN.replace("-front", "1 / 0 * front"))
    with pytest.raises(InputError, match="least raised"):
        rebuild(tmp_path / "out", Messages(quiet=True))
    assert load(tmp_path / "out").metrics.equals(second.metrics)
    with pytest.raises(InputError, match=r"least raised ZeroDivisionError.* run 1 of random"):
        Study.from_file(file).run(tmp_path / "out", jobs=1)
    assert stored_runs(tmp_path / "out") == 2
    assert set(load(tmp_path / "out").metrics.indicator) == {"igd_plus"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"indicators": [lambda front: 0]}, r"a function of \(front, reference\)"),
        ({"indicators": [lambda a, b: 0, lambda a, b: 1]}, "two functions are called lambda"),
        ({"indicators": [3]}, "a name or a function"),
        ({"scaling": "raw"}, "'reference', 'all' or 'none'"),
        ({"reference_point": 11}, "not a scaled level"),
        ({"problems": [{"name": "dtlz", "params": {"n_obj": 3}, "grid": {"n_obj": [2]}}]}, "both"),
    ],
)
def test_a_mistake_is_refused_at_once(changes, message):
    with pytest.raises(InputError, match=message):
        Study(**keys() | changes)


def test_a_released_folder_keeps_its_rule_until_its_study_names_another(tmp_path):
    restore(tmp_path / "out", 1)
    assert load(tmp_path / "out").record.scaling == "all"
    rules = [
        run(tmp_path, keys(["random"], [ZDT1], runs=1, **named)).record.scaling
        for named in ({}, {}, {"scaling": "none"}, {})
    ]
    assert rules == ["all", "all", "none", "reference"]


def test_a_suite_is_one_entry_and_takes_a_grid(tmp_path):
    found = problems(
        tmp_path, "zdt", {"name": "dtlz", "label": "{NAME}", "grid": {"n_obj": [2, 4]}}
    )
    labels = [f"DTLZ{number} n_obj={width}" for number in range(1, 8) for width in (2, 4)]
    assert [its.label for its in found] == ["zdt1", "zdt2", "zdt3", "zdt4", "zdt6", *labels]
    assert [len(its.objectives) for its in found[5:]] == [2, 4] * 7


def test_a_problems_grid_may_name_its_reference_fronts(tmp_path):
    for width in (2, 3):
        np.savetxt(tmp_path / f"dtlz2.{width}D.pf", np.eye(width))
    entry = {"name": "dtlz2", "grid": {"n_obj": [2, 3]}, "reference_front": "{name}.{n_obj}D.pf"}
    assert [its.reference.shape for its in problems(tmp_path, entry)] == [(2, 2), (3, 3)]


@pytest.mark.parametrize(
    "text",
    [
        "0 1\n0.25 0.5\n1 0\n",
        "0.0,1.0\r\n0.25,0.5\r\n1.0,0.0",
        "# made by savetxt\n0.000e+00\t1.000e+00\t\n2.5e-01\t5e-01\t\n\n1 0\n",
        "\ufeff0;1\n0,25;0,5\n1;0\n",
        "f2,f1\n1,0\n0.5,0.25\n0,1\n",
    ],
)
def test_a_reference_front_is_read_by_position_unless_it_has_a_header(tmp_path, text):
    (tmp_path / "front.pf").write_bytes(text.encode())
    (found,) = problems(tmp_path, ZDT1 | {"reference_front": "front.pf"})
    assert found.reference.tolist() == [[0, 1], [0.25, 0.5], [1, 0]]


@pytest.mark.parametrize(
    ("entry", "text", "message"),
    [
        (ZDT1, "1 2 3\n", "3 values, and the problem 2"),
        (MILL, "0,1\n1800.0,40.0\n", "pandas' header"),
        (ZDT1, "0,nan\n1,0\n", "line 1"),
        (ZDT1, "0 1\n0.5 x\n", "line 2|row 2"),
    ],
)
def test_doubtful_bare_numbers_are_refused(tmp_path, entry, text, message):
    (tmp_path / "front.pf").write_text(text)
    with pytest.raises(InputError, match=message):
        problems(tmp_path, entry | {"reference_front": "front.pf"})


def test_compare_takes_a_scale_a_front_size_and_a_function(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    (tmp_path / "a.dat").write_text("1 9\n2 8\n5 5\n9 1\n")
    chosen = "hypervolume,cardinality,own.py:least"
    options = ["--scaling=none", "--front-size=3", "--reference-point=20", f"--indicators={chosen}"]
    done = mobench(tmp_path, "compare", "a.dat", "--out=out", *options, csv_only=True)
    assert done.returncode == 0, done.stderr
    assert load(tmp_path / "out").metrics.value.tolist() == [19 * 11 + 15 * 4 + 11 * 4, 3, -10]
