"""The files of MOEA Framework, IOHprofiler and Platypus."""

import contextlib
import json
from pathlib import Path

import numpy as np
import pytest

from mobench.errors import InputError
from mobench.imports import foreign

OLD = "# Problem = Dam\n# Variables = 1\n# Objectives = 2\n"
NEW = """# Version=5
# Problem=Dam
# NumberOfVariables=2
# NumberOfObjectives=2
# NumberOfConstraints=1
# Objective.1.Definition=Minimize
# Objective.2.Definition=Maximize("power")
# Constraint.1.Definition={}
"""
METRICS = (
    "#Hypervolume GenerationalDistance InvertedGenerationalDistance Spacing EpsilonIndicator "
    "MaximumParetoFrontError\n0.1 9 9 9 9 9\n0.5 1.0E-4 2 3 Infinity 5\n"
)
SOLUTIONS = [
    {"variables": [[True, False]], "objectives": [n, 9 - n], "constraints": [n - 2]}
    for n in (1, 2, 3)
]
PLATYPUS = {
    "algorithm": {"name": "NSGAII", "nfe": 100},
    "problem": {
        "name": "Dam",
        "nobjs": 2,
        "directions": ["MINIMIZE", "MAXIMIZE"],
        "constraints": ["<=0"],
    },
    "result": SOLUTIONS,
}
DATA = "evaluations raw_y F2 x0\n1 1 4 None\n2 2 3 0.5\nevaluations raw_y F2 x0\n1 5 6 0.5\n"


def read(text, name="results", encoding="utf-8"):
    return foreign.read(Path(name), text.encode(encoding))


def read_folder(folder):
    return [b for path in foreign.files_in(folder) for b in foreign.read(path, path.read_bytes())]


def of_role(block, role):
    return block.values[:, [column.role == role for column in block.columns]].tolist()


def entries(*counts):
    return "".join(f"//NFE={nfe}\n0.5 {n} 1\n#\n" for n, nfe in enumerate(counts))


def log(folder, info="", instances=(1, 1), data=DATA, path="data_f1/IOHprofiler_f1_DIM3.dat"):
    (folder / "data_f1").mkdir(parents=True)
    (folder / "data_f1/IOHprofiler_f1_DIM3.dat").write_text(data)
    index = {
        "function_id": 1,
        "function_name": "Dam",
        "maximization": True,
        "algorithm": {"name": "GA", "info": info},
        "scenarios": [{"dimension": 3, "path": path, "runs": [{"instance": n} for n in instances]}],
    }
    (folder / "IOHprofiler_f1_Dam.json").write_text(json.dumps(index))
    return folder / "IOHprofiler_f1_Dam.json"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("variable", ["0.9", "2,0,1", "-", ""])
def test_variables_are_not_objectives(encoding, end, variable):
    (block,) = read(f"{OLD}{variable} 10 4.0E1\n#\n".replace("\n", end), encoding=encoding)
    assert (block.problem, of_role(block, "objective")) == ("Dam", [[10, 40]])


@pytest.mark.parametrize(
    ("definition", "violated"),
    [
        ("LessThanOrEqual(2.0,1.0E-10)", [0, 0, 1]),
        ("LessThanOrEqual(2.0,1.5)", [0, 0, 0]),
        ('LessThan("a, b",2.0)', [0, 1, 1]),
        ("GreaterThanOrEqual(2.0)", [1, 0, 0]),
        ("GreaterThan(2.0)", [1, 1, 0]),
        ("org.moeaframework.core.constraint.Equal(2.0)", [1, 0, 1]),
        ("NotEqual(2.0)", [0, 1, 0]),
        ("Between(2.0,3.0)", [1, 0, 0]),
        ("Outside(2.0,3.0,1.0E-10)", [0, 1, 1]),
    ],
)
def test_the_header_gives_directions_and_constraints(definition, violated):
    (block,) = read(NEW.format(definition) + "a b 1 7 1\na b 2 8 2\na b 3 9 3\n#\n")
    assert block.columns[2:4] == (("f1", "objective", False), ("power", "objective", True))
    assert of_role(block, "objective") == [[1, 7], [2, 8], [3, 9]]
    assert block.values[:, 4].tolist() == violated


@pytest.mark.parametrize(
    ("body", "scored"),
    [
        (entries(100, 200, 300, 300), [3]),
        (entries(100, 200, 100, 200), [1, 3]),
        (entries(1000, 1004, 1010), [0, 1, 2]),
        (entries(100, 200) + OLD + entries(300), [1, 0]),
        ("//Seed=1\n" + entries(100) + "//Seed=2\n" + entries(200), [0, 0]),
        ("0.5 0 1\n#\n0.5 1 1\n#\n", [0, 1]),
    ],
)
def test_snapshots_are_told_from_runs(body, scored):
    blocks = read(OLD + body)
    assert [block.values[0, 1] for block in blocks] == scored
    assert all(block.remarks for block in blocks)


def test_metrics_are_the_last_row():
    (block,) = read(METRICS)
    names = [column.name for column in block.columns if column.role == "indicator"]
    assert names == ["hypervolume", "gd", "igd", "spacing", "epsilon"]
    assert of_role(block, "indicator") == [[0.5, 1e-4, 2, 3, np.inf]]


def test_platypus_gives_directions_and_constraints():
    (block,) = read(json.dumps(PLATYPUS))
    assert (block.algorithm, block.problem) == ("NSGAII", "Dam")
    assert [column.maximised for column in block.columns] == [False, True, None]
    assert block.values.tolist() == [[1, 8, 0], [2, 7, 0], [3, 6, 1]]
    assert read(json.dumps(SOLUTIONS[1:2], indent=2))[0].values.tolist() == [[2, 7]]


REFUSED = {
    "no end": (OLD + "0.5 1 2\n#\n0.5 1 2", "cut short"),
    "no entries": (OLD, "no solutions"),
    "no header": (entries(100), "# Variables = N"),
    "width": (OLD + "1 2 3 4\n#\n", "line 4 has 4 values"),
    "lost value": (OLD + "1 2 3\n1 2\n#\n", "line 5 has 2 values"),
    "nan": (OLD + "1 NaN 3\n#\n", "'NaN' for f1"),
    "uneven": (OLD + entries(500, 900, 700), "//Seed=1"),
    "own constraint": (NEW.format("my.Rule(1.0)") + "1 2 3 4 5\n#\n", "my.Rule"),
    "cut metrics": (METRICS[:-12], "line 3 has 4 values"),
    "no problem": (json.dumps(SOLUTIONS), r"save_json\(file, algorithm\)"),
    "unevaluated": (json.dumps([{**SOLUTIONS[1], "objectives": [None]}]), "not evaluated"),
    "cut json": (json.dumps(PLATYPUS)[:-9], "JSON file is cut short"),
    "other json": ('{"F": [[1, 2]]}', "this is a JSON file"),
    "json list": ("[[1, 2], [2, 1]]", "this is a JSON file"),
    "notebook": ('{"nbformat": 4}', "Jupyter notebook"),
    "deep": ("[" * 100_000, "JSON file"),
    "cut log": (DATA[:-2], "cut short"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refusals_name_cause_and_remedy(case):
    text, message = REFUSED[case]
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text", ["", "1 2\n\n2 1\n", "# Problem = Dam\n1 2\n", "[kg],[s]\n1,2\n", "# hv igd\n1 2\n"]
)
def test_other_text_is_left_to_other_readers(text):
    assert read(text, "results.dat") is None


def test_damage_gives_no_other_error():
    rng = np.random.default_rng(1)
    new = NEW.format("Equal(0.0)") + "//NFE=1\n1 2 3 4 5\n#\n//NFE=9\n#\n"
    for text in (OLD + entries(1, 2), new, METRICS, DATA, json.dumps(PLATYPUS)):
        for place in range(len(text)):
            other = rng.choice(list('#\n 0"[=\0é'))
            for damaged in (text[:place], text[:place] + other + text[place + 1 :]):
                with contextlib.suppress(InputError):
                    read(damaged)


def test_a_log_is_read_once_from_its_folder_or_its_index(tmp_path):
    index = log(tmp_path / "ga")
    (tmp_path / "settings.json").write_text('{"seed": 1}')
    for blocks in (read_folder(tmp_path), foreign.read(index, index.read_bytes())):
        assert [of_role(block, "objective") for block in blocks] == [[[1, 4], [2, 3]], [[5, 6]]]
        assert [(block.algorithm, block.run) for block in blocks] == [("GA", 1), ("GA", 2)]
        assert [column.maximised for column in blocks[0].columns] == [None, True, True, None]


def test_settings_and_instances_are_kept_apart(tmp_path):
    log(tmp_path / "a", info="10", instances=(1, 2))
    log(tmp_path / "b", info="50")
    assert [(block.algorithm, block.problem, block.run) for block in read_folder(tmp_path)] == [
        ("GA (10)", "Dam_DIM3", 1),
        ("GA (10)", "Dam_DIM3_i2", 1),
        ("GA (50)", "Dam_DIM3", 1),
        ("GA (50)", "Dam_DIM3", 2),
    ]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"instances": (1, 1, 1)}, "2 runs, but .* lists 3"),
        ({"path": "data_f1/other.dat"}, "is missing"),
        ({"path": "../other.dat"}, "outside its folder"),
    ],
)
def test_a_log_must_agree_with_its_index(tmp_path, fault, message):
    log(tmp_path / "ga", **fault)
    with pytest.raises(InputError, match=message):
        read_folder(tmp_path)


def test_a_stray_array_does_not_displace_sets_of_points(tmp_path):
    np.save(tmp_path / "weights.npy", np.eye(2))
    assert foreign.files_in(tmp_path) == [tmp_path / "weights.npy"]
    (tmp_path / "mine.dat").write_text("1 2\n")
    assert foreign.files_in(tmp_path) == []


def test_real_files(shared_data):
    kita, *lakes = read_folder(shared_data / "reference/moeaframework")
    expected = np.loadtxt(shared_data / "reference/moeaframework/Kita.pf")
    np.testing.assert_array_equal(kita.values, expected)
    assert "negative throughout" in kita.remarks[0]
    assert [round(lake.values[0, 0], 4) for lake in lakes] == [0.2617, 0.2638]
    blocks = read_folder(shared_data / "reference/iohprofiler")
    assert [block.algorithm for block in blocks] == ["NSGA2"] * 5 + ["SMS-EMOA"] * 5
    (data,) = (shared_data / "reference/iohprofiler/NSGA_10").rglob("*.dat")
    expected = np.loadtxt(data, comments="evaluations")
    np.testing.assert_array_equal([block.values for block in blocks[:5]], np.split(expected, 5))
