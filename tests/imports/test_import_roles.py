"""Every column and line of another tool's file gets a stated role, or the file is refused."""

import moocore
import numpy as np
import pandas as pd
import pytest

from mobench import InputError, Study
from mobench.report.digest import terminal_digest
from mobench.results.frames import Results
from mobench.study.comparison import Reading, comparison_record

SEEDS = range(4)
POINTS = [[1, 4], [2, 3]]
OPTUNA = ",number,values_0,values_1,params_x,state\n0,0,1,4,0,COMPLETE\n1,1,,,0,PRUNED\n"
OPTUNA += "2,2,2,3,9,COMPLETE\n"


def compare(*paths, **reading):
    return comparison_record("c", paths, Reading(**reading), {})


@pytest.fixture
def read(tmp_path):
    def read(files, **reading):
        files = {"A.csv": files} if isinstance(files, str) else files
        for name, content in files.items():
            (tmp_path / name).write_text(content)
        return compare(*(tmp_path / name for name in files), **reading)

    return read


def fronts(record):
    return [run.front.tolist() for run in record.runs]


def random_points(seed, width):
    rng = np.random.default_rng(seed)
    return rng.dirichlet(np.ones(width + (width == 1)), 12)[:, :width] * 10.0 ** (seed - 1)


def assert_front(record, points):
    (run,) = record.runs
    np.testing.assert_allclose(run.front, moocore.filter_dominated(points), rtol=1e-15)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_what_pandas_saves_comes_back(tmp_path, seed, width, suffix):
    points, path = random_points(seed, width), tmp_path / f"A.{suffix}"
    for columns in (None, ["cost", "time", "mass"][:width]):
        frame = pd.DataFrame(points, columns=columns, index=np.arange(12)[::-1] * 3)
        for index in (True, False):
            (frame.to_csv if suffix == "csv" else frame.to_excel)(path, index=index)
            (run,) = compare(path).runs
            best = points.min(keepdims=True) if width == 1 else points
            np.testing.assert_allclose(run.front, best, rtol=1e-15)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";"])
@pytest.mark.parametrize("comments", ["# ", ""])
def test_what_numpy_saves_comes_back_matched_by_name(tmp_path, seed, delimiter, comments):
    points, names = np.vstack([[0, 1, 0], random_points(seed, 3)]), np.array(["a", "b", "c"])
    for name, order in (("A.txt", [0, 1, 2]), ("B.txt", [2, 0, 1])):
        header = delimiter.join(names[order])
        np.savetxt(
            tmp_path / name, points[:, order], "%.18e", delimiter, "\n", header, "", comments
        )
    first, second = fronts(compare(tmp_path / "A.txt", tmp_path / "B.txt"))
    assert first == second == moocore.filter_dominated(points).tolist()


@pytest.mark.parametrize("seed", SEEDS)
def test_what_optuna_saves_comes_back_without_its_lost_and_infeasible_trials(tmp_path, seed):
    optuna = pytest.importorskip("optuna")
    points = random_points(seed, 2)
    study = optuna.create_study(directions=["minimize"] * 2)
    make, states = optuna.trial.create_trial, optuna.trial.TrialState
    for number, point in enumerate(points):
        facts = {"constraints": (-1.0, float(number == 0))}
        space = {"x": optuna.distributions.FloatDistribution(0, 99)}
        trial = make(
            values=list(point), params={"x": number}, distributions=space, system_attrs=facts
        )
        study.add_trial(trial)
    study.add_trials([make(state=states.PRUNED), make(state=states.FAIL)])
    for index in (True, False):
        study.trials_dataframe().to_csv(tmp_path / "A.csv", index=index)
        record = compare(tmp_path / "A.csv")
        assert_front(record, points[1:])
        for words in ("1 infeasible", "1 pruned", "1 failed", "variable: params_x", "minimised"):
            assert words in record.notes[0]


@pytest.mark.parametrize(
    ("content", "reading", "expected"),
    [
        ("0,1\n1.0,4.0\n2.0,3.0\n", {}, [POINTS]),
        (",0,1\n0,1,4\n1,2,3\n", {}, [POINTS]),
        ("run,0,1\n1,1,4\n2,2,3\n", {}, [[[1, 4]], [[2, 3]]]),
        ("0,1\n1,4\n2,3\n", {"header": True}, [POINTS]),
        ("0,1\n1,0\n", {"header": False}, [[[0, 1], [1, 0]]]),
        ("1,4\n2,3\n", {"header": False}, [POINTS]),
        ("0,1\n0.5,0.5\n1,0\n", {}, [[[0, 1], [0.5, 0.5], [1, 0]]]),
        ("0.0,1.0\n0.5,0.5\n", {}, [[[0, 1], [0.5, 0.5]]]),
        ("0 1\n0.5 0.75\n", {}, [[[0, 1], [0.5, 0.75]]]),
        ("# Pareto front\n1 4\n2 3\n", {}, [POINTS]),
        ("# a b cv\n1 4 0\n0 0 1\n2 3 0\n", {}, [POINTS]),
        ("trial,a,b\n0,1,4\n3,2,3\n", {"run": "none"}, [POINTS]),
        ("trial,a,b\n0,1,4\n3,2,3\n", {"run": "trial"}, [[[1, 4]], [[2, 3]]]),
        ("trial,a,b\n0,1,4\n0,2,3\n1,0,0\n", {}, [POINTS, [[0, 0]]]),
        ("run,trial,a,b\n1,0,1,4\n1,1,2,3\n", {}, [POINTS]),
        ("x1,x2,a,b\n0,0,1,4\n9,9,2,3\n", {}, [POINTS]),
        ("X1,X2\n1,4\n2,3\n", {}, [POINTS]),
        ("f2,x1,f1\n4,0,1\n3,9,2\n", {}, [POINTS]),
        ("f1,f2,CV\n0,0,7.5\n1,4,0\ninf,,inf\n2,3,0\n", {}, [POINTS]),
        ("a,b,feasible\n0,0,False\n1,4,True\n2,3,True\n", {}, [POINTS]),
        ("a,b,g1,g2\n0,0,-1,2\n1,4,-1,0\n2,3,0,-3\n", {}, [POINTS]),
        ("run,a,b,cv\n1,0,0,1\n2,1,4,0\n", {}, [[], [[1, 4]]]),
        ("f1,f2,cv\n1,4,1\n2,3,1\n", {"violation": ["none"]}, [POINTS]),
        ("1,4,0\n0,0,1\n2,3,-1\n", {"violation": ["3"]}, [POINTS]),
        ("9,4,1\n8,3,2\n", {"objectives": ["3", "2"]}, [POINTS]),
        ("a,b,c\n9,4,1\n8,3,2\n", {"objectives": ["c", "2"]}, [POINTS]),
        (",0,1,2\n0,9,1,4\n1,8,2,3\n", {"objectives": ["f2", "f3"]}, [POINTS]),
        ("1,4\n2,3\n", {"objectives": ["cost", "time"]}, [POINTS]),
        ("error,seconds\n1,4\n2,3\n", {}, [POINTS]),
        ("run,a,b,seconds\n1,1,4,7\n1,2,3,7\n", {}, [POINTS]),
        ("a,b,proven,seconds\n1,4,yes,7\n2,3,yes,8\n", {}, [POINTS]),
        (OPTUNA, {}, [POINTS]),
    ],
)
def test_a_file_that_its_content_or_an_option_settles_is_read(read, content, reading, expected):
    assert fronts(read(content, **reading)) == expected


@pytest.mark.parametrize(
    ("content", "reading", "option"),
    [
        ("0,1\n1,0\n", {}, "--header or --no-header"),
        ("0,1\n0.5,0.25\n", {}, "--header or --no-header"),
        ("0,1\n900,70\n950,50\n", {}, "--header or --no-header"),
        ("trial,a,b\n0,1,4\n3,2,3\n", {}, "--run none .* --run trial"),
        (",a,b\n0,1,4\n1,2,3\n0,0,9\n", {}, "--run none"),
        ("0,1.5,4\n1,2.5,3\n", {}, "--objectives 2,3"),
        ("1.5 4 1\n2 3 1\n1 5 2\n3 1 2\n", {}, "--run 3 or --run none"),
        ("a,b,seconds\n1,4,7\n2,3,8\n", {}, "--objectives a,b,seconds"),
        ("f1,latency\n1,4\n2,3\n", {}, "--objectives f1,latency"),
        ("generation,a,b\n1,1,4\n2,2,3\n", {}, "--objectives a,b"),
        ("a,b,cv\n1,4,-1\n", {}, "--violation cv"),
        ("a,b,constraint1\n1,4,1\n", {}, "--violation constraint1"),
        (",0,1,2\n0,9,1,4\n", {"objectives": ["1", "2"]}, "write f1"),
        ("9,4,1\n", {"objectives": ["2", "3"], "maximise": ["2"]}, "--maximise f1"),
    ],
)
def test_a_file_with_two_readings_is_refused_with_the_option(read, content, reading, option):
    with pytest.raises(InputError, match=option):
        read(content, **reading)


def test_jmetalpys_names_give_algorithm_and_problem_and_files_read_alike_share_a_note(read):
    names = ["FUN.NSGAII.ZDT1", "FUN.NSGAII.ZDT2", "VAR.NSGAII.ZDT1"]
    record = read(dict.fromkeys(names, "0 1\n1 0\n"))
    assert [(r.algorithm, r.problem) for r in record.runs] == [
        ("NSGAII", f"ZDT{n}") for n in (1, 2)
    ]
    points, skipped = record.notes
    assert "4 points" in points
    assert "VAR.NSGAII.ZDT1" in skipped


def test_the_roles_are_printed_before_the_answer(read):
    first = terminal_digest(Results(read(OPTUNA))).remarks[0].text
    assert "objective: values_0, values_1; index: column 1, number; variable: params_x" in first


def test_a_study_has_the_same_options_and_notes(tmp_path):
    (tmp_path / "A.csv").write_text("trial,u,v,w,bad\n0,9,1,4,0\n1,9,2,3,0\n2,0,0,0,1\n")
    entry = {"label": "A", "fronts": str(tmp_path / "A.csv"), "objectives": [3, "w"]}
    keys = {"budget": {"evaluations": 100}, "problems": ["zdt1"], "runs": 1}
    with pytest.raises(InputError, match='run = "none"'):
        Study(algorithms=[entry], **keys).run(tmp_path / "out")
    entry |= {"run": "none", "violation": "bad"}
    record = Study(algorithms=[entry], **keys).run(tmp_path / "out").record
    assert fronts(record) == [POINTS]
    assert any("1 infeasible point left out" in note for note in record.notes)


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("variant,seed,f1,f2\nA,1,1,2\nA,1,2,1\nB,1,3,4\nB,1,4,3\n", "--run"),
        ("generation,f1,f2\n1,0.5,9\n1,5,5\n2,4,4\n2,3,6\n", "--run"),
        ("level_0,level_1,cost,time\n0,0,1,4\n0,1,2,3\n1,0,3,2\n1,1,4,1\n", "--run"),
        ("point,cost,time\n0,1.5,4.5\n1,2.5,3.5\n2,3.5,2.5\n3,4.5,1.5\n", "--objectives"),
        ("7,1.5,4.5\n2,2.5,3.5\n0,3.5,2.5\n5,4.5,1.5\n", "--objectives"),
        ("cost,violations\n1,9\n2,8\n9,0\n", "--objectives"),
        ("3,4\n5.5,8.5\n6.5,7.5\n", "--header"),
    ],
)
def test_a_table_that_could_be_read_as_other_fronts_names_the_option(read, text, option):
    with pytest.raises(InputError, match=option):
        read(text)


@pytest.mark.parametrize("comment", ["NSGA-II ZDT1", "seed=1, pop=100", "Run A", "random seed"])
def test_a_comment_about_the_run_is_no_header(read, comment):
    record = read({"A.dat": f"# {comment}\n1.5 4.5\n2.5 3.5\n"})
    assert record.problems[0].objectives == ("f1", "f2")
    assert fronts(record) == [[[1.5, 4.5], [2.5, 3.5]]]


def test_a_count_may_be_an_objective_and_a_total_violation_is_none(read):
    record = read("machines,cost,time,total_cv\n1,4.5,1,0\n2,3.5,1,0\n3,2.5,1,0\n5,0,0,3\n")
    assert fronts(record) == [[[1, 4.5, 1], [2, 3.5, 1], [3, 2.5, 1]]]
