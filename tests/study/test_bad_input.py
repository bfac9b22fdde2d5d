import pytest

from mobench import InputError, Study
from tests.studies import MILL, ZDT1, keys, mobench, write_study


def algorithm(**entry):
    return {"algorithms": [{"name": "mosa"}, {"name": "mosarts", **entry}]}


def problem(base=MILL, **entry):
    return {"problems": [base | entry]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rusn": 3}, "unknown key 'rusn'; did you mean 'runs'"),
        ({"runs": 0}, "runs is 0"),
        ({"runs": 2.5}, "runs is 2.5"),
        ({"runs": True}, "runs is True"),
        ({"runs": 10**9}, "runs: .* at most"),
        ({"budget": 5000}, "budget is 5000; write budget = "),
        ({"budget": {"evaluation": 5}}, "budget: .*did you mean 'evaluations'"),
        ({"budget": {"evaluations": 5, "seconds": 1}}, "budget: give either"),
        ({"budget": {"seconds": -1}}, "budget, seconds is -1"),
        ({"budget": {"seconds": 5}, "timeout": 2}, "timeout: it would stop every run"),
        ({"algorithms": []}, r"algorithms is \[\]"),
        (algorithm(name="mosart"), "algorithms, entry 2: name: .*did you mean 'mosarts'"),
        (algorithm(lable="x"), "entry 2: .*did you mean 'label'"),
        (algorithm(label="mosa"), "entry 2: label: duplicate label 'mosa'"),
        (algorithm(label=" "), "label: must be one line"),
        (algorithm(runs=3), "'runs' belongs at the top"),
        (algorithm(params={"w": 1}), "entry 2: params: .*did you mean 'w1'"),
        (algorithm(params={"w1": 2}), "params: w1 must be a number from 0 to 1"),
        (algorithm(params={"w1": [0, 0, 1]}), "params: w1 has 3 values for 2 objectives"),
        (algorithm(params={"seed": 2}), "the study sets seed"),
        (algorithm(name="nsga2", params={"popsize": 9}), "did you mean 'pop_size'"),
        (algorithm(grid={"w1": [0.1, 7]}), "grid: w1 must be"),
        (algorithm(grid={"w1": [0.1, 0.1]}), "duplicate label 'mosarts w1=0.1'"),
        (algorithm(grid={"w1": 0.1}), "grid, w1 is 0.1"),
        (algorithm(grid={"w1": [0.1]}, params={"w1": 0.2}), "both params and grid"),
        (algorithm(name="gone.py:X"), "gone.py: no such file"),
        (algorithm(name="pymoo.algorithms.moo.sms.SMSEMO"), "did you mean 'SMSEMOA'"),
        (algorithm(name="pathlib.Path"), "not a subclass of pymoo's Algorithm"),
        (problem(file="gone.json"), "problems, entry 1: .*gone.json: no such file"),
        (problem(file="gone/*.json"), "file: no file matches"),
        (problem(objectivs=["makespan"]), "did you mean 'objectives'"),
        (problem(objectives=["make_span"]), "did you mean 'makespan'"),
        (problem(reference_front="gone.csv"), "reference_front: .*no such file"),
        (problem(bounds={"makespan": [0, 9]}), "bounds: total_tardiness is missing"),
        (problem(bounds={"makespan": [9, 0]}), r"bounds: makespan is \[9, 0\]"),
        (problem(bounds=[[0, 9], [0, 9]]), "write bounds = "),
        (problem({}, fiel="x"), "did you mean 'file'"),
        (problem(ZDT1, name="zdt11"), "name: .*did you mean 'zdt1'"),
        (problem(ZDT1, params={"nvar": 3}), "params: .*did you mean 'n_var'"),
        (problem(ZDT1, params={"n_var": 0}), "n_var"),
        (problem(ZDT1, name="zdt1", objectives=["f1"]), "objectives: those of zdt1 are fixed"),
        (problem({}, name="parallel-machines"), "give a file"),
        ({"problems": [MILL, MILL]}, "entry 2: label: duplicate label 'mill-12-a'"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_field(tmp_path, change, message):
    with pytest.raises(InputError, match=f"study.toml: .*{message}"):
        Study.from_file(write_study(tmp_path, keys() | change))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("runs = = 3", "not valid TOML.*line 1"),
        ('name = "C:\\Users\\me"', "single quotes"),
        ("", "budget is missing"),
        ("budget = { seconds = nan }", "finite"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, text, message):
    (tmp_path / "study.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        Study.from_file(tmp_path / "study.toml")


def test_a_misspelt_bundled_study_suggests_the_nearest():
    with pytest.raises(InputError, match="did you mean 'demo'"):
        Study.from_file("dmeo")


def test_the_command_exits_2_with_one_message_and_writes_nothing(tmp_path):
    (tmp_path / "bad.json").write_text('{"machines": 1, "processing": [1, -2]}')
    write_study(tmp_path, keys(problems=[{"file": "bad.json"}]))
    done = mobench(tmp_path, "run", "study.toml")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("Error: study.toml: problems, entry 1: bad.json: processing[1]")
    assert done.stderr.count("\n") == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.json", "study.toml"]


@pytest.mark.parametrize("line", ["params.{} = 1", "[algorithms.params.{}]"])
def test_a_key_nested_thousands_deep_is_refused(tmp_path, line):
    start = 'budget.evaluations = 9\nproblems = ["zdt1"]\n[[algorithms]]\nname = "mosa"\n'
    (tmp_path / "deep.toml").write_text(start + line.format(".".join("a" * 2000)))
    with pytest.raises(InputError, match="deep"):
        Study.from_file(tmp_path / "deep.toml")
