import json
import shlex
import shutil

import numpy as np
import pytest

from mobench.problems.parallel_machines import ParallelMachines, generate
from mobench.problems.parallel_machines.dispatching import apparent_tardiness_cost
from mobench.problems.parallel_machines.planning.choice import Comparison, balanced
from mobench.problems.parallel_machines.planning.search import (
    GENERAL,
    SPECIALIST,
    divide,
    usual_team,
)
from mobench.problems.parallel_machines.schedule import encode
from mobench.search.budget import Budget
from tests.literature import RABADI
from tests.order_books import JOBS, changed, dated, save, true_front
from tests.scheduling import INSTANCES

BOOK = "jobs.csv --setups setups.csv --machines 2"
QUICK = "--evaluations 20000 --jobs 1"
# A-1 ends at 90, A-2 at 195 and A-3 at 435; A-4 at 465 and A-5 at 660.
PLAN, PLAN_VALUES = "A-1 A-2 A-3 | A-4 A-5", (660, 75 + 510)


def test_solve_exact_and_evaluate_agree_with_brute_force(mobench):
    solved = mobench(f"solve {BOOK} {QUICK} --format csv")
    assert list(solved.rows[0]) == ["makespan", "total_tardiness", "schedule"]
    assert solved.points == mobench(f"exact {BOOK} --format csv").points == true_front()
    for row in solved.rows:
        assert mobench(f"evaluate {BOOK} --format csv", row["schedule"]).rows == [row]


@pytest.mark.parametrize(
    "command", [f"solve {QUICK}", "exact", "exact --method epsilon-constraint"]
)
def test_a_job_that_is_overdue_at_the_start_counts_in_full(mobench, tmp_path, command):
    save(tmp_path / "late.csv", "job,minutes,due\na,30,2027-03-15 05:00\nb,10,2027-03-15 06:35\n")
    done = mobench(f"{command} late.csv --machines 1 --start 2027-03-15T06:00 --format csv")
    assert done.points == [(40, 90 + 5)]


def test_how_the_file_was_read_goes_to_standard_error(mobench, tmp_path):
    save(tmp_path / "jobs.csv", dated(str, header=["OT", "Familia", "Minutos", "Listo", "Entrega"]))
    done = mobench(f"evaluate {BOOK} --start 2027-03-15T06:00 --format csv", PLAN)
    assert done.points == [PLAN_VALUES]
    for fact in "5 jobs on 2 machines", "processing = 'Minutos' (C)", "times are in minutes":
        assert fact in done.err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (f"solve {BOOK} --seconds 1 --evaluations 5", "not both"),
        (f"solve {BOOK} --seconds nan", "above 0"),
        (f"solve {BOOK} --algorithm mosart", "did you mean 'mosarts'"),
        (f"solve {BOOK} --objectives makespan,tardiness", "unknown objective 'tardiness'"),
        (f"solve {BOOK} --compare A-1|A-2", "is missing job A-3, job A-4, job A-5"),
        (f"solve {BOOK} --out jobs.csv", "cannot be written"),
        ("solve 3on2.dat", "--tardiness-factor"),
        ("exact bad.csv --machines 2", "bad.csv: row 3, column C (processing) is 'long'"),
        ("evaluate jobs.csv --machines 2 A-9", "unknown job 'A-9'"),
        ("generate --jobs 5 --machines 2 --out jobs.csv", ".json or .xlsx"),
    ],
)
def test_bad_input_exits_with_2_before_any_search(mobench, tmp_path, command, message):
    save(tmp_path / "3on2.dat", RABADI)
    save(tmp_path / "bad.csv", changed(JOBS, 2, 2, "long"))
    done = mobench(command)
    assert (done.code, done.out) == (2, "")
    assert message in done.err
    assert "Searching" not in done.err


def test_one_seed_gives_one_result_on_any_number_of_cores(mobench):
    def solve(jobs, seed=5):
        options = f"--evaluations 500001 --jobs {jobs} --seed {seed} --format csv"
        return mobench(f"solve {options}", INSTANCES / "mill-24-a.json")

    alone = solve(1)
    assert "in 500,001 evaluations" in alone.err
    assert alone.rows == solve(2).rows != solve(1, seed=6).rows


def test_every_core_searches_by_default(mobench, monkeypatch):
    from mobench.problems.parallel_machines.planning import search

    asked, run_searches = [], search.run_searches

    def watch(tasks, cores):
        asked.append((len({task.seed for task in tasks}), cores))
        return run_searches(tasks, 1)

    monkeypatch.setattr("mobench.execution.local.cores", lambda: 3)
    monkeypatch.setattr(search, "run_searches", watch)
    assert mobench(f"solve {BOOK} --seconds 0.05").out.count("balanced") == 1
    assert asked == [(3, 3)]


@pytest.mark.parametrize(
    ("jobs", "options", "team"),
    [
        (99, "--jobs 3", "MOSARTSPlus Specialist MOSARTSPlus"),
        (99, "--jobs 1", "MOSARTSPlus"),
        (99, "--jobs 2 --objectives makespan", "Specialist Specialist"),
        (100, "--jobs 2", "Specialist Specialist"),
        (100, "--jobs 2 --evaluations 9", "MOSARTSPlus"),
        (100, "--jobs 2 --algorithm mosarts-plus", "MOSARTSPlus MOSARTSPlus"),
    ],
)
def test_who_searches(mobench, monkeypatch, jobs, options, team):
    from mobench.problems.parallel_machines.planning import search

    def name_them(tasks, cores):
        raise search.SearchFailed(" ".join(t.algorithm.open().factory.__name__ for t in tasks))

    monkeypatch.setattr(search, "run_searches", name_them)
    mobench(f"generate --jobs {jobs} --machines 3 --out a.json")
    assert mobench(f"solve a.json {options}").err.endswith(f"failed: {team}\n")


def test_a_large_book_is_planned_no_worse_than_by_a_dispatching_rule(mobench):
    problem = ParallelMachines(generate(2000, 50))
    rule = problem.evaluate(encode(problem.instance, apparent_tardiness_cost(problem)))
    mobench("generate --jobs 2000 --machines 50 --out large.xlsx")
    solve = "solve large.xlsx --machines 50 --seconds 0.01 --jobs 1 --format csv"
    assert (mobench(solve).points <= rule).all(axis=1).any()
    assert (mobench(f"{solve} --algorithm random").points > rule).all()


@pytest.mark.parametrize("total", [1, 499_999, 500_001, 2_000_003, 10**12 + 7])
def test_evaluations_are_divided_exactly_and_without_regard_to_the_cores(total):
    shares = [budget.evaluations for budget in divide(Budget(total), 2)]
    assert sum(shares) == total
    assert shares == [budget.evaluations for budget in divide(Budget(total), 96)]


def test_the_balanced_choice_is_the_knee_whatever_the_units():
    points = np.array([[10.0, 900], [11, 500], [13, 200], [18, 150], [20, 100]])
    assert balanced(points) == balanced(points * [1000, 0.001]) == 2
    assert balanced(np.array([[100.0, 50], [101, 0]])) == 1


def test_a_comparison_tells_better_on_all_from_better_on_some():
    points = np.array([[70.0, 60], [80, 40], [90, 30], [100, 10]])
    comparison = Comparison(["makespan", "tardy_jobs"], points, np.array([100.0, 40]), "")
    assert comparison.verdicts == [
        "trade-off",
        "better or equal",
        "better on all",
        "better or equal",
    ]
    assert list(comparison.summary(0))[1:] == [
        "tardy_jobs: the plan has 40; the best, schedule 4, is 30 better (75.0%); "
        "the balanced one is 20 worse (50.0%).",
        "Better than the plan on all objectives: schedule 3.",
        "Better on some and worse on none: schedules 2, 4.",
    ]


def test_compare_gives_each_schedules_gains(mobench):
    rows = json.loads(mobench(f"solve {BOOK} {QUICK} --format json --compare", PLAN).out)
    assert sum(row["balanced"] for row in rows) == 1
    for row, point in zip(rows, true_front(), strict=True):
        gains = [row["makespan_gain_percent"], row["total_tardiness_gain_percent"]]
        assert gains == pytest.approx(100 * (1 - np.divide(point, PLAN_VALUES)))
        assert row["better_on_all"] == (min(gains) > 0)


def test_a_generated_book_is_the_same_as_json_and_as_a_workbook(mobench, tmp_path):
    make = "generate --jobs 9 --machines 3 --seed 4 --families 4 --unrelated"
    assert mobench(f"{make} --out a.json").code == mobench(f"{make} --out a.xlsx").code == 0
    assert mobench(make).out == (tmp_path / "a.json").read_text()
    assert "exists already" in mobench(f"{make} --out a.json").err
    evaluate = "evaluate --objectives makespan,total_tardiness,total_setup --format csv"
    by_number = mobench(f"{evaluate} a.json", "3 0 8 | 1 7 | 2 4 6 5")
    assert by_number.points == mobench(f"{evaluate} a.xlsx", "J4 J1 J9|J2 J8|J3 J5 J7 J6").points


@pytest.mark.parametrize("options", [QUICK, f"--algorithm {SPECIALIST} --evaluations 400000"])
def test_the_shared_spreadsheets(mobench, shared_data, monkeypatch, options):
    cases = json.loads((shared_data / "spreadsheets" / "cases.json").read_text(encoding="utf-8"))
    assert cases
    for case in cases:
        monkeypatch.chdir(shared_data / "spreadsheets" / case["folder"])
        done = mobench(f"solve {options} --format csv", *case["args"])
        if "front" in case:
            assert done.points == list(map(tuple, case["front"])), case["folder"]
        else:
            assert done.code == 2
            assert all(name in done.err for name in case["error_names"])


def test_the_planners_guide_works_as_printed(mobench, tmp_path, request):
    guide = (request.config.rootpath / "docs" / "planning.md").read_text(encoding="utf-8")
    shutil.copytree(INSTANCES.with_name("examples"), tmp_path, dirs_exist_ok=True)
    lines = guide.replace("\\\n", "").splitlines()
    commands = [shlex.split(line)[2:] for line in lines if line.startswith("$ mobench ")]
    assert len(commands) == 2
    for name, *arguments in commands:
        done = mobench(name + " --evaluations 2000000 --jobs 1" * (name == "solve"), *arguments)
        assert done.code == 0, done.err
        for line in done.out.splitlines():  # without the schedule, of which a point may have many
            assert line.partition("OP-")[0].strip() in guide


@pytest.mark.parametrize(
    ("jobs", "objectives", "team"),
    [
        (99, ["makespan", "total_tardiness"], [GENERAL, SPECIALIST]),
        (100, ["makespan", "total_tardiness"], [SPECIALIST]),
        (20, ["makespan"], [SPECIALIST]),
        (100, ["total_tardiness"], [GENERAL, SPECIALIST]),
    ],
)
def test_the_specialist_searches_alone_only_where_it_wins(jobs, objectives, team):
    problem = ParallelMachines(generate(jobs, 3, seed=1), objectives)
    assert usual_team(problem, Budget(seconds=1)) == team
    assert usual_team(problem, Budget(evaluations=1000)) == [GENERAL]
