import csv
import errno
import re

import numpy as np
import pytest
from pymoo.optimize import minimize

from mobench import Study, load
from mobench.problems.parallel_machines.planning import improvement, search
from tests.order_books import save, true_front
from tests.scheduling import INSTANCES, mill

IMPROVE = "improve jobs.csv --setups setups.csv --machines 2 --seconds 0.3 --jobs 1"
FILE, HEADER = "jobs.best-known.csv", "makespan,total_tardiness,schedule\n"
PLAN = "A-1 A-2 A-3 | A-4 A-5"  # it ends at 660, and is 585 late


def points(path):
    _, *rows = csv.reader(path.read_text().splitlines())
    return [tuple(map(float, row[:-1])) for row in rows]


def finds(monkeypatch, *answers):
    """Each round finds the next schedule, with false values, or raises."""
    coming = list(answers)

    def run_searches(tasks, cores):
        answer = coming.pop(0) if len(coming) > 1 else coming[0]
        if not isinstance(answer, str):
            raise answer
        return search.Front(np.zeros((1, 2)), [answer], 1)

    monkeypatch.setattr(search, "run_searches", run_searches)


def test_a_small_book_gets_its_true_front_in_the_columns_of_an_exact_one(mobench, tmp_path):
    first = mobench(IMPROVE)
    assert first.out == f"{FILE} has 1 best-known schedule. All are new.\n"
    content = (tmp_path / FILE).read_text()
    assert content.startswith(HEADER)
    assert points(tmp_path / FILE) == true_front()
    second = mobench(IMPROVE)
    assert "None is new" in second.out
    assert (tmp_path / FILE).read_text() == content
    assert len({re.search(r"seed \d+", done.err)[0] for done in (first, second)}) == 2


@pytest.mark.parametrize("values", ["660,585", ","])
def test_it_says_what_it_gained(mobench, tmp_path, values):
    save(tmp_path / FILE, f"{HEADER}{values},{PLAN}\n")
    done = mobench(f"{IMPROVE} --seed 4")
    assert "with seed 4," in done.err
    assert "1 is new, and 1 of the former 1 is beaten" in done.out
    assert f"The least makespan fell from 660 to {true_front()[0][0]:g}." in done.out


def test_gains_worked_out_by_hand():
    """Scaled, the volumes are 0.21 and 0.21 + 0.25."""
    before, after = np.array([[0.0, 8], [4, 0]]), np.array([[0.0, 8], [2, 4], [4, 0]])
    assert improvement.gains(["a", "b"], before, after) == (
        "1 is new, and 0 of the former 2 are beaten. "
        "The former front had 45.65% of its hypervolume."
    )


def test_a_worse_search_with_false_values_changes_nothing(mobench, tmp_path, monkeypatch):
    exact = mobench("exact jobs.csv --setups setups.csv --machines 2 --format csv").out
    save(tmp_path / FILE, exact)
    finds(monkeypatch, PLAN)
    assert "None is new" in mobench(IMPROVE).out
    assert (tmp_path / FILE).read_text() == exact


@pytest.mark.parametrize(
    ("stop", "code"), [(KeyboardInterrupt(), 130), (search.SearchFailed("no luck"), 1)]
)
def test_finished_rounds_outlast_an_interruption(mobench, tmp_path, monkeypatch, stop, code):
    finds(monkeypatch, PLAN, stop)
    done = mobench(IMPROVE)
    assert done.code == code
    assert "has 1 best-known schedule." in done.out
    assert (tmp_path / FILE).read_text() == f"{HEADER}660,585,{PLAN}\n"


def test_a_full_disk_leaves_the_file_as_it_was(mobench, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    save(tmp_path / FILE, content := f"{HEADER}660,585,{PLAN}\n")
    monkeypatch.setattr("mobench.writing.put", full)
    assert "make room" in mobench(IMPROVE).err
    assert (tmp_path / FILE).read_text() == content
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (f"{HEADER}660,584,{PLAN}\n", "", "(total_tardiness) is '584'; its schedule has 585"),
        (f"{HEADER}660,585,{PLAN}\n", "--objectives makespan", "just the columns makespan, sch"),
        (f"{HEADER}660,585,{PLAN} A-9\n", "", "row 2: the schedule has an unknown job 'A-9'"),
        (f"{HEADER}660,585,A-1 A-2 | A-3\n", "", "is missing job A-4"),
        (f"{HEADER}660,585\n", "", "2 values for 3 headers"),
        (f"{HEADER.strip()},note\n660,585,{PLAN},mine\n", "", "just the columns"),
        (HEADER, "--out jobs.front.csv", "must end in .best-known.csv"),
        (HEADER, "--out nowhere/a.best-known.csv", "cannot be written"),
        (HEADER, "jobs.csv --out a.best-known.csv", "--out names one file"),
        (HEADER, "--seconds 0", "above 0"),
    ],
)
def test_a_wrong_file_is_refused_before_any_search(mobench, tmp_path, content, options, message):
    save(tmp_path / FILE, content)
    done = mobench(f"{IMPROVE} {options}")
    assert (done.code, done.out) == (2, "")
    assert message in done.err
    assert "Searching" not in done.err
    assert (tmp_path / FILE).read_text() == content


@pytest.mark.parametrize("objectives", ["makespan", "makespan,total_tardiness,total_setup"])
def test_several_books_with_fractional_times_and_odd_names(mobench, tmp_path, objectives):
    for name, time in ("a", 1.125), ("b", 0.1):
        save(tmp_path / f"{name}.csv", f'job,hours,due\n"x, y",{time},1\n=z,0.2,0\nw;v,0.7,2\n')
    command = f"improve a.csv b.csv --machines 1 --objectives {objectives} --seconds 0.2 --jobs 1"
    assert mobench(command).out.count("All are new") == 2
    assert mobench(command).out.count("None is new") == 2
    least = [points(tmp_path / f"{name}.best-known.csv")[0][0] for name in "ab"]
    assert least == pytest.approx([2.025, 1.0])


def test_the_resumed_specialist_has_the_given_schedules_from_the_start():
    problem, path = mill("mill-24-a"), INSTANCES / "mill-24-a.front.csv"
    rows = csv.DictReader(path.read_text().splitlines())
    known = np.array([problem.parse_solution(row["schedule"]) for row in rows])
    found = minimize(problem, improvement.Resumed(known=known), ("n_eval", 1000), seed=1)
    assert sorted(map(tuple, found.F.tolist())) == points(path)


def test_a_study_knows_the_file_by_its_name(tmp_path, csv_only):
    content = (INSTANCES / "mill-12-a.front.csv").read_text()
    files = [save(tmp_path / name, content) for name in ("a.best-known.csv", "a.front.csv")]
    book = str(INSTANCES / "mill-12-a.json")
    problems = [{"file": book, "label": file.name, "reference_front": str(file)} for file in files]
    study = Study(runs=1, budget={"evaluations": 50}, problems=problems, algorithms=["mosa"])
    study.run(tmp_path / "out", jobs=1)
    stored = load(tmp_path / "out").record.problems
    assert [problem.reference_origin for problem in stored] == ["best known", None]
